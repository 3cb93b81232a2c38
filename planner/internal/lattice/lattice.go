// Package lattice lays lanes over a real floor and turns them into a cell graph.
// Lengths are in pixels, but for the graph's weights.
package lattice

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Spec describes the floor to lay lanes over.
type Spec struct {
	Floor *floor.Floor
	// Reachable is whole parts of the standable floor, at least one. Entries holds a pixel of each.
	Reachable *raster.Mask
	Entries   []raster.Pixel
	// Wanted is the floor that the lattice is made for, and Pending the part of it that is still to be swept.
	// Pending decides only which vertices are required.
	Wanted, Pending *raster.Mask
	// Pitch is the greatest distance between lanes, one pixel or more.
	Pitch float64
	// Resolution is a pixel's side in metres.
	Resolution float64
	// Angle, if set, is the one direction of all rows, in radians from the map's x axis.
	Angle *float64
	// Fixed holds up to MostFixed parts of the floor with an angle of their own.
	Fixed []Fixed
	// Detour is the path, in pitches, that fetching a scrap beside the lanes is expected to add.
	Detour float64
}

// Lattice is a cell graph with the geometry of its vertices and edges.
// Every edge is clear, and all vertices on one part of the floor are connected.
type Lattice struct {
	Graph *cellgraph.Graph

	spec       Spec
	wantedArea int
	zoning     *zoning
	areas      []*area
	waypoints  []waypoint
	// whole lists those that are required when all the wanted floor is pending.
	whole       []int32
	territories *territories
	// bends holds the inner points of the routes that are not straight.
	bends map[pair]orb.LineString
}

// Build makes the lattice. It fails only if ctx ends.
func Build(ctx context.Context, spec Spec) (*Lattice, error) {
	l := &Lattice{spec: spec, wantedArea: spec.Wanted.Count(), bends: map[pair]orb.LineString{}}
	var unswept *raster.Mask
	parallel.Do(func() {
		l.zoning, l.areas = fitAreas(&spec)
		unswept = l.placeWaypoints(ctx)
	}, func() { l.territories = newTerritories(spec.Reachable) })
	k := newLinker(l)
	parallel.Do(func() { l.territories.claim(ctx, l.waypoints, 0) }, func() { k.linkLanes(ctx) })
	for _, entry := range spec.Entries {
		if l.territories.holder(entry) >= 0 {
			continue
		}
		if w := l.leftoverAt(entry); l.pays(&w, unswept) {
			l.add(w, unswept)
		} else {
			l.waypoints = append(l.waypoints, w)
		}
		l.territories.claim(ctx, l.waypoints, len(l.waypoints)-1)
	}
	edges := k.link(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	count := len(l.waypoints)
	l.Graph = &cellgraph.Graph{Col: make([]int32, count), Row: make([]int32, count), Required: make([]bool, count)}
	l.number()
	required := l.whole
	if spec.Pending.Count() < l.wantedArea {
		required, _ = l.required(spec.Pending)
		required = l.worthFetching(required, edges)
	}
	for _, v := range required {
		l.Graph.Required[v] = true
	}
	l.Graph.Link(edges)
	return l, nil
}

// collect joins, in order, what a function appends for each of some items. It spreads them over the cores.
func collect[I, O any](items []I, add func(list []O, item I) []O) []O {
	const batch = 256
	lists := make([][]O, (len(items)+batch-1)/batch)
	parallel.Each(len(lists), func(i int) {
		var list []O
		for _, item := range items[i*batch : min((i+1)*batch, len(items))] {
			list = add(list, item)
		}
		lists[i] = list
	})
	return slices.Concat(lists...)
}

func (l *Lattice) areaAt(p orb.Point) *area { return l.areas[l.zoning.areaAt(p)] }

// Axis is the unit vector along the rows at a point.
func (l *Lattice) Axis(p orb.Point) orb.Point { return orb.Point(l.areaAt(p).frame) }

// Enter gives the vertex nearest to a reachable pixel, and a clear way from the pixel's centre to it.
func (l *Lattice) Enter(p raster.Pixel) (int32, orb.LineString) {
	return l.territories.holder(p), l.spec.Floor.Tighten(l.wayHome(p))
}

// Follow extends a path along a walk.
func (l *Lattice) Follow(path orb.LineString, walk cellgraph.Walk) orb.LineString {
	for i, v := range walk {
		if i > 0 {
			bends := l.bends[pairOf(walk[i-1], v)]
			if walk[i-1] > v {
				bends = polyline.Reversed(bends)
			}
			path = polyline.Extend(path, bends...)
		}
		path = polyline.Extend(path, l.waypoints[v].at)
	}
	return path
}

// AppendFootprint appends the pixels that a visit to a vertex is expected to sweep. Spans may overhang the map's sides.
func (l *Lattice) AppendFootprint(spans []raster.Span, v int32) []raster.Span {
	return slices.AppendSeq(spans, l.footprint(&l.waypoints[v]).Spans(l.spec.Wanted.Height))
}
