package floor

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Approach is a start or a dock, joined to the standable pixels.
type Approach struct {
	// Way leads from the place itself to the centre of Pixel.
	Way   orb.LineString
	Pixel raster.Pixel
	// Cramped says that the body does not fit at the place, so that Way is not clear.
	Cramped bool
}

// Approach joins a place on the map to the standable pixels. Where the body does not fit, it looks for
// the nearest pixel within twice the body's radius that does not lie through a wall, and prefers a roomy one
// to one in a pocket. A place up to a radius deep in a wall is first taken to the nearest free pixel.
func (f *Floor) Approach(place orb.Point, roomy func(raster.Pixel) bool) (approach Approach, found bool) {
	pixel, fits := f.Foothold(place)
	if !fits {
		pixel = raster.PixelAt(place)
	}
	// A clear path along a ragged wall passes standable pixels that share no side with the rest, and gaps between them.
	if !fits || !roomy(pixel) {
		if open, inSight := f.roomInSight(place, roomy); inSight {
			pixel = open
		}
	}
	if f.Standable.Has(pixel) {
		return Approach{Way: polyline.Extend(nil, place, pixel.Centre()), Pixel: pixel}, true
	}
	if !f.Free.Has(pixel) {
		if pixel, found = f.Free.Nearest(place, max(f.Radius, leastClearance)); !found {
			return approach, false
		}
	}
	steps := f.stepsOut(pixel, f.leadLimit(), roomy)
	if steps == nil {
		return approach, false
	}
	onFreeFloor := func(a, b orb.Point) bool { return f.Free.Contains(raster.NewStroke(a, b, leastClearance)) }
	way := polyline.Pull(append(orb.LineString{place}, steps...), onFreeFloor)
	return Approach{Way: way, Pixel: raster.PixelAt(way[len(way)-1]), Cramped: true}, true
}

// leadLimit is how far from a place its standable pixel may be.
func (f *Floor) leadLimit() float64 { return 2*f.Radius + 2 }

// roomInSight is the nearest roomy standable pixel to which the body can drive straight from a place.
func (f *Floor) roomInSight(place orb.Point, roomy func(raster.Pixel) bool) (nearest raster.Pixel, found bool) {
	if !f.Clear(place, place) {
		return nearest, false
	}
	best := math.Inf(1)
	for span := range raster.NewStroke(place, place, f.leadLimit()).Spans(f.Standable.Height) {
		for x := span.From; x < span.To; x++ {
			p := raster.Pixel{X: x, Y: span.Y}
			if distance := planar.Distance(place, p.Centre()); distance < best && f.Standable.Has(p) && roomy(p) && f.Clear(place, p.Centre()) {
				nearest, best, found = p, distance, true
			}
		}
	}
	return nearest, found
}

// stepsOut searches the free pixels within limit of one for a standable pixel, and gives the centres on the way to it.
func (f *Floor) stepsOut(from raster.Pixel, limit float64, roomy func(raster.Pixel) bool) orb.LineString {
	cameFrom := map[raster.Pixel]raster.Pixel{from: from}
	best, bestRank := from, -1.0
	for queue := []raster.Pixel{from}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		distance := planar.Distance(from.Centre(), at.Centre())
		if distance > limit {
			continue
		}
		if f.Standable.Has(at) {
			rank := limit - distance
			if roomy(at) {
				rank += limit
			}
			if rank > bestRank {
				best, bestRank = at, rank
			}
			continue
		}
		for _, step := range raster.Steps {
			next := at.Add(step)
			if _, seen := cameFrom[next]; !seen && f.Free.Has(next) {
				cameFrom[next], queue = at, append(queue, next)
			}
		}
	}
	if bestRank < 0 {
		return nil
	}
	steps := orb.LineString{best.Centre()}
	for at := best; at != from; {
		at = cameFrom[at]
		steps = append(steps, at.Centre())
	}
	return polyline.Reversed(steps)
}
