package replan

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/handover"
	"github.com/fleetcover/fleetcover/planner"
)

// mayHandOver says that a robot has dropped out, and that its route is as good in any order and for any other.
func (j *job) mayHandOver() bool {
	f, norm := j.floor, j.View.Norm
	return j.Share && j.passed != nil && f.Terrain == nil && f.Rooms == nil && !f.Spec.CellMoves && (norm == planner.NormAll || math.IsInf(float64(norm), 1)) &&
		slices.ContainsFunc(j.Members, func(m Member) bool { return m.Out && m.Dropped != nil })
}

// handOver shares the dropped routes among the robots at work. It gives nil if that does not do the job, which the planner must then.
func (j *job) handOver(ctx context.Context) *addition {
	f, added := j.floor, &addition{Result: new(planner.Result)}
	var routes []orb.LineString
	var takers []taker
	var robots []handover.Robot
	for i, m := range j.Members {
		if m.Dropped != nil {
			routes = append(routes, project.LineString(m.Dropped.Clone(), f.ToPixels))
		}
		if !m.Out {
			t, placed := j.takerOf(i)
			if !placed {
				return nil
			}
			if t.leadIn != nil {
				added.Warnings = append(added.Warnings, fmt.Sprintf("robot %q starts too near an obstacle for its body, and is led out %.2f m", m.Name, planar.Length(t.leadIn)*f.Resolution))
			}
			added.members, takers, robots = append(added.members, i), append(takers, t), append(robots, t.Robot)
		}
	}
	wanted := f.Sweepable.Without(j.skip)
	work := handover.Cut(f, routes, wanted)
	if len(robots) == 0 || !work.Complete(j.passed, j.MinArea) {
		return nil
	}
	trips := work.Share(ctx, robots, j.View.Seed)
	if trips == nil {
		return nil
	}
	added.Assignments, added.pieces = make([]planner.Assignment, len(trips)), make([][]orb.LineString, len(trips))
	for k, trip := range trips {
		if i := added.members[k]; trip.Path != nil {
			j.junctions[i] = takers[k].places[trip.Start]
			added.Assignments[k], added.pieces[k] = j.assignmentOf(i, takers[k], trip, wanted), trip.Pieces
		}
	}
	return added
}

// taker is a member that may take pieces.
type taker struct {
	handover.Robot
	// places holds where on its route each of its Starts is, or -1 if it keeps no route.
	places []float64
	// leadIn leads to its start, if it stands where it does not fit, and leadOut from End to its dock.
	leadIn, leadOut orb.LineString
}

// takerOf fails for a start or a dock that the planner has something to say about.
func (j *job) takerOf(i int) (t taker, placed bool) {
	f, m := j.floor, j.Members[i]
	t.Limits, t.LeastArc, t.Busy, t.Loop = m.Limits, j.View.LeastArc, m.keptSeconds(), m.KeepAll
	if m.KeepAll {
		for place := range m.Route.Walk(m.Committed, m.Route.Length(), max(f.Spec.ToolWidth, f.Resolution)) {
			t.Starts, t.places = append(t.Starts, f.ToPixels(place.Point)), append(t.places, place.At)
		}
		return t, true
	}
	robot := j.robot(i)
	from := orb.Point{robot.Start.X, robot.Start.Y}
	start, found := f.Start(from)
	if t.Starts, t.places = []orb.Point{f.ToPixels(from)}, []float64{j.junctions[i]}; !found {
		return t, false
	}
	if start.Cramped {
		t.leadIn, t.Starts[0] = start.Way, start.Pixel.Centre()
	}
	if robot.Dock == nil {
		if !j.View.Open {
			t.End, t.leadOut = &t.Starts[0], polyline.Reversed(t.leadIn)
		}
		return t, true
	}
	dock, _ := f.Dock(*robot.Dock, start.Pixel)
	t.End, t.leadOut = new(dock.Pixel.Centre()), polyline.Reversed(dock.Way)
	return t, f.Connects(from, *robot.Dock)
}

// assignmentOf gives a trip as the planner would, and takes what it sweeps out of the wanted floor.
func (j *job) assignmentOf(i int, t taker, trip handover.Trip, wanted *raster.Mask) planner.Assignment {
	f, m := j.floor, j.Members[i]
	path, drive := polyline.Extend(nil, slices.Concat(t.leadIn, trip.Path, t.leadOut)...), f.Drive(m.Limits)
	a := planner.Assignment{Name: m.Name, Start: m.Pose, Speed: m.Speed, Acceleration: m.Acceleration, TurnRate: m.TurnRate}
	a.Length, a.Seconds = planar.Length(path)*f.Resolution, drive.Along(path)
	if a.Cost = t.Busy + a.Seconds; !m.Timed() {
		a.Cost = t.Busy + f.Cost(path)*f.Resolution/m.Speed
	}
	on := make([]bool, len(path)-1)
	for step := range on {
		on[step] = wanted.Wipe(f.ToolStroke(path[step], path[step+1])) > 0
	}
	a.Path = project.LineString(path, f.ToWorld())
	a.Sweeping = floor.ToolStretches(a.Path, on, f.Spec.ToolWidth)
	return a
}
