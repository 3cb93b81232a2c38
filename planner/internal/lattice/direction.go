package lattice

import (
	"math"

	"github.com/paulmach/orb"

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
func dominantDirection(rim *raster.Mask) float64 { return bestDirection(rim, 0, 90) }

// refinedDirection is the same within three degrees of an angle.
func refinedDirection(rim *raster.Mask, angle float64) float64 { return bestDirection(rim, angle, 6) }

func bestDirection(rim *raster.Mask, middle float64, halfDegrees int) float64 {
	var points []orb.Point
	share, turn := directionSamples/float64(max(rim.Count(), 1)), 0.0
	for pixel := range rim.Pixels() {
		// Steps of the golden ratio sample evenly, without falling in step with a row of shelves.
		if turn = math.Mod(turn+math.Phi, 1); turn < share {
			points = append(points, pixel.Centre())
		}
	}
	bins := make([]float64, 2*(rim.Width+rim.Height)+4)
	best, bestScore := middle, 0.0
	search := func(centre, step float64, steps int) {
		for i := -steps; i <= steps; i++ {
			angle := centre + float64(i)*step
			if score := alignment(points, frameAt(angle), bins); score > bestScore {
				best, bestScore = angle, score
			}
		}
	}
	search(middle, degree/2, halfDegrees)
	search(best, degree/10, 5)
	search(best, degree/50, 5)
	if math.Abs(middle) <= float64(halfDegrees)*degree/2 && bestScore <= axisPreference*alignment(points, frameAt(0), bins) {
		return 0
	}
	return best
}

// alignment grows with the number of pairs of points that share a line along either axis of a frame.
func alignment(points []orb.Point, f frame, bins []float64) float64 {
	score, middle := 0.0, float64(len(bins)/2)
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
