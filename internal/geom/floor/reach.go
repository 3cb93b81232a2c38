package floor

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Reach is what a fleet can get to on a floor. It never changes.
type Reach struct {
	*Floor
	// Reached holds a flag for each of the floor's Parts, and Reachable the pixels of those flagged.
	Reached   []bool
	Reachable *raster.Mask
	// Sweepable is the asked floor that a tool can touch from there.
	Sweepable *raster.Mask
}

// Reach takes a flag for each of Parts.
func (f *Floor) Reach(reached []bool) *Reach {
	reachable := f.Parts.Mask(reached)
	return &Reach{f, reached, reachable, reachable.Dilated(f.Tool).Intersection(f.Asked)}
}

// Roomy says that a standable pixel is not in a pocket smaller than the tool.
func (f *Floor) Roomy(p raster.Pixel) bool {
	side := f.Spec.ToolWidth / f.Resolution
	return float64(f.Parts.Area[f.Parts.At(p)]) > side*side
}

// Start joins a robot to the standable floor, if that can be done. The place is in world metres.
func (f *Floor) Start(place orb.Point) (start Approach, found bool) {
	if at := f.ToPixels(place); f.Free.InBounds(raster.PixelAt(at)) {
		start, found = f.Approach(at, f.Roomy)
	}
	return start, found && (!start.Cramped || !f.Spec.CellMoves)
}

// Dock joins a place, in world metres, to the part of the floor that holds a pixel, if that can be done.
func (f *Floor) Dock(place orb.Point, from raster.Pixel) (dock Approach, found bool) {
	same := func(p raster.Pixel) bool { return f.Parts.At(p) == f.Parts.At(from) }
	if at := f.ToPixels(place); f.Free.InBounds(raster.PixelAt(at)) {
		dock, found = f.Approach(at, same)
	}
	return dock, found && same(dock.Pixel)
}

// PartsAt flags the parts in which robots at some places, in world metres, would start.
func (f *Floor) PartsAt(places []orb.Point) []bool {
	reached := make([]bool, len(f.Parts.Area))
	for _, place := range places {
		if start, found := f.Start(place); found {
			reached[f.Parts.At(start.Pixel)] = true
		}
	}
	return reached
}

// Connects says whether a robot has a way from one place to another, both in world metres.
func (f *Floor) Connects(from, to orb.Point) bool {
	start, found := f.Start(from)
	if found {
		_, found = f.Dock(to, start.Pixel)
	}
	return found && f.Free.Has(raster.PixelAt(f.ToPixels(to))) && !f.Crowded(to)
}

// Crowded says that a body at a place, in world metres, would touch one of the Obstacles.
func (f *Floor) Crowded(place orb.Point) (crowded bool) {
	if f.Obstacles != nil {
		_, crowded = f.Obstacles.Nearest(f.ToPixels(place), f.Spec.RobotRadius/f.Resolution+0.5)
	}
	return crowded
}

// Clearance is the distance from a place to the centre of the nearest pixel that is not free, or most if that is less.
// All are in world metres.
func (f *Floor) Clearance(place orb.Point, most float64) float64 {
	at, nearest := f.ToPixels(place), most/f.Resolution
	for span := range raster.NewStroke(at, at, nearest).Spans(f.Height) {
		for x := span.From; x < span.To; x++ {
			if p := (raster.Pixel{X: x, Y: span.Y}); !f.Free.Has(p) {
				most = min(most, planar.Distance(at, p.Centre())*f.Resolution)
			}
		}
	}
	return most
}

// Beyond splits floor that is not Sweepable into that which a body could sweep if it had a way there,
// and that which is too narrow for it.
func (r *Reach) Beyond(m *raster.Mask) (unreachable, narrow *raster.Mask) {
	beyond, elsewhere := m.Without(r.Sweepable), r.Standable.Without(r.Reachable)
	// A room that is cut off takes its wall strips and corners with it.
	rooms := elsewhere.Dilated(math.Sqrt2 * max(r.Tool, r.Radius+1)).Intersection(beyond)
	parts := rooms.Parts()
	chosen := make([]bool, len(parts.Area))
	for span := range rooms.Intersection(elsewhere.Dilated(r.Tool)).Spans() {
		chosen[parts.At(raster.Pixel{X: span.From, Y: span.Y})] = true
	}
	unreachable = parts.Mask(chosen)
	return unreachable, beyond.Without(unreachable)
}
