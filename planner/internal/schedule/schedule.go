// Package schedule times a fleet's paths, with waits and short detours, so that no two bodies ever overlap.
// Lengths are in pixels of the floor, and times in seconds. docs/scheduling.md describes the method.
package schedule

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Problem is a set of paths to be timed.
type Problem struct {
	Floor  *floor.Floor
	Robots []Robot
	// Clearance is the least distance between two robots' centres.
	// Two that start or end nearer are kept as far apart as they are there.
	Clearance float64
	// Pending is the floor to sweep. What the paths bring within Reach of them, the tracks do too.
	Pending *raster.Mask
	Reach   float64
	// CellMoves keeps moves to the rows and columns of pixel centres, and sweeps the pixels visited.
	CellMoves bool
}

// Robot is a path and how it may be driven.
type Robot struct {
	Path  orb.LineString
	Speed float64
	// Limits, in metres, give the times along Path if they are Timed. Detours are timed by Speed alone.
	Limits motion.Limits
	// Repeats holds the indices in Path at which the floor begins to be swept again.
	Repeats []int
	// OneWay forbids driving a closed path backwards.
	OneWay bool
	// Ready is the earliest time at which it may leave.
	Ready float64
	// Open lets it stop anywhere.
	Open bool
}

// Track is a path with a time for each point. A wait repeats a point.
type Track struct {
	Path  orb.LineString
	Times []float64
}

func (t Track) finish() float64 { return t.Times[len(t.Times)-1] }

// Conflict is the error for two robots that could not be kept apart.
type Conflict struct {
	Robots [2]int
	Place  orb.Point
}

func (c *Conflict) Error() string {
	return fmt.Sprintf("robots %d and %d cannot get past each other at %v", c.Robots[0], c.Robots[1], c.Place)
}

// spareRoom is added to the clearance, as a share of it, wherever the floor allows. Real robots know where they
// are only roughly, and would stall on a schedule that needs one to stand exactly at the edge of another's way.
const spareRoom = 0.1

// Solve gives each robot a track, or fails with a *Conflict. Once ctx has ended it still gives a schedule that
// comes easily, and otherwise ctx's error.
func Solve(ctx context.Context, p *Problem) (tracks []Track, err error) {
	routes, workLeft := makeRoutes(p), workLimit
	try := func(clearance float64, patience, attempt int) {
		s := newScheduler(p, routes, clearance, patience, workLeft)
		tracks, err = s.run(ctx, attempt)
		workLeft -= s.search.work
	}
	if !p.CellMoves {
		if try(p.Clearance*(1+spareRoom), briefPatience, 0); err == nil {
			return tracks, nil
		}
	}
	try(p.Clearance, fullPatience, 0)
	for attempt := 1; attempt < attempts && err != nil && workLeft > 0 && ctx.Err() == nil; attempt++ {
		try(p.Clearance, fullPatience, attempt)
	}
	return tracks, err
}

const (
	// An attempt ends when one robot has had to push others aside this many times, and once more for every eight
	// robots. The brief limit is for the attempt with spare room.
	briefPatience = 3
	fullPatience  = 12
	attempts      = 5
	// workLimit is the states that all searches may expand before pushing ends: about a minute's work.
	workLimit = 30_000_000
)
