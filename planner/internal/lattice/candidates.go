package lattice

import (
	"context"
	"maps"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// crossing is two pixels side by side, in the territories of a pair's lower and higher waypoint.
type crossing struct {
	at [2]raster.Pixel
	// length is that of the straight ways from there to the waypoints.
	length float64
}

// candidates are routes between waypoints whose territories touch, and straight ways from those
// off the lattice to the waypoints of the cells around. They are in no particular order.
func (k *linker) candidates(ctx context.Context) []link {
	var borders map[pair]crossing
	var near []pair
	parallel.Do(func() { near = slices.Collect(k.nearPairs) }, func() { borders = k.borders(ctx) })
	pairs := slices.Collect(maps.Keys(borders))
	for _, ends := range near {
		if _, touch := borders[ends]; !touch {
			pairs = append(pairs, ends)
		}
	}
	return collect(pairs, func(links []link, ends pair) []link {
		if ctx.Err() != nil {
			return nil
		}
		if a, b := k.waypoints[ends[0]].at, k.waypoints[ends[1]].at; k.spec.Floor.Clear(a, b) {
			return append(links, newLink(ends, orb.LineString{a, b}))
		}
		if c, touch := borders[ends]; touch {
			route := append(polyline.Reversed(k.wayFrom(c.at[0], ends[0])), k.wayFrom(c.at[1], ends[1])...)
			return append(links, newLink(ends, k.spec.Floor.Tighten(route)))
		}
		return links
	})
}

// nearPairs yields, once each, the waypoints off the lattice with those near them in the cells around.
func (k *linker) nearPairs(yield func(pair) bool) {
	type place struct {
		area *area
		cell cell
	}
	offLattice := map[place][]int32{}
	for v, w := range k.waypoints {
		if w.kind == centred {
			continue
		}
		for around := range 9 {
			c := w.cell.Add(cell{X: around%3 - 1, Y: around/3 - 1})
			for _, other := range append(slices.Clip(offLattice[place{w.area, c}]), w.area.centredAt(c)) {
				if other >= 0 && planar.Distance(w.at, k.waypoints[other].at) < 1.6*k.spec.Pitch && !yield(pairOf(int32(v), other)) {
					return
				}
			}
		}
		own := place{w.area, w.cell}
		offLattice[own] = append(offLattice[own], int32(v))
	}
}

// wayFrom leads to a waypoint from a pixel of its territory, or from its foothold if another waypoint holds that.
func (k *linker) wayFrom(p raster.Pixel, v int32) orb.LineString {
	if k.territories.holder(p) != v {
		return orb.LineString{p.Centre(), k.waypoints[v].at}
	}
	return k.wayHome(p)
}

// borders finds, for waypoints whose territories touch and that may need an edge, the first of the shortest crossings.
func (k *linker) borders(ctx context.Context) map[pair]crossing {
	t, part := k.territories, make([]int32, len(k.waypoints))
	for v := range part {
		part[v] = k.connected.Find(int32(v))
	}
	keep := func(crossings map[pair]crossing, ends pair, c crossing) {
		if old, known := crossings[ends]; !known || c.length < old.length {
			crossings[ends] = c
		}
	}
	offer := func(crossings map[pair]crossing, a, b int32, p, q raster.Pixel) {
		if a > b {
			a, b, p, q = b, a, q, p
		}
		if isInside := k.inner[a] && k.inner[b] && part[a] == part[b]; !isInside && !k.linked(pair{a, b}) {
			length := planar.Distance(k.waypoints[a].at, p.Centre()) + planar.Distance(k.waypoints[b].at, q.Centre())
			keep(crossings, pair{a, b}, crossing{[2]raster.Pixel{p, q}, length})
		}
	}
	// Each band of rows files its own under its first.
	bands := make([]map[pair]crossing, k.spec.Reachable.Height)
	k.spec.Reachable.InBands(func(first, end int) {
		if ctx.Err() != nil {
			return
		}
		crossings := map[pair]crossing{}
		for span := range k.spec.Reachable.SpansIn(first, end) {
			at := t.index(raster.Pixel{X: span.From, Y: span.Y})
			for x := span.From; x < span.To; x, at = x+1, at+1 {
				p, a := raster.Pixel{X: x, Y: span.Y}, holderOf(t.claims[at])
				if b := holderOf(t.claims[at+1]); b != a && b >= 0 {
					offer(crossings, a, b, p, raster.Pixel{X: x + 1, Y: span.Y})
				}
				if b := holderOf(t.claims[at+t.width]); b != a && b >= 0 {
					offer(crossings, a, b, p, raster.Pixel{X: x, Y: span.Y + 1})
				}
			}
		}
		bands[first] = crossings
	})
	all := map[pair]crossing{}
	for _, crossings := range bands {
		for ends, c := range crossings {
			keep(all, ends, c)
		}
	}
	for v, w := range k.waypoints {
		if holder := t.holder(w.foothold); holder >= 0 && holder != int32(v) {
			offer(all, int32(v), holder, w.foothold, w.foothold)
		}
	}
	return all
}
