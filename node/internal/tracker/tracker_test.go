package tracker

import (
	"math"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/planner"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-6 }

func TestWhatPosesSweep(t *testing.T) {
	const tenth, wall = 100 * time.Millisecond, 10
	for _, c := range []struct {
		name              string
		underway, onRoute bool
		period            time.Duration
		xs                []float64
		wantLast          Step
		wantSwept         float64
	}{
		{"noise at the start", false, false, tenth, []float64{0, 0.1, 0, 0.1}, Drove, 0},
		{"a drive counts from its beginning", false, false, tenth, []float64{0, 0.25, 0.5, 0.75, 1}, Drove, 1},
		{"another start", false, false, tenth, []float64{0, 3}, Moved, 0},
		{"a long step in good time", true, false, time.Second, []float64{0, 1}, Drove, 1},
		{"too fast", true, false, tenth, []float64{0, 0.25, 1.25}, Jumped, 0.25},
		{"too long to be straight", true, false, time.Second, []float64{0, 2}, Jumped, 0},
		{"through a wall", true, false, time.Second, []float64{wall - 0.5, wall + 0.5}, Jumped, 0},
		{"after a silence", true, false, 6 * time.Second, []float64{0, 1}, Moved, 0},
		{"one leap along the route", true, true, tenth, []float64{0, 1}, Jumped, 0},
		{"a second leap bears it out", true, true, tenth, []float64{0, 1, 2}, Drove, 2},
	} {
		e, swept := envtest.New(), 0.0
		track := NewTrack(e.Env, Ground{
			CrossesWall: func(a, b orb.Point) bool { return a[0] < wall && b[0] > wall },
			Sweep:       func(a, b orb.Point) { swept += planar.Distance(a, b) },
		})
		var course Course
		if c.underway {
			track.SetOff(orb.Point{})
		}
		if c.onRoute {
			course.Route = polyline.NewRoute(orb.LineString{{0, 0}, {5, 0}})
		}
		var last Step
		for _, x := range c.xs {
			e.Wait(c.period)
			last = track.Observe(planner.Pose{X: x}, e.Stamp(), 1, &course)
		}
		if last != c.wantLast || !near(swept, c.wantSwept) || !near(track.Driven(), c.wantSwept) {
			t.Errorf("%s: step %d, swept %.2f m, driven %.2f m; want step %d and %.2f m", c.name, last, swept, track.Driven(), c.wantLast, c.wantSwept)
		}
		if setOff := c.underway || c.wantSwept > 0; track.Underway != setOff || setOff && *track.Dock != (orb.Point{}) {
			t.Errorf("%s: under way is %v, from %v", c.name, track.Underway, track.Dock)
		}
	}
}

func TestDoneAddsUpOverRoutes(t *testing.T) {
	c := Course{Route: polyline.NewRoute(orb.LineString{{0, 0}, {5, 0}})}
	for _, step := range []struct {
		name               string
		do                 func()
		wantDone, wantLeft float64
	}{
		{"follow", func() { c.Follow(orb.Point{1, 0}, 5) }, 1, 4},
		{"follow up to a limit", func() { c.Follow(orb.Point{2, 0}, 1.5) }, 1.5, 3.5},
		{"restart", c.Restart, 1.5, 5},
		{"follow again", func() { c.Follow(orb.Point{1, 0}, 5) }, 2.5, 4},
		{"forget", c.ForgetDone, 0, 4},
	} {
		if step.do(); !near(c.Done(), step.wantDone) || !near(c.Left(), step.wantLeft) {
			t.Errorf("%s: %.2f m done and %.2f left, want %.2f and %.2f", step.name, c.Done(), c.Left(), step.wantDone, step.wantLeft)
		}
	}
}

func TestPaceIsTheTopSpeedUntilThereIsEnoughToTell(t *testing.T) {
	for done, want := range map[float64]float64{1: 2, 5: 0.5} {
		if got := (&Course{Progress: done, WorkedFor: 10 * time.Second}).Pace(2); got != want {
			t.Errorf("after %v m: %v m/s, want %v", done, got, want)
		}
	}
}

func TestARecordedRouteIsTakenOnlyFromNearby(t *testing.T) {
	recorded := polyline.NewRoute(orb.LineString{{0, 0}, {5, 0}})
	for y, want := range map[float64]bool{0.5: true, 1.5: false} {
		c := Course{Route: polyline.NewRoute(orb.LineString{{0, y}, {0, 9}})}
		c.Record(recorded)
		if c.TakeRecorded(orb.Point{0, y}, 1); (c.Route == recorded) != want {
			t.Errorf("from %v m away, taken is not %v", y, want)
		}
	}
}
