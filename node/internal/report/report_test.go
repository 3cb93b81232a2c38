package report

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/localizer"
	"github.com/fleetcover/fleetcover/node/internal/replanner"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// running reports on a job under way in a 4 x 2 m hall.
func running(t *testing.T) (*Reporter, *envtest.Env) {
	t.Helper()
	e := envtest.New()
	w := world.New(e.Env)
	if err := w.ReceiveMap(gridmsg.FromGrid(msgs.Header{}, envtest.Hall(4, 2))); err != nil {
		t.Fatal(err)
	}
	j, f := job.New(e.Env, w), fleet.New(e.Env, tracker.Ground{}, w.IsFree, nil)
	f.SetMembers(e.Settings.Robots)
	for _, r := range f.Robots {
		f.Observe(r, planner.Pose{X: 1, Y: 1}, e.Stamp())
		r.SetOff(r.Place())
		r.State = state.Working
	}
	w.Refresh(f.Scene())
	j.State = state.Running
	l := localizer.New(e.Env, w, f)
	l.Sync(false)
	return &Reporter{Env: e.Env, World: w, Job: j, Fleet: f, Localizer: l, Replanner: replanner.New(e.Env, w, j, f)}, e
}

func value(status msgs.DiagnosticStatus, key string) string {
	for _, pair := range status.Values {
		if pair.Key == key {
			return pair.Value
		}
	}
	return ""
}

func TestTheJobsStatus(t *testing.T) {
	const ok, warn = 0, msgs.DiagnosticWarn
	for _, c := range []struct {
		change                            func(*Reporter)
		wantLevel                         uint8
		wantState, wantOutcome, wantWords string
	}{
		{func(*Reporter) {}, ok, "running", "", "0.0 % swept"},
		{func(p *Reporter) { p.Job.Paused = true }, ok, "paused", "", "swept"},
		{func(p *Reporter) { p.Job.State, p.Job.Paused = state.Waiting, true }, warn, "waiting", "", "the first plan"},
		{func(p *Reporter) { p.World.Lacks = "a transform" }, warn, "running", "", "waiting for a transform"},
		{func(p *Reporter) { p.Fleet.Robots[1].State = state.Stranded }, warn, "running", "", "b is away from its dock"},
		{func(p *Reporter) { p.Replanner.Failure = "no room" }, msgs.DiagnosticError, "failed", "", "no room"},
		{func(p *Reporter) { p.Job.End() }, warn, "done", "incomplete", "floor left"},
		{func(p *Reporter) {
			p.Env.Settings.Planner.ToolWidth = 3
			p.Job.Sweep(orb.Point{0, 1}, orb.Point{4, 1})
			p.Job.End()
		}, ok, "done", "complete", "100.0 % swept"},
	} {
		p, _ := running(t)
		c.change(p)
		got := p.JobStatus(p.WaitingFor())
		if got.Level != c.wantLevel || value(got, "state") != c.wantState || value(got, "outcome") != c.wantOutcome || !strings.Contains(got.Message, c.wantWords) {
			t.Errorf("got %+v; want level %d, %q, %q and %q", got, c.wantLevel, c.wantState, c.wantOutcome, c.wantWords)
		}
	}
}

func TestARobotsLevel(t *testing.T) {
	p, _ := running(t)
	r := p.Fleet.Robots[0]
	for want, states := range map[uint8][]state.Robot{
		0:                    {state.Idle, state.Working, state.Held, state.Finished},
		msgs.DiagnosticWarn:  {state.Unlocated, state.Stranded},
		msgs.DiagnosticError: {state.Stuck, state.OffFloor, state.Withdrawn},
		msgs.DiagnosticStale: {state.Silent},
	} {
		for _, r.State = range states {
			if got := p.robotStatus(r); got.Level != want || got.Message == "" || value(got, "state") != string(r.State) {
				t.Errorf("%s: got %+v, want level %d", r.State, got, want)
			}
		}
	}
}

// outbox keeps the topics that are published, and the last grid.
type outbox struct {
	env.Host
	topics []string
	grid   []int8
}

func (o *outbox) Publish(topic string, message msgs.Message, _ bool) {
	o.topics = append(o.topics, topic)
	if grid, ok := message.(*msgs.OccupancyGrid); ok {
		o.grid = grid.Data
	}
}

func TestProgressIsPublishedWhenDueAndTheGridWhenChanged(t *testing.T) {
	p, e := running(t)
	out := &outbox{Host: e.Host}
	e.Host, e.Settings.ProgressPeriod = out, time.Second
	both := []string{"~/covered", "/diagnostics"}
	for _, c := range []struct {
		name   string
		before func()
		atOnce bool
		want   []string
	}{
		{"at first", func() {}, false, both},
		{"a period later", func() { e.Wait(time.Second) }, false, both[1:]},
		{"too soon", func() { p.Job.Sweep(orb.Point{1, 1}, orb.Point{2, 1}) }, false, nil},
		{"at once", func() {}, true, both},
	} {
		out.topics = nil
		c.before()
		if p.Tick(c.atOnce); !slices.Equal(out.topics, c.want) {
			t.Errorf("%s: published %q, want %q", c.name, out.topics, c.want)
		}
	}
	if corner, swept, left := out.grid[0], out.grid[10*40+15], out.grid[10*40+35]; corner != -1 || swept != 100 || left != 0 {
		t.Errorf("a corner is %d, swept floor %d and the rest %d; want -1, 100 and 0", corner, swept, left)
	}
}

func TestMarkersClearTheOldOnesAndHoldNoLineOfOnePoint(t *testing.T) {
	result := &planner.Result{Assignments: []planner.Assignment{{Path: orb.LineString{{1, 1}}}, {Path: orb.LineString{{1, 1}, {2, 1}}}}}
	got := markers(msgs.Header{}, result, planner.DefaultOptions()).Markers
	var spaces []string
	for _, marker := range got {
		spaces = append(spaces, marker.NS)
	}
	if got[0].Action != msgs.MarkerDeleteAll || !slices.Equal(spaces, []string{"", "starts", "names", "paths", "starts", "names"}) {
		t.Errorf("got %q, the first with action %d", spaces, got[0].Action)
	}
}
