// Package schedule times a fleet's paths, with waits and short detours, so that no two bodies ever overlap.
// Lengths are in pixels of the floor, and times in seconds. docs/scheduling.md describes the method.
package schedule

import (
	"context"
	"fmt"
	"time"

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
	// OnRails lets robots only drive on along their paths or wait, and Chord is then the longest step of their arcs.
	OnRails bool
	Chord   float64
	// Deadline, if set, is when to stop looking for a better schedule than one already found.
	Deadline time.Time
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

// Solve gives each robot a track, or fails with a *Conflict. Once ctx has ended it still gives a schedule that
// comes easily, and otherwise ctx's error.
func Solve(ctx context.Context, p *Problem) ([]Track, error) {
	return newAttempts(p).run(ctx)
}
