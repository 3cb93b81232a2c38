// Package handover shares routes that have lost their robots among the others, piece by piece.
// Those routes are already fitted to the floor, so only the ways between the pieces are new.
// Lengths and points are in pixels.
package handover

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/roadmap"
)

// Robot is one that can take work.
type Robot struct {
	motion.Limits
	// LeastArc is the radius, in metres, of the tightest arc that it can follow.
	LeastArc float64
	// Busy is the seconds that it spends on other things.
	Busy float64
	// Starts are the points at which its trip may begin.
	Starts []orb.Point
	// The trip ends where it began if Loop is set, and otherwise at End, or without one anywhere.
	Loop bool
	End  *orb.Point
}

// Trip is a robot's share.
type Trip struct {
	// Start is an index in the robot's Starts.
	Start int
	// Path is nil for a loop with no work.
	Path orb.LineString
	// Pieces are the stretches of Path that are taken from the routes.
	Pieces []orb.LineString
}

// Work is the pieces of some routes that are worth driving.
type Work struct {
	floor   *floor.Reach
	roadmap *roadmap.Roadmap
	pieces  []piece
	// left is the wanted floor that they do not sweep.
	left *raster.Mask
}

// Share gives each robot a trip, such that the last finishes early. It gives nil if ctx ends, if a robot has no way
// to its end, or if none has a way to some piece. There must be a robot.
func (w *Work) Share(ctx context.Context, robots []Robot, seed uint64) []Trip {
	p := newProblem(w, robots)
	if p == nil {
		return nil
	}
	orders := p.search(ctx, seed)
	if ctx.Err() != nil {
		return nil
	}
	trips, drawn := make([]Trip, len(robots)), make([]bool, len(robots))
	parallel.Each(len(trips), func(robot int) { trips[robot], drawn[robot] = p.draw(&p.robots[robot], orders[robot]) })
	if slices.Contains(drawn, false) {
		return nil
	}
	return trips
}

// draw joins a robot's pieces by clear ways.
func (p *problem) draw(r *robot, order []end) (trip Trip, found bool) {
	if len(order) == 0 && r.Loop {
		return trip, true
	}
	start := r.starts[0]
	if len(order) > 0 {
		start = p.bestStart(r, order[0], order[len(order)-1].other())
	}
	trip, found = Trip{Start: start.index, Path: orb.LineString{start.Point}}, true
	at := start.Place
	driveTo := func(field *roadmap.Field) {
		way := field.WayFrom(at)
		trip.Path, found = polyline.Extend(trip.Path, way...), found && way != nil
	}
	for _, e := range order {
		line := p.pieces[e.piece()].from(e)
		driveTo(p.fields[e])
		trip.Path, trip.Pieces, at = polyline.Extend(trip.Path, line...), append(trip.Pieces, line), p.place(e.other())
	}
	if r.Loop {
		driveTo(p.roadmap.From(start.Place))
	} else if r.home != nil {
		driveTo(r.home)
	}
	if r.Timed() {
		trip.Path = p.rounded(trip, &r.Robot)
	}
	return trip, found
}
