package node_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

var west, middle, east = box(0, 0, 3, 4), box(3, 0, 7, 4), box(7, 0, 10, 4)

func threeRooms(s *node.Settings) {
	for i, name := range []string{"west", "middle", "east"} {
		s.Rooms = append(s.Rooms, planner.Room{Name: name, Outline: orb.MultiPolygon{[]orb.Bound{west, middle, east}[i].ToPolygon()}})
	}
}

func (r *rig) start(job node.Job) {
	r.Helper()
	if err := r.Start(r.now, job); err != nil {
		r.Fatal(err)
	}
	r.wait(2 * time.Second)
}

func (r *rig) wantJobArea(want float64) {
	r.Helper()
	if got := r.Report().JobArea; math.Abs(got-want) > 0.1*want {
		r.Errorf("the job has %.1f m², want %v", got, want)
	}
}

func (r *rig) driveOnePlan() {
	r.advance(math.Inf(1), r.settings.Robots...)
	r.wait(2 * time.Second)
}

func TestAJobSweepsItsRoomsAndTheNextBeginsAfresh(t *testing.T) {
	r := startPair(t, threeRooms)
	r.advance(5, "a", "b")
	r.start(node.Job{Rooms: []string{"east"}})
	r.wantJobArea(12)
	r.wantPlanned(east, "a", "b")
	r.driveOnePlan()
	if report := r.Report(); !report.Done || report.Shortfall != "" || !slices.Equal(report.RoomNames, []string{"east"}) {
		t.Fatalf("done %v, short of %q, in %q; the log is %q", report.Done, report.Shortfall, report.RoomNames, r.lines)
	}

	r.start(node.Job{Zone: orb.MultiPolygon{box(2, 0, 8, 4).ToPolygon()}})
	r.wantJobArea(24)
	if status := r.Status(); r.Done() || status.ShareDone > 0.05 || status.TimeLeft < 10 {
		t.Errorf("the second job is %+v", status)
	}
}

func TestABadJobChangesNothing(t *testing.T) {
	r := startPair(t, threeRooms)
	for want, job := range map[string]node.Job{
		`did you mean "west"?`: {Rooms: []string{"vest"}},
		"ask for 1 to 100":     {Passes: 101},
		"no area":              {Zone: orb.MultiPolygon{{{{0, 0}, {1, 1}, {2, 2}, {0, 0}}}}},
		"finite":               {Zone: orb.MultiPolygon{{{{0, 0}, {1, math.NaN()}, {2, 0}, {0, 0}}}}},
	} {
		if err := r.Start(r.now, job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	r.wait(2 * time.Second)
	r.wantCauses("the first plan")
	r.wantJobArea(40)
}

func TestRobotsDoNotGoOnWithAJobThatAnImpossibleOneReplaced(t *testing.T) {
	r := startPair(t, followPath)
	sent := len(r.goals)
	r.start(node.Job{Zone: orb.MultiPolygon{box(20, 20, 22, 22).ToPolygon()}})
	for _, goal := range r.cancelled {
		r.GoalEnded(r.now, goal.ID, node.GoalCanceled, "")
	}
	r.wait(time.Minute)
	if status := r.Status(); sent != 2 || len(r.cancelled) != sent || len(r.goals) != sent || len(r.path("a")) > 0 || !strings.Contains(status.Impossible, "no free floor") || r.Done() {
		t.Errorf("of %d goals %d were cancelled, and there are now %d; the job is %+v", sent, len(r.cancelled), len(r.goals), status)
	}
}

func TestAJobWithFloorThatWasNeverInReachIsNotDone(t *testing.T) {
	for want, job := range map[string]node.Job{
		`the room "east" are out of reach`: {Rooms: []string{"west", "east"}},
		"the zone are out of reach":        {Zone: orb.MultiPolygon{box(5, 0, 10, 4).ToPolygon()}},
	} {
		r := newRig(t, threeRooms, fleet("pose", "a"))
		r.sendMap(hall(10, 4, box(6.9, 0, 7.1, 4)))
		r.streamed["a"] = orb.Point{1, 1}
		r.start(job)
		r.driveOnePlan()
		if report := r.Report(); !report.Done || !strings.Contains(report.Shortfall, want) || r.value("coverage", "outcome") != "incomplete" ||
			report.SweptFraction > 0.6 || report.Missed[0].Reason != planner.MissUnreachable {
			t.Errorf("done %v, short of %q, want %q", report.Done, report.Shortfall, want)
		}
	}
}

func TestAJobsRoomsAndPassesOutliveTheNode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state.json")
	stored := func(s *node.Settings) { s.StateFile = path }
	r := startPair(t, threeRooms, stored, func(s *node.Settings) { s.Rooms[0].Passes = 2 })
	r.start(node.Job{Rooms: []string{"east", "west"}, InOrder: true})
	r.driveOnePlan()
	r.wantCauses("the first plan", "a new job", "pass 2 of 2")
	r.wantNumber("coverage", "share_done", 2.0/3, 0.05)
	r.Close(r.now)

	// The rooms file is gone.
	r = startPair(t, stored)
	r.wantJobArea(24)
	r.wantClearOf(box(7, 0, 10, 2), "b")
	r.driveOnePlan()
	if report := r.Report(); !report.Done || report.Shortfall != "" || !report.Options.InOrder || r.Report().Robots[0].Driven < 10 {
		t.Errorf("done %v, short of %q, in order %v; the log is %q", report.Done, report.Shortfall, report.Options.InOrder, r.lines)
	}
}

func TestAJobsPassesComeBeforeItsRooms(t *testing.T) {
	r := startPair(t, threeRooms, func(s *node.Settings) { s.Rooms[0].Passes = 3 })
	r.start(node.Job{Rooms: []string{"west"}, Passes: 1})
	if r.driveOnePlan(); !r.Done() || r.settings.Rooms[0].Passes != 3 {
		t.Errorf("the job goes on; the log is %q", r.lines)
	}
}

func TestAMissionThatAwaitsAJobMovesNothingUntilItHasOne(t *testing.T) {
	r := startPair(t, threeRooms, followPath, func(s *node.Settings) { s.AwaitJob = true })
	if r.wait(time.Minute); len(r.goals) > 0 {
		t.Fatalf("%d goals were sent", len(r.goals))
	}
	if r.start(node.Job{Rooms: []string{"middle"}}); len(r.goals) != 2 {
		t.Errorf("%d goals were sent; the log is %q", len(r.goals), r.lines)
	}
}

func TestChangingTheRoomsParameterReplacesAJobsRooms(t *testing.T) {
	r := startPair(t, threeRooms)
	r.start(node.Job{Rooms: []string{"west"}})
	if r.settings.RoomNames = []string{"attic"}; r.Configure(r.now, r.settings) == nil {
		t.Error("an unknown room was taken")
	}
	r.settings.RoomNames = []string{"middle"}
	if err := r.Configure(r.now, r.settings); err != nil {
		t.Fatal(err)
	}
	r.wait(2 * time.Second)
	r.wantJobArea(16)
}

func TestFloorThatIsAskedForLaterGetsAllItsPasses(t *testing.T) {
	for name, ask := range map[string]func(*rig){
		"rooms": func(r *rig) {
			r.settings.RoomNames = []string{"east"}
			if err := r.Configure(r.now, r.settings); err != nil {
				t.Fatal(err)
			}
		},
		"zone": func(r *rig) {
			r.send("~/zone", &msgs.PolygonStamped{Polygon: msgs.Polygon{Points: []msgs.Point32{{X: 7}, {X: 10}, {X: 10, Y: 4}, {X: 7, Y: 4}}}})
		},
	} {
		r := startPair(t, threeRooms, func(s *node.Settings) { s.Planner.Passes = 2 })
		r.start(node.Job{Zone: orb.MultiPolygon{west.ToPolygon()}})
		r.driveOnePlan()
		r.driveOnePlan()
		ask(r)
		r.wait(2 * time.Second)
		if r.driveOnePlan(); r.Done() || r.timesLogged("for pass 2 of 2") != 2 {
			t.Errorf("new %s: the log is %q", name, r.lines)
		}
	}
}

func TestANamedRoomThatTheMapFillsInIsNotDone(t *testing.T) {
	r := startPair(t, threeRooms)
	r.start(node.Job{Rooms: []string{"west", "middle"}})
	r.advance(1, "a", "b")
	r.sendMap(hall(10, 4, box(3.1, 0, 7, 3)))
	r.wait(2 * time.Second)
	for range 3 {
		r.driveOnePlan()
	}
	if report := r.Report(); !report.Done || !strings.Contains(report.Shortfall, `"middle" are out of reach`) {
		t.Errorf("done %v, short of %q; the log is %q", report.Done, report.Shortfall, r.lines)
	}
}

func TestAJobThatHasJustBegunReportsNothingOfTheLast(t *testing.T) {
	r := startPair(t, threeRooms)
	r.advance(5, "a", "b")
	if err := r.Start(r.now, node.Job{Rooms: []string{"east"}}); err != nil {
		t.Fatal(err)
	}
	if report := r.Report(); report.JobArea != 0 || len(report.Trails[0]) == 0 || math.Abs(report.Trails[0][0].Driven-report.Robots[0].Driven) > 1e-9 {
		t.Errorf("the job has %v m², and a has driven %v m along %v", report.JobArea, report.Robots[0].Driven, report.Trails[0])
	}
}
