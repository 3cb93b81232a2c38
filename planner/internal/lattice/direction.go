package lattice

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// frame is the lattice's directions: columns count up along it, and rows along its left-hand normal.
type frame orb.Point

func frameAt(angle float64) frame {
	sin, cos := math.Sincos(angle)
	return frame{cos, sin}
}

// toLattice turns a point or vector from the map's axes to the lattice's.
func (f frame) toLattice(p orb.Point) orb.Point {
	return orb.Point{p[0]*f[0] + p[1]*f[1], p[1]*f[0] - p[0]*f[1]}
}

// toMap is the inverse of toLattice.
func (f frame) toMap(p orb.Point) orb.Point {
	return orb.Point{p[0]*f[0] - p[1]*f[1], p[1]*f[0] + p[0]*f[1]}
}

const (
	degree = math.Pi / 180
	// directionSamples caps the rim pixels that vote on the direction.
	directionSamples = 8000
	// axisPreference is how much better than the map's own axes another direction must be,
	// since only lanes along the axes meet the pixels exactly.
	axisPreference = 1.02
)

// dominantDirection is the angle, within about 45 degrees of the map's axes, at which most of a floor's rim lines up.
func dominantDirection(rim *raster.Mask) float64 { return bestDirection(rim, 0, 45) }

// refinedDirection is the same within three degrees of an angle.
func refinedDirection(rim *raster.Mask, angle float64) float64 { return bestDirection(rim, angle, 3) }

func bestDirection(rim *raster.Mask, middle float64, degrees int) float64 {
	var points []orb.Point
	share, turn := directionSamples/float64(max(rim.Count(), 1)), 0.0
	for pixel := range rim.Pixels() {
		// Steps of the golden ratio sample evenly, without falling in step with a row of shelves.
		if turn += math.Phi - 1; turn >= 1 {
			turn--
		}
		if turn < share {
			points = append(points, pixel.Centre())
		}
	}
	bins := 2*int(math.Hypot(float64(rim.Width), float64(rim.Height))) + 16
	best, bestScore := middle, 0.0
	search := func(points []orb.Point, bins int, step float64, steps int) {
		scores := make([]float64, 2*steps+1)
		parallel.Each(len(scores), func(i int) { scores[i] = alignment(points, frameAt(best+float64(i-steps)*step), bins) })
		bestScore = slices.Max(scores)
		best += float64(slices.Index(scores, bestScore)-steps) * step
	}
	// A floor that is drawn smaller needs fewer points, and lines up over a wider range of angles.
	const shrink = 3
	if len(points) == 0 {
		return middle
	}
	var few []orb.Point
	for i := 0; i < len(points); i += 1 + len(points)*shrink/directionSamples/2 {
		few = append(few, orb.Point{points[i][0] / shrink, points[i][1] / shrink})
	}
	search(few, 2*(bins/2/shrink)+8, 1.5*degree, 2*degrees/3)
	search(points, bins, degree/2, 3)
	search(points, bins, degree/10, 5)
	search(points, bins, degree/50, 5)
	if math.Abs(middle) <= float64(degrees)*degree && bestScore <= axisPreference*alignment(points, frameAt(0), bins) {
		return 0
	}
	return best
}

// alignment grows with the number of pairs of points that share a line along either axis of a frame.
func alignment(points []orb.Point, f frame, binCount int) float64 {
	score, middle, bins := 0.0, float64(binCount/2), make([]float64, binCount)
	for axis := range 2 {
		clear(bins)
		for _, p := range points {
			at := f.toLattice(p)[axis] + middle
			bin := int(at)
			bins[bin] += 1 - (at - float64(bin))
			bins[bin+1] += at - float64(bin)
		}
		// Blurring keeps the pixel grid itself from looking like walls.
		for i := 2; i < len(bins); i++ {
			blurred := bins[i-2] + 2*bins[i-1] + bins[i]
			score += blurred * blurred
		}
	}
	return score
}
