package areafile

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
	"github.com/paulmach/orb/simplify"
)

// Simplified is a polygon in metres with fewer corners, each to a tenth of a millimetre, and no side further than
// tolerance from where it was. It is simplified less where Load would otherwise find that its sides cross.
func Simplified(polygon orb.Polygon, tolerance float64) orb.Polygon {
	const grain = 1e4
	rounded := project.Polygon(polygon.Clone(), func(p orb.Point) orb.Point {
		return orb.Point{math.Round(p[0]*grain) / grain, math.Round(p[1]*grain) / grain}
	})
	for ; tolerance*grain > 1; tolerance *= 0.75 {
		simple := simplify.DouglasPeucker(tolerance).Polygon(rounded.Clone())
		isFlat := func(ring orb.Ring) bool { return planar.Area(ring) == 0 }
		if len(simple) == len(rounded) && !slices.ContainsFunc(simple, isFlat) && findCrossing(simple, func(orb.Point) string { return "" }) == nil {
			return simple
		}
	}
	return rounded
}
