package roadmap

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// WayFrom is a taut, clear path from a place to the field's origin, or nil if there is none.
func (f *Field) WayFrom(start Place) orb.LineString {
	m := f.roadmap
	if m.floor.Clear(start.Point, f.origin.Point) {
		return polyline.Extend(nil, start.Point, f.origin.Point)
	}
	if math.IsInf(float64(f.lengths[start.node]), 1) {
		return nil
	}
	way, at := orb.LineString{start.Point, start.pixel.Centre()}, start.pixel
	for node := start.node; node != f.origin.node; {
		node = slices.MinFunc(m.roads[node], func(a, b road) int {
			return cmp.Compare(a.length+f.lengths[a.to], b.length+f.lengths[b.to])
		}).to
		if node != f.origin.node {
			way, at = m.extend(way, at, m.hubs[node]), m.hubs[node]
		}
	}
	return m.floor.Tighten(polyline.Extend(m.extend(way, at, f.origin.pixel), f.origin.Point))
}

// extend leads a way on from one pixel to another, of the same node or of one that a road leads to.
func (m *Roadmap) extend(way orb.LineString, from, to raster.Pixel) orb.LineString {
	if m.floor.Clear(from.Centre(), to.Centre()) {
		return polyline.Extend(way, to.Centre())
	}
	// Two tiles each way hold both nodes, and any between them.
	low, width := raster.Pixel{X: min(from.X, to.X) / m.side * m.side, Y: min(from.Y, to.Y) / m.side * m.side}, 2*m.side
	index := func(p raster.Pixel) int { return (p.Y-low.Y)*width + p.X - low.X }
	// cameBy is 1 more than the index of the step that led to a pixel.
	cameBy := make([]uint8, width*width)
	cameBy[index(to)] = 1
	for queue := []raster.Pixel{to}; cameBy[index(from)] == 0; queue = queue[1:] {
		for i, step := range raster.Steps {
			p := queue[0].Add(step)
			if uint(p.X-low.X) < uint(width) && uint(p.Y-low.Y) < uint(width) && cameBy[index(p)] == 0 && m.floor.Reachable.Has(p) {
				cameBy[index(p)], queue = uint8(i+1), append(queue, p)
			}
		}
	}
	for from != to {
		from = from.Add(raster.Steps[(cameBy[index(from)]+1)%4])
		way = polyline.Extend(way, from.Centre())
	}
	return way
}
