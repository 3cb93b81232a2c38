package planfile

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// New puts a result in the file's form, with coordinates rounded to 0.1 mm. A vehicle's path, whose short steps must keep
// their headings, is rounded to 0.001 mm. It shares no memory with the result.
func New(result *planner.Result, options planner.Options, frameID string) *Plan {
	radius, round := options.RobotRadius, roundPoint
	body, _ := motion.ParseFootprint(options.Footprint)
	if body != nil {
		radius = Figure(body.Inner)
	}
	if body != nil || options.TurningRadius > 0 {
		round = func(p orb.Point) orb.Point { return orb.Point{Figure(p[0]), Figure(p[1])} }
	}
	robots := make([]Robot, len(result.Assignments))
	parallel.Each(len(robots), func(i int) { robots[i] = newRobot(result.Assignments[i], round) })
	return &Plan{
		Format: Format, FrameID: frameID, ToolWidth: options.ToolWidth, RobotRadius: radius,
		Settings: settings.Used(&options).Values(),
		Robots:   robots,
		Summary: Summary{
			Makespan: Figure(result.Makespan), Total: Figure(result.Total), LowerBounds: each(result.LowerBounds, Figure),
			AllNormRatio: Figure(result.AllNormRatio), TourRatio: Figure(result.TourRatio), SweptFraction: Figure(result.SweptFraction),
			FloorFraction: Figure(result.FloorFraction), MarginArea: Figure(result.MarginArea),
			Pinches:  each(result.Pinches, func(p planner.Pinch) Pinch { return Pinch{roundPoint(p.At), Figure(p.Width), Figure(p.Area)} }),
			Warnings: append([]string(nil), result.Warnings...),
			Missed: each(result.Missed, func(missed planner.MissedArea) Missed {
				return Missed{Figure(missed.Area), string(missed.Reason), newGeometry(roundPolygon(missed.Outline))}
			}),
		},
	}
}

func newRobot(a planner.Assignment, round orb.Projection) Robot {
	start := round(orb.Point{a.Start.X, a.Start.Y})
	robot := Robot{
		Name: a.Name, Start: [3]float64{start[0], start[1], Figure(a.Start.Yaw)},
		Speed: a.Speed, Acceleration: a.Acceleration, TurnRate: a.TurnRate,
		Length: Figure(a.Length), Cost: Figure(a.Cost), Seconds: Figure(a.Seconds),
		Recharges: slices.Clone(a.Recharges), Sweeping: slices.Clone(a.Sweeping), Reverse: slices.Clone(a.Reverse),
		Path: each(a.Path, round), Region: newGeometry(orb.MultiPolygon(each(a.Region, roundPolygon))),
	}
	if len(a.Times) > 0 {
		robot.Times = each(a.Times, Figure)
	}
	return robot
}

func newGeometry[T orb.Geometry](coordinates T) Geometry[T] {
	return Geometry[T]{coordinates.GeoJSONType(), coordinates}
}

// each never returns nil, so that an empty list is written as [] and not as null.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func roundPolygon(polygon orb.Polygon) orb.Polygon {
	return each(polygon, func(ring orb.Ring) orb.Ring { return each(ring, roundPoint) })
}

func roundPoint(p orb.Point) orb.Point {
	return orb.Point{coordinate(p[0]), coordinate(p[1])}
}

func coordinate(metres float64) float64 {
	return round(metres, 1e4)
}

// Figure rounds a number as files hold it.
func Figure(value float64) float64 {
	return round(value, 1e6)
}

func round(value, scale float64) float64 {
	if rounded := math.Round(value*scale) / scale; rounded != 0 {
		return rounded
	}
	return 0 // never -0
}
