// Package floor is the one model of the floor. It says what each pixel of a map is, and why it is left out:
//
//   - a Reading knows what a map's values mean;
//   - a Floor knows what is free, what is asked for, and where the body can stand and drive;
//   - a Reach knows what a fleet can get to from where it is, and so can sweep, and its Outlook what is in the way;
//   - an Account knows what has ever been part of a job, and what has been swept.
//
// Lengths and points are in pixels of the map, unless said otherwise.
package floor

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const (
	// rounding keeps a radius of a whole number of pixels from depending on its last digit.
	rounding = 1e-3
	// leastClearance is just over half a pixel's diagonal, so that even a point never clips a blocked pixel's corner.
	leastClearance = 0.75
	// SweepSlack is how far beyond the tool's edge a pixel's centre may be for planning to count it swept.
	// It is short of the half pixel that the score allows, so that rounding loses nothing.
	SweepSlack = 0.45
	// Worth is how many times the usual length of path a piece of floor is worth.
	// Open floor takes one pitch of path for a square of one pitch.
	Worth = 10
)

// Barrier keeps the body's centre further than Radius from the centre of every pixel that is not Open.
type Barrier struct {
	Open   *raster.Mask
	Radius float64
}

// Floor is a map as one body meets it. It never changes once made, so goroutines may share it.
type Floor struct {
	// Spec is what Prepare made the floor from, and Placement is its map's.
	Spec Spec
	raster.Placement
	// Reading is that of the map. Its Warnings also hold those about the layers.
	Reading
	// InMission says that a mission tells of the floor's Warnings and Outlook, so that its plans need not.
	InMission bool

	// Free is the floor that a tool may sweep, and Asked the part of it within the zone and the named rooms.
	Free, Asked *raster.Mask
	// Rooms is nil if the Spec has none.
	Rooms *RoomIndex
	// Forbidden is the keep-out, Fenced what the fence shuts out, and Obstacles what With has added. Any may be nil.
	Forbidden, Fenced, Obstacles *raster.Mask
	// Standable is the pixels on whose centres the body fits. A step between two that share a side is always clear.
	Standable *raster.Mask
	Parts     *raster.Parts
	// TurnCost is the length charged for a quarter turn.
	TurnCost float64
	// Terrain, if set, holds a value from 0 to 100 for each pixel. See Slowness.
	Terrain []uint8
	// Radius is the body's, however much of it the map itself already keeps clear.
	Radius float64
	// Tool is the radius of the swept disc.
	Tool float64

	barriers []Barrier
}

// New works out where the body can stand.
func New(free *raster.Mask, barriers ...Barrier) *Floor {
	f := &Floor{Free: free, Asked: free, Standable: free, barriers: barriers}
	for _, b := range barriers {
		f.Standable = f.Standable.Intersection(b.Open.Eroded(b.Radius + rounding))
	}
	f.Parts = f.Standable.Parts()
	return f
}

// Clear says whether the body can drive straight from a to b. The test is exact.
func (f *Floor) Clear(a, b orb.Point) bool {
	if !f.Free.Has(raster.PixelAt(a)) || !f.Free.Has(raster.PixelAt(b)) {
		return false
	}
	for _, barrier := range f.barriers {
		if !barrier.Open.Contains(raster.NewStroke(a, b, max(barrier.Radius+rounding/2, leastClearance))) {
			return false
		}
	}
	return true
}

// Foothold is a standable pixel beside a point, with a clear way between the two.
func (f *Floor) Foothold(p orb.Point) (foothold raster.Pixel, found bool) {
	if nearest := raster.PixelAt(p); f.Standable.Has(nearest) && f.Clear(p, nearest.Centre()) {
		return nearest, true
	}
	low := raster.Pixel{X: int(math.Floor(p[0])), Y: int(math.Floor(p[1]))}
	for _, step := range [4]raster.Pixel{{}, {X: 1}, {Y: 1}, {X: 1, Y: 1}} {
		if pixel := low.Add(step); f.Standable.Has(pixel) && f.Clear(p, pixel.Centre()) {
			return pixel, true
		}
	}
	return foothold, false
}

// Slowness is what a unit of length costs on a pixel: 1 on plain floor, and 5 at terrain 100.
func (f *Floor) Slowness(p raster.Pixel) float64 {
	if f.Terrain == nil || !f.Free.InBounds(p) {
		return 1
	}
	return slowness(f.Terrain[f.Free.Index(p)])
}

func slowness(terrain uint8) float64 { return 1 + float64(terrain)/25 }

// Cost is a path's length with terrain and turns charged.
func (f *Floor) Cost(path orb.LineString) float64 {
	cost := 0.0
	for i := 1; i < len(path); i++ {
		cost += f.segmentCost(path[i-1], path[i])
	}
	if f.TurnCost > 0 {
		cost += f.TurnCost * polyline.QuarterTurns(path)
	}
	return cost
}

func (f *Floor) segmentCost(a, b orb.Point) float64 {
	length := planar.Distance(a, b)
	if f.Terrain == nil || length == 0 {
		return length
	}
	samples, sum := math.Ceil(2*length-rounding), 0.0
	samples = max(samples, 1)
	for i := 0.5; i < samples; i++ {
		sum += f.Slowness(raster.PixelAt(motion.Between(a, b, i/samples)))
	}
	return length * sum / samples
}

// Tighten pulls a path of short clear steps taut round the obstacles.
func (f *Floor) Tighten(path orb.LineString) orb.LineString {
	// A pull overshoots each corner; pulling from the other end takes most of that back.
	for range 2 {
		path = polyline.Reversed(polyline.Pull(polyline.Subdivided(path), f.Clear))
	}
	return path
}
