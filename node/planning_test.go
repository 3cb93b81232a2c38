package node_test

import (
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node"
)

// waitForPlanning prepares the floor until a planning job has started, and leaves that one waiting.
func (r *rig) waitForPlanning() {
	for before := r.timesLogged("planning, for"); r.timesLogged("planning, for") == before; r.wait(tick) {
		r.runJobs()
	}
}

func TestNewerInputCancelsPlanning(t *testing.T) {
	r := newRig(t)
	r.deferJobs = true
	r.sendMap(hall(6, 4))
	r.sendPoses(orb.Point{1, 1})
	r.waitForPlanning()
	r.sendMap(hall(8, 4))
	r.waitForPlanning()
	r.sendPoses(orb.Point{2, 1})
	r.waitForPlanning()
	r.runJobs()
	r.wait(time.Second)
	r.wantCauses("first")
	r.wantEnds("robot1", orb.Point{2, 1}, orb.Point{2, 1})
	r.wantPlanned(box(6, 0, 8, 4), "robot1")
}

func TestNoStreamOfInputStarvesPlanning(t *testing.T) {
	for name, c := range map[string]struct {
		send func(r *rig, i int)
		jobs int
	}{
		"poses":         {func(r *rig, i int) { r.sendPoses(orb.Point{1 + 0.01*float64(i%5), 1}) }, 1},
		"equal maps":    {func(r *rig, _ int) { r.sendMap(hall(6, 4)) }, 1},
		"changing maps": {func(r *rig, i int) { r.sendMap(hall(6+float64(i%7), 4)) }, 3},
		"commands":      {func(r *rig, _ int) { r.command("replan") }, 3},
	} {
		r := newRig(t)
		r.deferJobs = true
		r.sendMap(hall(6, 4))
		r.sendPoses(orb.Point{1, 1})
		// Every job takes up to a second, and input comes ten times as often.
		for i := 0; i < 200 && r.Report().Plan == nil; i++ {
			if c.send(r, i); i%10 == 9 {
				r.runJobs()
			}
			r.wait(tick)
		}
		if jobs := r.timesLogged("planning, for the first plan"); r.Report().Plan == nil || jobs != c.jobs {
			t.Errorf("%s: %d jobs, want %d and a plan; the log is %q", name, jobs, c.jobs, r.lines)
		}
	}
}

func TestASlowPlanStartsWhereAMovingRobotWillBe(t *testing.T) {
	r := newRig(t, fleet("pose", "a"))
	r.deferJobs = true
	r.sendMap(hall(10, 4))
	r.streamed["a"] = orb.Point{1, 1}
	r.waitForPlanning()
	r.wait(3 * time.Second)
	r.runJobs()
	r.wait(tick)

	way := polyline.NewRoute(r.path("a"))
	r.advance(5, "a")
	r.command("replan")
	r.waitForPlanning()
	r.drive(map[string]orb.LineString{"a": way.Slice(5, 8)})
	r.runJobs()
	r.wait(5 * time.Second)
	r.wantCauses("first", "replan")
	r.wantEnds("a", way.At(8), orb.Point{1, 1})
	r.wantPlanned(box(0, 0, 10, 4), "a")
}

func TestFasterRobotsGetMoreOfTheFloor(t *testing.T) {
	r := startPair(t, func(s *node.Settings) { s.Speeds = []float64{0.4, 0.8} })
	if ratio := planar.Length(r.path("b")) / planar.Length(r.path("a")); ratio < 1.6 || ratio > 2.5 {
		t.Errorf("twice the speed gives %.2f times the path", ratio)
	}
}

type goroutineHost struct{ rigHost }

func (goroutineHost) Run(job func()) { go job() }

// The race detector gives this test its worth: jobs really run beside the events.
func TestJobsShareNothingThatChanges(t *testing.T) {
	r := newRig(t, fleet("pose", "a", "b"))
	r.settings.StateFile = t.TempDir() + "/state.json"
	var err error
	if r.Mission, err = node.New(r.settings, goroutineHost{rigHost{r}}); err != nil {
		t.Fatal(err)
	}
	r.streamed["b"] = orb.Point{9, 3}
	for i := 0; r.published["~/plan"] < 4; i++ {
		r.sendMap(hall(10, 4, box(4, 1, 5+float64(i%3), 2)))
		r.drive(map[string]orb.LineString{"a": {{1, 1}, {2, 1}, {1, 1}}})
		r.command("replan")
		time.Sleep(time.Duration(i) * time.Millisecond)
		if i == 500 {
			t.Fatalf("no plans; the log is %q", r.lines)
		}
	}
	r.Close(r.now)
	if r.Report().SweptArea < 0.5 {
		t.Error("the track was lost")
	}
}
