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
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

func polygon(frame string, corners ...orb.Point) *msgs.PolygonStamped {
	message := &msgs.PolygonStamped{Header: inFrame(frame)}
	for _, p := range corners {
		message.Polygon.Points = append(message.Polygon.Points, msgs.Point32{X: float32(p[0]), Y: float32(p[1])})
	}
	return message
}

func TestBadMessagesAreReportedAndThePlanStays(t *testing.T) {
	spoilt := func(spoil func(*msgs.OccupancyGrid)) *msgs.OccupancyGrid {
		message := gridmsg.FromGrid(inFrame("map"), hall(3, 3))
		spoil(message)
		return message
	}
	poses := func(places ...msgs.Pose) *msgs.PoseArray { return &msgs.PoseArray{Poses: places} }
	r := newRig(t, fleet("array", "a"))
	r.sendMap(hall(6, 4, box(3, 1, 5, 3)))
	r.sendPoses(orb.Point{1, 1})
	r.wait(time.Second)
	for _, c := range []struct {
		topic   string
		message msgs.Message
		want    string
	}{
		{"map", spoilt(func(g *msgs.OccupancyGrid) { g.Data = g.Data[1:] }), "1023 values for 32 x 32"},
		{"map", spoilt(func(g *msgs.OccupancyGrid) { g.Info.Width, g.Data = 0, nil }), "0 x 32 pixels"},
		{"map", spoilt(func(g *msgs.OccupancyGrid) { g.Info.Width, g.Info.Height = 1<<31, 1<<31 }), "past the limit"},
		{"map", spoilt(func(g *msgs.OccupancyGrid) { g.Info.Resolution = float32(math.NaN()) }), "resolution is NaN"},
		{"map", spoilt(func(g *msgs.OccupancyGrid) { g.Info.Origin.Position.X = math.Inf(1) }), "origin is no good"},
		{"keepout_filter_mask", spoilt(func(g *msgs.OccupancyGrid) { g.Info.Resolution = 0 }), "resolution is 0"},
		{"map_updates", &msgs.OccupancyGridUpdate{X: 61, Width: 2, Height: 1, Data: []int8{0, 0}}, "do not fit"},
		{"map_updates", &msgs.OccupancyGridUpdate{Width: 2, Height: 2, Data: []int8{0}}, "1 values for 2 x 2"},
		{"~/zone", polygon("map", orb.Point{1, 1}, orb.Point{2, 2}), "no area"},
		{"~/zone", polygon("map", orb.Point{1, 1}, orb.Point{2, math.NaN()}, orb.Point{2, 1}), "no area"},
		{"~/command", &msgs.String{Data: "dance"}, `no command "dance"`},
		{"robot_poses", poses(), "no poses"},
		{"robot_poses", poses(msgs.NewPose(math.NaN(), 1, 0)), "pose 1 is no good"},
		{"robot_poses", poses(msgs.NewPose(1, 1, 0), msgs.NewPose(2, 2, 0)), "2 poses and the parameter robots has 1"},
		{"robot_poses", poses(msgs.NewPose(50, 1, 0)), "off the map"},
		{"robot_poses", poses(msgs.NewPose(4, 2, 0)), "inside an obstacle"},
	} {
		r.lines = nil
		r.send(c.topic, c.message)
		r.wait(20 * time.Second)
		if r.timesLogged(c.want) != 1 || r.published["a/coverage_path"] != 1 {
			t.Errorf("%s: want one line with %q and no new path; the log is %q", c.topic, c.want, r.lines)
		}
	}
	r.sendPoses(orb.Point{2, 3})
	r.wait(2 * time.Second)
	r.wantEnds("a", orb.Point{2, 3}, orb.Point{2, 3})
	if state := r.value("coverage", "state"); state != "planned" {
		t.Errorf("after good input the state is %s", state)
	}
}

func TestKeepoutAtItsOwnResolutionBindsThePaths(t *testing.T) {
	r := startPair(t)
	mask := &planner.Grid{Width: 2, Height: 1, Resolution: 2, Origin: planner.Pose{X: 0, Y: 1}, Data: []int8{0, 100}}
	for range 3 {
		r.send("keepout_filter_mask", gridmsg.FromGrid(inFrame("map"), mask))
		r.wait(time.Second)
	}
	r.wantCauses("first", "blocked")
	r.wantClearOf(box(1.9, 0.9, 4.1, 3.1), "a")
	r.wantPlanned(box(0, 0, 10, 4), "a", "b")
}

func TestZoneWaitsForItsTransformAndCanBeCleared(t *testing.T) {
	r := startPair(t)
	r.send("~/zone", polygon("site", orb.Point{0, 0}, orb.Point{2, 0}, orb.Point{2, 4}, orb.Point{0, 4}))
	r.wait(time.Second)
	r.wantLogged(`waiting for a transform from "map" to "site", to place ~/zone`)
	r.sendTF("/tf_static", "map", "site", 4, 0, 0)
	r.wait(time.Second)
	r.wantPlanned(box(4, 0, 6, 4), "a", "b")
	r.wantNumber("coverage", "sweepable_area", 8, 0.1)
	if length := planar.Length(r.path("a")) + planar.Length(r.path("b")); length > 35 {
		t.Errorf("a zone of 8 m² takes %.0f m", length)
	}
	r.send("~/zone", polygon(""))
	r.wait(time.Second)
	r.wantCauses("first", "a new zone", "a new zone")
	r.wantNumber("coverage", "sweepable_area", 40, 0.2)
}

func TestACostmapIsNotInflatedTwice(t *testing.T) {
	// The doorway's cheap strip is narrower than the body, because the costmap has allowed for the body.
	costmap := hall(6, 3, box(2.9, 0, 3.1, 1.2), box(2.9, 1.8, 3.1, 3))
	for i := range costmap.Data {
		if p := centreOf(costmap, i); costmap.Data[i] == 0 && math.Abs(p[0]-3) < 0.3 {
			if costmap.Data[i] = 99; math.Abs(p[1]-1.5) < 0.1 {
				costmap.Data[i] = 80
			}
		}
	}
	for _, inflated := range []bool{true, false} {
		r := newRig(t, func(s *node.Settings) { s.Planner.Inflated = inflated })
		r.sendMap(costmap)
		r.sendPoses(orb.Point{1, 1})
		r.wait(time.Second)
		passes := slices.ContainsFunc(r.path("robot1"), box(4, 0, 6, 3).Contains)
		if warned := r.timesLogged("set the parameter inflated") > 0; passes != inflated || warned == inflated {
			t.Errorf("inflated %v: passes the door %v, warned %v", inflated, passes, warned)
		}
	}
}

func TestMapUpdateBlocksAPathAndLeavesTheFirstMessageAlone(t *testing.T) {
	r := newRig(t)
	first := hall(6, 4)
	r.sendMap(first)
	r.sendPoses(orb.Point{1, 1})
	r.wait(time.Second)
	for range 3 {
		r.send("map_updates", &msgs.OccupancyGridUpdate{X: 31, Y: 11, Width: 10, Height: 20, Data: slices.Repeat([]int8{100}, 200)})
		r.wait(time.Second)
	}
	r.wantCauses("first", "the path of robot1 is blocked")
	r.wantClearOf(box(2.9, 0.9, 4.1, 3.1), "robot1")
	if !slices.Equal(first.Data, hall(6, 4).Data) {
		t.Error("the update was written into the sender's map")
	}
}

func TestAKeepoutIsFoundInARobotsNamespace(t *testing.T) {
	mask := func(x float64) *msgs.OccupancyGrid {
		return gridmsg.FromGrid(inFrame("map"), &planner.Grid{Width: 1, Height: 1, Resolution: 2, Origin: planner.Pose{X: x, Y: 1}, Data: []int8{100}})
	}
	r := startPair(t)
	r.send("b/keepout_filter_mask", mask(2))
	r.send("a/keepout_filter_mask", mask(2))
	r.wait(time.Second)
	r.wantClearOf(box(1.9, 0.9, 4.1, 3.1), "a")
	if r.timesLogged("is not used") > 0 {
		t.Errorf("the log is %q", r.lines)
	}
	r.send("keepout_filter_mask", mask(5))
	r.wait(time.Second)
	r.wantLogged("the mask on a/keepout_filter_mask is not used")
	r.wantPlanned(box(2, 1, 4, 3), "a", "b")
}
