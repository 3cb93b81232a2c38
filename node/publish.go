package node

import (
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

func (m *Mission) header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(m.clock.stamp()), FrameID: m.floor.frame}
}

// publishPath sends what is left of a robot's route: an empty path if it has none.
func (m *Mission) publishPath(r *robot) {
	path := &msgs.Path{Header: m.header()}
	if r.route != nil {
		path = m.densePath(r, r.progress, r.route.Length())
	}
	m.host.Publish(r.name+"/coverage_path", path, true)
}

// densePath gives a stretch of a robot's route as poses that face along it. Under a schedule each is stamped
// with the time at which the robot is due to leave it.
func (m *Mission) densePath(r *robot, from, to float64) *msgs.Path {
	path := &msgs.Path{Header: m.header()}
	timetable := polyline.NewTimetable(r.timed, r.times)
	for place := range r.route.Walk(from, to, m.settings.PathSpacing) {
		pose := msgs.PoseStamped{Header: path.Header, Pose: msgs.NewPose(place.Point[0], place.Point[1], place.Yaw)}
		if timetable != nil {
			pose.Header.Stamp = msgs.NewTime(m.plan.start.Add(time.Duration(timetable.Leaves(place.At) * float64(time.Second))))
		}
		path.Poses = append(path.Poses, pose)
	}
	if len(path.Poses) == 1 {
		path.Poses[0].Pose.Orientation = msgs.NewQuaternion(r.pose.Yaw)
	}
	return path
}

func (m *Mission) publishPlan() {
	result, s := m.plan.result, m.plan.survey
	m.host.Publish("~/plan", planMessage(m.header(), result, s.Options), true)

	owners := make([]int8, len(result.Owner))
	for i, owner := range result.Owner {
		owners[i] = int8(owner % (math.MaxInt8 + 1))
	}
	m.publishGrid("~/assignment", s.Map, owners)
	m.host.Publish("~/markers", markers(m.header(), result, s.Options), true)
}

func (m *Mission) publishCovered() {
	s := m.floor.survey
	values := slices.Repeat([]int8{-1}, len(s.Map.Data))
	survey.Fill(values, s.Sweepable, 0)
	survey.Fill(values, m.swept.On(s.Map), 100)
	m.publishGrid("~/covered", s.Map, values)
}

func (m *Mission) publishGrid(topic string, shape *planner.Grid, values []int8) {
	grid := *shape
	grid.Data = values
	m.host.Publish(topic, gridmsg.FromGrid(m.header(), &grid), true)
}

func planMessage(header msgs.Header, result *planner.Result, options planner.Options) *msgs.Plan {
	plan := &msgs.Plan{
		Header: header, ToolWidth: options.ToolWidth, RobotRadius: options.RobotRadius,
		Makespan: result.Makespan, Total: result.Total, LowerBounds: result.LowerBounds, AllNormRatio: result.AllNormRatio,
		SweptFraction: result.SweptFraction, Warnings: result.Warnings,
	}
	for _, a := range result.Assignments {
		assignment := msgs.Assignment{
			Name: a.Name, Start: msgs.NewPose(a.Start.X, a.Start.Y, a.Start.Yaw), Speed: a.Speed,
			Path: points(a.Path), Times: a.Times, Length: a.Length, Cost: a.Cost,
		}
		for _, polygon := range a.Region {
			assignment.Region = append(assignment.Region, shape(polygon))
		}
		plan.Assignments = append(plan.Assignments, assignment)
	}
	for _, missed := range result.Missed {
		plan.Missed = append(plan.Missed, msgs.MissedArea{Area: missed.Area, Outline: shape(missed.Outline), Reason: string(missed.Reason)})
	}
	return plan
}

func points(line []orb.Point) []msgs.Point {
	converted := make([]msgs.Point, len(line))
	for i, p := range line {
		converted[i] = msgs.Point{X: p[0], Y: p[1]}
	}
	return converted
}

func shape(polygon orb.Polygon) msgs.Shape {
	rings := make([]msgs.Polygon, len(polygon))
	for i, ring := range polygon {
		for _, p := range ring {
			rings[i].Points = append(rings[i].Points, msgs.Point32{X: float32(p[0]), Y: float32(p[1])})
		}
	}
	return msgs.Shape{Rings: rings}
}
