// Package planner shares a floor among robots and gives each a path that sweeps its share.
package planner

import (
	"context"
	"fmt"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/edges"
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
	for _, stage := range []struct {
		name string
		run  func(context.Context) error
	}{{"reading the floor", j.findReach}, {"laying out the cells", j.layOut}, {"finding paths", j.sweep}} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := stage.run(ctx); err != nil {
			return nil, err
		}
		j.endStage(stage.name)
	}
	result := &Result{Assignments: j.assignments()}
	if j.request.Schedule {
		if err := j.schedule(ctx, result); err != nil {
			return nil, err
		}
		j.endStage("scheduling")
	}
	if j.vehicles != nil {
		if err := j.checkVehicles(result); err != nil {
			return nil, err
		}
	}
	j.describe(result)
	j.endStage("reporting")
	j.explainOverrun()
	result.Warnings = append(j.warnings, result.Warnings...)
	return result, nil
}

// describe adds all that follows from the paths. Tasks that run side by side set different fields.
func (j *job) describe(result *Result) {
	var outlook floor.Outlook
	parallel.Do(func() {
		j.ownPixels(result)
		parallel.Do(func() { j.markSweeping(result) }, func() { j.outlineRegions(result) })
	}, func() { outlook = j.outlook() }, func() {
		j.certify(result)
		j.reportSweep(result)
	})
	result.MarginArea, j.warnings = outlook.MarginArea, append(j.warnings, outlook.Warnings...)
	for _, pinch := range outlook.Pinches {
		result.Pinches = append(result.Pinches, Pinch(pinch))
	}
}

// job is one call of Plan. Its geometry is in pixels of the map, unless said otherwise.
type job struct {
	request  Request
	began    time.Time
	laps     []lap
	warnings []string

	floor *floor.Floor
	fleet []member
	reach *floor.Reach
	// turnCost is the metres that the search charges for a quarter turn.
	turnCost float64
	// wanted is the floor that each pass is to sweep, and pending what of it is left for the first.
	wanted, pending *raster.Mask

	graph  *cellgraph.Graph
	layout layout
	// lanes is the layout, unless that is of cells. outline is set if there is a pass along the edges.
	lanes   *lattice.Lattice
	outline *edges.Outline
	// roomOf holds each vertex's room, as in floor.RoomIndex, or -1 for one that sweeps nothing. It is nil without rooms.
	roomOf []int32
	// directed says that some lanes have their direction fixed.
	directed bool

	// first is the pass that the regions and the tour ratio describe.
	first *pass
	// paths are the robots', and repeats holds the indices in each at which the further passes begin.
	paths   []orb.LineString
	repeats [][]int
	// due holds the floor that each pass is for.
	due []*raster.Mask
	// batteries is nil if no robot tires, and recharges holds the indices in each path at which its robot recharges.
	batteries *batteries
	recharges [][]int
	// vehicles is nil for discs that turn on the spot.
	vehicles *vehicles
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
		return j.noFloorAsked()
	case j.reach.Sweepable.Count() == 0:
		return j.noWayToZone()
	}
	return nil
}
