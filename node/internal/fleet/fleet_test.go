package fleet

import (
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/planner"
)

// pair is robots a and b, which stream their poses from (0, 0) and (0, 5).
type pair struct {
	*Fleet
	e      *envtest.Env
	a, b   *Robot
	places map[*Robot]orb.Point
	paused bool
}

func newPair() *pair {
	e := envtest.New()
	ground := tracker.Ground{CrossesWall: func(_, _ orb.Point) bool { return false }, Sweep: func(_, _ orb.Point) {}}
	p := &pair{Fleet: New(e.Env, ground, func(orb.Point) bool { return true }, nil), e: e}
	p.SetMembers(e.Settings.Robots)
	p.a, p.b = p.Robots[0], p.Robots[1]
	p.places = map[*Robot]orb.Point{p.a: {0, 0}, p.b: {0, 5}}
	p.wait(5)
	return p
}

func (p *pair) wait(seconds int) {
	for range seconds {
		p.e.Wait(time.Second)
		for r, place := range p.places {
			p.Observe(r, planner.Pose{X: place[0], Y: place[1]}, p.e.Stamp())
		}
		p.Watch(p.paused)
	}
}

// drive takes robot a to some places, a second each.
func (p *pair) drive(places ...orb.Point) {
	for _, place := range places {
		p.places[p.a] = place
		p.wait(1)
	}
}

func TestTheStateOfARobotSentTwoMetresFromItsDock(t *testing.T) {
	toEnd := func(p *pair) { p.drive(orb.Point{1, 0}, orb.Point{2, 0}) }
	silence := func(p *pair) { delete(p.places, p.a); p.wait(6) }
	for _, c := range []struct {
		name         string
		then         func(*pair)
		want         state.Robot
		wantWarnings int
	}{
		{"standing until the timeout", func(p *pair) { p.wait(30) }, state.Working, 0},
		{"standing beyond it", func(p *pair) { p.wait(31) }, state.Stuck, 1},
		{"standing in a pause", func(p *pair) { p.paused = true; p.wait(60) }, state.Working, 0},
		{"stuck, then moving", func(p *pair) { p.wait(31); p.drive(orb.Point{1, 0}) }, state.Working, 1},
		{"stuck, then retried", func(p *pair) { p.wait(31); p.Retry(); p.wait(1) }, state.Working, 1},
		{"silent", silence, state.Silent, 1},
		{"silent, then retried", func(p *pair) { silence(p); p.Retry() }, state.Silent, 1},
		{"silent, then speaking", func(p *pair) { silence(p); p.drive(orb.Point{}) }, state.Working, 1},
		{"at the end", func(p *pair) { toEnd(p); p.wait(60) }, state.Stranded, 1},
		{"at the end of an open path", func(p *pair) { p.e.Settings.Planner.Open = true; toEnd(p); p.wait(60) }, state.Finished, 0},
	} {
		p := newPair()
		p.a.SetOff(orb.Point{})
		p.a.Reroute(polyline.NewRoute(orb.LineString{{0, 0}, {2, 0}}), false, nil)
		if c.then(p); p.a.State != c.want || p.b.State != state.Idle || len(p.e.Warnings) != c.wantWarnings {
			t.Errorf("%s: a is %s and b %s, with warnings %q; want a %s, with %d", c.name, p.a.State, p.b.State, p.e.Warnings, c.want, c.wantWarnings)
		}
	}
}

func TestStrayingMustLast(t *testing.T) {
	p := newPair()
	p.a.SetOff(orb.Point{})
	p.a.Reroute(polyline.NewRoute(orb.LineString{{0, 0}, {9, 0}}), false, nil)
	for second, want := range []bool{false, false, true} {
		if p.drive(orb.Point{0, 1.2}); p.a.Strayed != want {
			t.Errorf("after %d s off its path, strayed is %v", second, p.a.Strayed)
		}
	}
}

func TestTheScene(t *testing.T) {
	for _, c := range []struct {
		name                       string
		then                       func(*pair)
		wantWorking, wantObstacles int
	}{
		{"both at work", func(*pair) {}, 2, 0},
		{"one out", func(p *pair) { p.TakeOut(p.b, state.Stall) }, 1, 1},
		{"both out", func(p *pair) { p.TakeOut(p.a, state.Stall); p.TakeOut(p.b, state.Stall) }, 2, 0},
		{"one out where the other stands", func(p *pair) { p.drive(p.b.Place()); p.TakeOut(p.b, state.Stall) }, 1, 0},
		{"a third with no pose", func(p *pair) { p.SetMembers([]string{"a", "b", "c"}) }, 2, 0},
	} {
		p := newPair()
		c.then(p)
		if scene := p.Scene(); len(scene.Fleet) != 2 || len(scene.Working) != c.wantWorking || len(scene.Obstacles) != c.wantObstacles {
			t.Errorf("%s: %+v, want %d at work and %d obstacles", c.name, scene, c.wantWorking, c.wantObstacles)
		}
	}
}

func TestADockOutlivesMembership(t *testing.T) {
	p, dock := newPair(), orb.Point{3, 4}
	p.a.SetOff(dock)
	if left := p.SetMembers([]string{"b"}); !slices.Equal(left, []*Robot{p.a}) || p.Named("b") != p.b {
		t.Fatalf("%d robots left, want a alone", len(left))
	}
	p.SetMembers([]string{"b", "a"})
	if a := p.Named("a"); a.State != state.Unlocated || a.Dock == nil || *a.Dock != dock {
		t.Errorf("a came back %s, with the dock %v", a.State, a.Dock)
	}
}
