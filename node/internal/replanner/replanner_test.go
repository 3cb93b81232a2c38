package replanner

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// pair has planned a 6 x 2 m hall for robots a and b, which have set off from its two ends.
type pair struct {
	*Replanner
	t    *testing.T
	e    *envtest.Env
	a, b *fleet.Robot
}

func newPair(t *testing.T) *pair {
	t.Helper()
	e := envtest.New()
	w := world.New(e.Env)
	j := job.New(e.Env, w)
	f := fleet.New(e.Env, tracker.Ground{CrossesWall: w.CrossesWall, Sweep: j.Sweep}, w.IsFree, nil)
	f.SetMembers(e.Settings.Robots)
	p := &pair{New(e.Env, w, j, f), t, e, f.Robots[0], f.Robots[1]}
	p.Hooks = Hooks{Halt: func(*fleet.Robot, time.Duration) bool { return true }, Rerouted: func(*fleet.Robot) {}, Adopted: func(*Plan) {}}
	p.setMap(envtest.Hall(6, 2))
	for i, r := range f.Robots {
		f.Observe(r, planner.Pose{X: 0.5 + 5*float64(i), Y: 1}, e.Stamp())
		r.SetOff(r.Place())
	}
	if p.wait(3); p.Count != 1 {
		t.Fatalf("%d plans at the start: %q", p.Count, e.Warnings)
	}
	return p
}

func (p *pair) setMap(g *planner.Grid) {
	if err := p.world.ReceiveMap(gridmsg.FromGrid(msgs.Header{}, g)); err != nil {
		p.t.Fatal(err)
	}
}

func (p *pair) look() {
	if p.world.Refresh(p.fleet.Scene()) {
		p.Review()
	}
}

func (p *pair) wait(ticks int) {
	for range ticks {
		p.e.Wait(settle / 2)
		p.look()
		p.Tick(false)
	}
}

// blockA puts one occupied pixel on the route of a.
func (p *pair) blockA() {
	g := envtest.Hall(6, 2)
	for place := range p.a.Route.Walk(0, p.a.Route.Length(), 0.1) {
		if place.Point[0] > 1.5 {
			g.Data[int(10*place.Point[1])*g.Width+int(10*place.Point[0])] = 100
			break
		}
	}
	p.setMap(g)
}

func TestCausesAndTheirScopes(t *testing.T) {
	for _, c := range []struct {
		wantCause string
		change    func(*pair)
		wantScope scope
		wantKept  string
	}{
		{"", func(p *pair) { p.setMap(envtest.Hall(6, 2)) }, mend, "ab"},
		{"a left its path", func(p *pair) { p.a.Strayed = true }, mend, "b"},
		{"the path of a is blocked", (*pair).blockA, mend, "b"},
		{"b is stuck", func(p *pair) { p.fleet.TakeOut(p.b, state.Stall) }, extend, "a"},
		{"b left the fleet", func(p *pair) { p.fleet.SetMembers([]string{"a"}) }, extend, "a"},
		{"m² of new floor", func(p *pair) { p.setMap(envtest.Hall(6, 3)) }, extend, "ab"},
		{"a request", func(p *pair) { p.Ask("a request") }, redo, ""},
		{"a left its path", func(p *pair) { p.a.Strayed, p.e.Settings.Planner.Schedule = true, true }, redo, ""},
	} {
		p := newPair(t)
		c.change(p)
		p.look()
		n, kept := p.need(), ""
		for _, r := range p.fleet.Robots {
			if p.keeps(r, n.scope) {
				kept += r.Name
			}
		}
		if n.any() != (c.wantCause != "") || !strings.HasSuffix(n.String(), c.wantCause) || n.scope != c.wantScope || kept != c.wantKept {
			t.Errorf("got %q of scope %d, keeping %q; want %q, %d, %q", n, n.scope, kept, c.wantCause, c.wantScope, c.wantKept)
		}
		if p.wait(9); p.Count != 1+len(n.causes) {
			t.Errorf("%q led to the plans %+v", c.wantCause, p.History)
		}
	}
}

func TestACauseThatGoesAwayCostsNoPlan(t *testing.T) {
	p := newPair(t)
	p.blockA()
	p.wait(1)
	whileBlocked := len(p.Limits())
	p.setMap(envtest.Hall(6, 2))
	if p.wait(9); p.Count != 1 || whileBlocked != 1 || len(p.Limits()) != 2 {
		t.Errorf("%d plans; %d robots could move while a was blocked, and %d after", p.Count, whileBlocked, len(p.Limits()))
	}
}

func TestAPlanWaitsForItsRobotsToHalt(t *testing.T) {
	p, still := newPair(t), false
	p.Halt = func(r *fleet.Robot, _ time.Duration) bool { return still || r == p.a }
	p.Ask("a request")
	if p.wait(9); p.Count != 1 || len(p.Limits()) != 0 {
		t.Fatalf("with b moving: %d plans, and %d robots may drive", p.Count, len(p.Limits()))
	}
	still = true
	if p.wait(1); p.Count != 2 || len(p.Limits()) != 2 {
		t.Errorf("with b still: %d plans, and %d robots may drive", p.Count, len(p.Limits()))
	}
}

// queue holds tasks until the test runs them.
type queue struct {
	env.Host
	jobs []func()
}

func (q *queue) Run(job func()) { q.jobs = append(q.jobs, job) }

func TestEndlessRequestsCannotStarveThePlan(t *testing.T) {
	p := newPair(t)
	tasks := &queue{Host: p.e.Host}
	p.e.Host = tasks
	for range 9 {
		p.Ask("a request")
		p.wait(3)
	}
	if len(tasks.jobs) != 1+maxInterruptions {
		t.Fatalf("%d attempts began, want %d", len(tasks.jobs), 1+maxInterruptions)
	}
	tasks.jobs[maxInterruptions]()
	if p.wait(1); p.Count != 2 || !slices.Equal(p.asked, []string{"a request"}) {
		t.Errorf("%d plans, with %q standing; want 2, and the request that came too late", p.Count, p.asked)
	}
}

func TestTheFleetGoesBackForMissedFloorOnlySoOften(t *testing.T) {
	for passes := range 3 {
		p := newPair(t)
		p.e.Settings.MissedPasses = passes
		for range 4 {
			p.a.State.Fire(state.Arrive)
			p.b.State.Fire(state.Arrive)
			p.wait(4)
		}
		if p.Count != 1+passes || p.job.State != state.Incomplete {
			t.Errorf("with %d passes: %s after the plans %+v", passes, p.job.State, p.History)
		}
	}
}
