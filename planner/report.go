package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// reportSweep measures, on the final paths, what is swept and what is missed.
func (j *job) reportSweep(result *Result) {
	grid, left := j.request.Map, j.unswept(j.zone).Clone()
	// A hair short of half a pixel, so that a row which rounding could take away is not claimed.
	reach := j.toolReach() + 0.49
	for _, a := range result.Assignments {
		from := grid.pixelPoint(a.Path[0])
		for _, point := range a.Path {
			to := grid.pixelPoint(point)
			for span := range raster.NewStroke(from, to, reach).Spans(grid.Height) {
				left.RemoveSpan(span)
			}
			from = to
		}
	}
	scraps := left.Intersection(j.sweepable)
	result.SweptFraction = 1 - float64(scraps.Count())/float64(j.sweepable.Count())

	// A room that is cut off takes its wall strips and corners with it.
	beyond := left.Without(j.sweepable)
	elsewhere := j.floor.Standable.Without(j.reachable)
	cutOff := elsewhere.Dilated(math.Sqrt2 * max(j.toolReach(), j.floor.Radius+1)).Intersection(beyond)
	cutOff = partsHolding(cutOff, elsewhere.Dilated(j.toolReach()))
	result.Missed = slices.Concat(
		j.missedAreas(cutOff, MissUnreachable),
		j.missedAreas(beyond.Without(cutOff), MissTooNarrow),
		j.missedAreas(scraps, MissNotWorthDetour))
	slices.SortStableFunc(result.Missed, func(a, b MissedArea) int { return cmp.Compare(b.Area, a.Area) })
}

// partsHolding is the connected parts of a mask that hold a pixel of another.
func partsHolding(m, other *raster.Mask) *raster.Mask {
	parts := m.Parts()
	chosen := make([]bool, len(parts.Area))
	for span := range m.Intersection(other).Spans() {
		chosen[parts.At(raster.Pixel{X: span.From, Y: span.Y})] = true
	}
	return parts.Mask(chosen)
}

// missedAreas outlines the parts of a mask, leaving out specks no larger than a square 0.1 m,
// or a quarter of the tool, wide.
func (j *job) missedAreas(m *raster.Mask, reason MissReason) []MissedArea {
	var areas []MissedArea
	grid, parts, side := j.request.Map, m.Parts(), min(j.toolReach()/2, j.pixels(0.1))
	for part, outline := range parts.Outlines(int(side*side+1e-6) + 1) {
		if outline != nil {
			area := float64(parts.Area[part]) * grid.Resolution * grid.Resolution
			areas = append(areas, MissedArea{area, project.Polygon(outline, grid.projection()), reason})
		}
	}
	return areas
}
