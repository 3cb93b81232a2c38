package node_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestAPlanIsPublishedLatchedOnEveryTopic(t *testing.T) {
	r := startPair(t)
	r.wait(time.Second)
	for _, topic := range []string{"a/coverage_path", "b/coverage_path", "~/plan", "~/assignment", "~/covered", "~/markers"} {
		if !r.latched[topic] || r.published[topic] != 1 {
			t.Errorf("%s was published %d times, latched: %v", topic, r.published[topic], r.latched[topic])
		}
	}
	plan := r.latest["~/plan"].(*msgs.Plan)
	if len(plan.Assignments) != 2 || plan.Assignments[1].Name != "b" || len(plan.Assignments[1].Region) == 0 ||
		len(plan.LowerBounds) != 2 || plan.AllNormRatio < 1 || plan.Header.FrameID != "map" {
		t.Errorf("the plan is %+v", plan)
	}
	if want := planar.Length(r.path("b")); math.Abs(plan.Assignments[1].Length-want) > 1e-6 {
		t.Errorf("the plan gives b %g m, and its path has %g", plan.Assignments[1].Length, want)
	}

	owners, err := gridmsg.ToGrid(r.latest["~/assignment"].(*msgs.OccupancyGrid))
	if err != nil {
		t.Fatal(err)
	}
	for p, want := range map[orb.Point]int8{{1, 1}: 0, {9, 3}: 1, {-0.05, 2}: -1} {
		if col, row := owners.ToPixel(p); owners.Data[int(math.Round(row))*owners.Width+int(math.Round(col))] != want {
			t.Errorf("the owner at %v is not %d", p, want)
		}
	}

	markers := r.latest["~/markers"].(*msgs.MarkerArray).Markers
	isPathOfB := func(m msgs.Marker) bool {
		return m.NS == "paths" && m.ID == 1 && slices.Equal(m.Points, plan.Assignments[1].Path)
	}
	if markers[0].Action != msgs.MarkerDeleteAll || !slices.ContainsFunc(markers, isPathOfB) {
		t.Error("the markers do not clear the last plan and draw this one")
	}
}

func TestPathsAreDenseAndFaceAlongTheWay(t *testing.T) {
	r := newRig(t)
	turned := hall(6, 4, box(2, 1, 3, 2))
	turned.Origin.Yaw = 0.5
	r.sendMap(turned)
	r.sendPoses(turned.ToWorld(10, 10))
	r.wait(time.Second)
	path := r.latest["robot1/coverage_path"].(*msgs.Path)
	line := lineOf(path)
	if len(line) < 400 {
		t.Fatalf("there are only %d poses", len(line))
	}
	for i, pose := range path.Poses {
		from := min(i, len(line)-2)
		a, b, q := line[from], line[from+1], pose.Pose.Orientation
		turn := math.Remainder(q.Yaw()-math.Atan2(b[1]-a[1], b[0]-a[0]), 2*math.Pi)
		if gap := planar.Distance(a, b); gap > 0.1001 || math.Abs(turn) > 1e-6 || math.Abs(math.Hypot(q.Z, q.W)-1) > 1e-9 || pose.Header.FrameID != "map" {
			t.Fatalf("pose %d is %+v, %g m from the next and turned %g from it", i, pose, gap, turn)
		}
	}
}
