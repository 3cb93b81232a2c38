// Package polyline builds paths of straight steps and measures along them.
package polyline

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// negligible is a length, in pixels, that only rounding errors have.
const negligible = 1e-6

// bend gives the cross and dot products of the steps from a to b and from b to c.
func bend(a, b, c orb.Point) (cross, dot float64) {
	ux, uy, vx, vy := b[0]-a[0], b[1]-a[1], c[0]-b[0], c[1]-b[1]
	return ux*vy - uy*vx, ux*vx + uy*vy
}

// QuarterTurns adds up a path's changes of heading. Repeated points are passed over.
func QuarterTurns(path orb.LineString) float64 {
	radians, before, at := 0.0, -1, 0
	for i := 1; i < len(path); i++ {
		if path[i] == path[at] {
			continue
		}
		if before >= 0 {
			radians += math.Abs(math.Atan2(bend(path[before], path[at], path[i])))
		}
		before, at = at, i
	}
	return radians / (math.Pi / 2)
}

// Extend appends points to a path, leaving out repeats and points that it passes straight through.
func Extend(path orb.LineString, points ...orb.Point) orb.LineString {
	for _, p := range points {
		last := len(path) - 1
		if last >= 0 && planar.DistanceSquared(path[last], p) < negligible*negligible {
			continue
		}
		if last >= 1 {
			if cross, dot := bend(path[last-1], path[last], p); dot > 0 && math.Abs(cross) < 1e-9*dot {
				path = path[:last]
			}
		}
		path = append(path, p)
	}
	return path
}

// Reversed is a copy of a path, from its end to its start.
func Reversed(path orb.LineString) orb.LineString {
	reversed := slices.Clone(path)
	slices.Reverse(reversed)
	return reversed
}

// Subdivided is a path with points added so that none is much more than a pixel from the next.
func Subdivided(path orb.LineString) orb.LineString {
	dense := orb.LineString{path[0]}
	for i := 1; i < len(path); i++ {
		steps := math.Round(planar.Distance(path[i-1], path[i]))
		for step := 1.0; step < steps; step++ {
			dense = append(dense, motion.Between(path[i-1], path[i], step/steps))
		}
		dense = append(dense, path[i])
	}
	return dense
}

// Pull keeps, from each point, a far point of the path that it has a clear way to.
func Pull(path orb.LineString, clear func(a, b orb.Point) bool) orb.LineString {
	taut := orb.LineString{path[0]}
	for from := 0; from < len(path)-1; {
		seen, hidden := from+1, len(path)
		for stride := 4; seen+1 < hidden; stride *= 2 {
			try := min(seen+stride, len(path)-1)
			if hidden < len(path) {
				try, stride = (seen+hidden)/2, 1
			}
			if clear(path[from], path[try]) {
				seen = try
			} else {
				hidden = try
			}
		}
		taut, from = Extend(taut, path[seen]), seen
	}
	return taut
}
