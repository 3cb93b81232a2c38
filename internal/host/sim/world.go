package sim

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/planner"
)

// world is the floor as it truly is: the map that was given, and all the boxes.
type world struct {
	given     *planner.Grid
	placement raster.Placement
	// open is the floor without the boxes.
	open  *raster.Mask
	boxes []Obstacle
	// free is the floor with the boxes, and unboxed all that is not under one.
	free, unboxed *raster.Mask
	// version counts the changes.
	version int
}

// newWorld takes the map to be as a legend reads it, or else as the planner does by default.
func newWorld(given *planner.Grid, legend *floor.Legend) *world {
	if legend == nil {
		legend = new(gridmsg.Legend(planner.DefaultOptions()))
	}
	reading := floor.Read(gridmsg.Raster(given), *legend)
	w := &world{given: given, placement: reading.Grid.Placement}
	w.open = reading.FreeMask()
	w.setBoxes(nil)
	return w
}

func (w *world) setBoxes(boxes []Obstacle) {
	w.boxes, w.unboxed = boxes, w.placement.NewMask().Complement()
	for _, o := range boxes {
		w.unboxed = w.unboxed.Without(w.pixelsOf(o))
	}
	w.free = w.open.Intersection(w.unboxed)
	w.version++
}

// pixelsOf is every pixel that a box touches.
func (w *world) pixelsOf(o Obstacle) *raster.Mask {
	return floor.Inside(w.placement, o.Box.Pad(0.499*w.given.Resolution).ToPolygon())
}

// mapped is a new map, with the boxes that are not kept off it.
func (w *world) mapped() *planner.Grid {
	g := new(*w.given)
	g.Data = slices.Clone(g.Data)
	for _, o := range w.boxes {
		if !o.Unmapped {
			raster.Fill(g.Data, w.pixelsOf(o), floor.Occupied)
		}
	}
	return g
}

// solid is true beyond the map too.
func (w *world) solid(p orb.Point) bool { return !w.free.Has(raster.PixelAt(w.placement.ToPixels(p))) }

// touches says whether a body overlaps a wall or a box. Like a plan, it measures to the pixels' centres.
func (w *world) touches(p orb.Point, radius float64) bool {
	at := w.placement.ToPixels(p)
	return !w.free.Contains(raster.NewStroke(at, at, max(radius-grace, 0)/w.given.Resolution))
}

// blocks says whether a short move takes a body into a box.
func (w *world) blocks(from, to orb.Point, radius float64) bool {
	// A plan keeps its distance from the centres of pixels, which lie up to this far inside the box.
	reach := max(radius-w.given.Resolution, 1e-3)
	return slices.ContainsFunc(w.boxes, func(o Obstacle) bool {
		return distanceTo(o.Box, to) < min(reach, distanceTo(o.Box, from))
	})
}

func distanceTo(box orb.Bound, p orb.Point) float64 {
	return math.Hypot(max(box.Min[0]-p[0], p[0]-box.Max[0], 0), max(box.Min[1]-p[1], p[1]-box.Max[1], 0))
}
