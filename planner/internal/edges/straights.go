package edges

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Straights fits straight lines of at least some length to the edge of the places where a vehicle's centre is to go,
// with the edge on their right. The edge strays from each by about the tolerance at most.
func Straights(centres *raster.Mask, tolerance, shortest float64) (straights [][2]orb.Point) {
	for _, polygon := range centres.Parts().Outlines(1) {
		for _, ring := range polygon {
			dense := polyline.Subdivided(throughCentres(ring))
			if float64(len(dense)) < 2*shortest {
				continue
			}
			// The simplifier keeps the first point, so that had better be a corner.
			far := slices.MaxFunc(dense, func(a, b orb.Point) int {
				return int(planar.DistanceSquared(a, dense[0]) - planar.DistanceSquared(b, dense[0]))
			})
			first := slices.Index(dense, far)
			dense = slices.Concat(dense[first:len(dense)-1], dense[:first+1])
			var corners []int
			for i, kept := 0, simplify.DouglasPeucker(tolerance).LineString(dense.Clone()); i < len(dense) && len(kept) > 0; i++ {
				if dense[i] == kept[0] {
					corners, kept = append(corners, i), kept[1:]
				}
			}
			for from, to := 0, 1; to < len(corners); from, to = to, to+1 {
				// One bump makes the simplifier cut a wall in three.
				for next := to + 1; next < min(to+4, len(corners)); next++ {
					if _, stray := fitted(dense[corners[from] : corners[next]+1]); stray <= tolerance {
						to = next
					}
				}
				if line, _ := fitted(dense[corners[from] : corners[to]+1]); planar.Distance(line[0], line[1]) >= shortest {
					straights = append(straights, line)
				}
			}
		}
	}
	return straights
}

// fitted is the line of least squares through some points, from the first to the last, and how far they stray from it.
// The points at each end, where the edge rounds a corner, have no say in its direction.
func fitted(points orb.LineString) (line [2]orb.Point, stray float64) {
	inner := points[len(points)/8 : len(points)-len(points)/8]
	middle, yaw := Axis(inner)
	facing := motion.Facing(yaw)
	seen := func(p orb.Point) orb.Point { return motion.Seen(orb.Point{p[0] - middle[0], p[1] - middle[1]}, facing) }
	for _, p := range points {
		stray = max(stray, math.Abs(seen(p)[1]))
	}
	for i, p := range [2]orb.Point{points[0], points[len(points)-1]} {
		line[i] = orb.Point{middle[0] + seen(p)[0]*facing[0], middle[1] + seen(p)[0]*facing[1]}
	}
	return line, stray
}

// Axis gives the mean of some points, and the direction in which they spread most.
func Axis(points []orb.Point) (middle orb.Point, yaw float64) {
	for _, p := range points {
		middle = orb.Point{middle[0] + p[0], middle[1] + p[1]}
	}
	middle = orb.Point{middle[0] / float64(len(points)), middle[1] / float64(len(points))}
	var xx, xy, yy float64
	for _, p := range points {
		x, y := p[0]-middle[0], p[1]-middle[1]
		xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
	}
	return middle, math.Atan2(2*xy, xx-yy) / 2
}
