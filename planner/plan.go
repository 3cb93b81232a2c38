// Package planner shares a floor among robots and gives each a path that sweeps its share.
package planner

import (
	"context"
	"fmt"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/lattice"
)

// Plan computes a coverage plan. If ctx ends during the search, it returns the best valid plan so far;
// if ctx ends before there is one, it returns ctx's error. It is safe to call from several goroutines.
func Plan(ctx context.Context, request Request) (*Result, error) {
	began := time.Now()
	site, err := Prepare(request)
	if err != nil {
		return nil, err
	}
	return site.plan(ctx, request, began)
}

func (j *job) run(ctx context.Context) (*Result, error) {
	for _, stage := range []func(context.Context) error{j.findReach, j.layOut, j.solve} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := stage(ctx); err != nil {
			return nil, err
		}
	}
	result := &Result{Assignments: j.assignments(ctx)}
	if j.request.Schedule {
		if err := j.schedule(ctx, result); err != nil {
			return nil, err
		}
	}
	j.certify(result)
	j.drawRegions(result)
	j.reportSweep(result)
	j.reportOutlook(result)
	result.Warnings = append(j.warnings, result.Warnings...)
	return result, nil
}

// job is one call of Plan. Its geometry is in pixels of the map, unless said otherwise.
type job struct {
	request  Request
	began    time.Time
	warnings []string

	floor *floor.Floor
	fleet []member
	reach *floor.Reach
	// pending is the floor that the lanes are to sweep.
	pending *raster.Mask

	graph  *cellgraph.Graph
	layout layout
	// axis is the unit vector along the lattice's rows.
	axis orb.Point
	tours
}

// layout ties the cell graph to the floor: a lattice.Lattice or a lattice.Cells.
type layout interface {
	Enter(p raster.Pixel) (vertex int32, way orb.LineString)
	Follow(path orb.LineString, walk cellgraph.Walk) orb.LineString
	AppendFootprint(spans []raster.Span, vertex int32) []raster.Span
}

func (j *job) warn(format string, args ...any) {
	j.warnings = append(j.warnings, fmt.Sprintf(format, args...))
}

// pixels turns metres into pixels of the map.
func (j *job) pixels(metres float64) float64 { return metres / j.floor.Resolution }

// laneReach is the radius that planning counts as swept, so that overlap is kept everywhere.
func (j *job) laneReach() float64 { return j.floor.ToolRadius(j.request.pitch()) }

func (j *job) pitch() float64 { return max(2*j.laneReach(), 1) }

// unswept is the pixels of a mask that Request.Swept does not mark.
func (j *job) unswept(m *raster.Mask) *raster.Mask {
	if j.request.Swept == nil {
		return m
	}
	return m.Without(raster.FromFlags(m.Width, m.Height, j.request.Swept))
}

// findReach finds the floor that the fleet can get to and sweep.
func (j *job) findReach(context.Context) error {
	if f := j.floor; f.Fenced != nil && f.Free.Count() == 0 {
		return failure(ErrNothingToSweep, "the boundary and the areas kept out leave no free floor; give them in the map's frame")
	}
	switch err := j.placeOnFloor(); {
	case err != nil:
		return err
	case j.floor.Asked.Count() == 0:
		return failure(ErrNothingToSweep, "the zone holds no free floor; give it in metres in the map's frame")
	case j.reach.Sweepable.Count() == 0:
		return j.noWayToZone()
	}
	return nil
}

// layOut builds the cell graph.
func (j *job) layOut(ctx context.Context) error {
	pitch, wanted := j.pitch(), j.reach.Sweepable
	if cells := float64(j.reach.Reachable.Count()) / (pitch * pitch); cells > MaxCells {
		return failure(ErrTooLarge, "the floor has %.0f cells and the limit is %d; use a wider tool, less overlap, or a part of the map", cells, MaxCells)
	}
	if j.request.Overlap > 0 {
		// Planning is for a tool as narrow as the pitch, which touches less of the floor along the walls.
		if near := j.reach.Reachable.Dilated(j.laneReach() + floor.SweepSlack).Intersection(wanted); near.Count() > 0 {
			wanted = near
		}
	}
	j.pending = j.unswept(wanted)
	spec := lattice.Spec{
		Floor: j.floor, Reachable: j.reach.Reachable,
		Wanted: wanted, Pending: j.pending, Pitch: pitch, Resolution: j.request.Map.Resolution,
	}
	for part, first := range j.floor.Parts.First {
		if j.reach.Reached[part] {
			spec.Entries = append(spec.Entries, first)
		}
	}
	if j.request.CellMoves {
		cells := lattice.BuildCells(spec)
		j.graph, j.layout = cells.Graph, cells
		return nil
	}
	lanes, err := lattice.Build(ctx, spec)
	if err != nil {
		return err
	}
	j.graph, j.layout, j.axis = lanes.Graph, lanes, lanes.Axis()
	return nil
}
