package lattice

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

const (
	// maxDegree is passed only by an edge that two parts of the graph have no other way to replace.
	maxDegree = 8
	// An extra edge is added where the way round is this many times as long. Between centred
	// waypoints that rules out diagonals, which leave triangles unswept.
	centredDetour, wallDetour = 1.5, 1.15
	// leastWeight, in pixels, keeps the edge between waypoints that all but coincide positive.
	leastWeight = 0.01
)

// pair is two waypoints, the lower first.
type pair [2]int32

func pairOf(a, b int32) pair { return pair{min(a, b), max(a, b)} }

// link is a possible edge and its route, from the lower waypoint to the higher.
type link struct {
	ends   pair
	route  orb.LineString
	length float64
}

type neighbour struct {
	waypoint int32
	length   float64
}

// linker chooses the edges.
type linker struct {
	*Lattice
	edges      []cellgraph.Edge
	neighbours [][]neighbour
	connected  disjoint.Sets
	// inner marks the centred waypoints that have all four of their lanes.
	inner []bool
}

// newLinker leaves room for a further waypoint at each entry.
func newLinker(l *Lattice) *linker {
	const usualDegree = 4
	count := len(l.waypoints) + len(l.spec.Entries)
	k := &linker{Lattice: l, neighbours: make([][]neighbour, count), connected: disjoint.NewSets(count), inner: make([]bool, count)}
	room := make([]neighbour, usualDegree*count)
	for v := range k.neighbours {
		k.neighbours[v] = room[usualDegree*v:][:0:usualDegree]
	}
	k.edges = make([]cellgraph.Edge, 0, count*5/2)
	return k
}

// linkLanes joins the centred waypoints along the lanes. It needs no territories.
func (k *linker) linkLanes(ctx context.Context) {
	for v := 0; v < len(k.waypoints) && k.waypoints[v].kind == centred && ctx.Err() == nil; v++ {
		w := &k.waypoints[v]
		for _, step := range raster.Steps[:2] {
			if next := w.area.centredAt(w.cell.Add(step)); next >= 0 && k.spec.Floor.Clear(w.at, k.waypoints[next].at) {
				k.add(newLink(pair{int32(v), next}, orb.LineString{w.at, k.waypoints[next].at}))
			}
		}
		k.inner[v] = len(k.neighbours[v]) == 4
	}
}

// link adds the edges beside the walls, shortest first, and gives all.
func (k *linker) link(ctx context.Context) []cellgraph.Edge {
	links := k.candidates(ctx)
	slices.SortFunc(links, func(a, b link) int {
		if a.length != b.length {
			return cmp.Compare(a.length, b.length)
		}
		return slices.Compare(a.ends[:], b.ends[:])
	})
	for _, needed := range []func(link) bool{k.continuesLane, k.savesDetour, k.joinsParts} {
		for _, candidate := range links {
			if ctx.Err() == nil && !k.linked(candidate.ends) && needed(candidate) {
				k.add(candidate)
			}
		}
	}
	return k.edges
}

func newLink(ends pair, route orb.LineString) link { return link{ends, route, planar.Length(route)} }

func (k *linker) add(e link) {
	a, b, last := e.ends[0], e.ends[1], len(e.route)-1
	k.edges = append(k.edges, cellgraph.Edge{
		A: a, B: b, Weight: max(k.spec.Floor.Cost(e.route), leastWeight) * k.spec.Resolution,
		FromA: k.heading(e.route[0], e.route[1]), FromB: k.heading(e.route[last], e.route[last-1]),
	})
	if last > 1 {
		k.bends[e.ends] = e.route[1:last]
	}
	k.neighbours[a] = append(k.neighbours[a], neighbour{b, e.length})
	k.neighbours[b] = append(k.neighbours[b], neighbour{a, e.length})
	k.connected.Unite(a, b)
}

func (l *Lattice) heading(from, to orb.Point) cellgraph.Heading {
	direction := l.areas[0].frame.toLattice(orb.Point{to[0] - from[0], to[1] - from[1]})
	return cellgraph.HeadingOf(direction[0], direction[1])
}

func (k *linker) linked(ends pair) bool {
	return slices.ContainsFunc(k.neighbours[ends[0]], func(n neighbour) bool { return n.waypoint == ends[1] })
}

func (k *linker) hasRoom(ends pair) bool {
	return max(len(k.neighbours[ends[0]]), len(k.neighbours[ends[1]])) < maxDegree
}

// continuesLane accepts a fairly direct edge between cells that share a side.
func (k *linker) continuesLane(e link) bool {
	a, b := &k.waypoints[e.ends[0]], &k.waypoints[e.ends[1]]
	return a.area == b.area && a.kind != leftover && b.kind != leftover && k.hasRoom(e.ends) && e.length < 1.5*k.spec.Pitch &&
		planar.DistanceSquared(a.cell.Centre(), b.cell.Centre()) == 1
}

func (k *linker) savesDetour(e link) bool {
	detour := wallDetour
	if a, b := &k.waypoints[e.ends[0]], &k.waypoints[e.ends[1]]; b.kind == centred && a.area == b.area {
		detour = centredDetour
	}
	const hops = 4
	return k.hasRoom(e.ends) && !k.within(e.ends[0], e.ends[1], detour*e.length, hops)
}

func (k *linker) joinsParts(e link) bool {
	return k.connected.Find(e.ends[0]) != k.connected.Find(e.ends[1])
}

// within says whether the edges so far lead from one waypoint to another within a length and a number of hops.
func (k *linker) within(from, to int32, length float64, hops int) bool {
	if planar.Distance(k.waypoints[from].at, k.waypoints[to].at) > length {
		return false
	}
	return from == to || hops > 0 && slices.ContainsFunc(k.neighbours[from], func(n neighbour) bool {
		return k.within(n.waypoint, to, length-n.length, hops-1)
	})
}
