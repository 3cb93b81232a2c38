package report

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

func planMessage(header msgs.Header, result *planner.Result, options planner.Options) *msgs.Plan {
	inner, _ := motion.Radii(options.Footprint, options.RobotRadius)
	plan := &msgs.Plan{
		Header: header, ToolWidth: options.ToolWidth, RobotRadius: inner,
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
		rings[i].Points = make([]msgs.Point32, len(ring))
		for k, p := range ring {
			rings[i].Points[k] = msgs.Point32{X: float32(p[0]), Y: float32(p[1])}
		}
	}
	return msgs.Shape{Rings: rings}
}
