package lattice

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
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

// link joins centred waypoints along the lanes, and then adds edges beside the walls, shortest first.
func (l *Lattice) link(ctx context.Context) []cellgraph.Edge {
	count := len(l.waypoints)
	k := &linker{Lattice: l, neighbours: make([][]neighbour, count), connected: disjoint.NewSets(count), inner: make([]bool, count)}
	for v := 0; v < count && l.waypoints[v].kind == centred && ctx.Err() == nil; v++ {
		w := &l.waypoints[v]
		for _, step := range raster.Steps[:2] {
			if next := w.area.centredAt(w.cell.Add(step)); next >= 0 && l.spec.Floor.Clear(w.at, l.waypoints[next].at) {
				k.add(newLink(pair{int32(v), next}, orb.LineString{w.at, l.waypoints[next].at}))
			}
		}
		k.inner[v] = len(k.neighbours[v]) == 4
	}

	links := k.candidates(ctx)
	slices.SortFunc(links, func(a, b link) int {
		return cmp.Or(cmp.Compare(a.length, b.length), slices.Compare(a.ends[:], b.ends[:]))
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

// candidates are routes between waypoints whose territories touch, and straight ways from those
// off the lattice to the waypoints of the cells around.
func (k *linker) candidates(ctx context.Context) []link {
	var links []link
	offered := map[pair]bool{}
	offerStraight := func(ends pair) bool {
		a, b := k.waypoints[ends[0]].at, k.waypoints[ends[1]].at
		if !offered[ends] && k.spec.Floor.Clear(a, b) {
			links, offered[ends] = append(links, newLink(ends, orb.LineString{a, b})), true
		}
		return offered[ends]
	}

	type place struct {
		area *area
		cell cell
	}
	offLattice := map[place][]int32{}
	for v, w := range k.waypoints {
		if w.kind == centred || ctx.Err() != nil {
			continue
		}
		for around := range 9 {
			c := w.cell.Add(cell{X: around%3 - 1, Y: around/3 - 1})
			for _, other := range append(slices.Clip(offLattice[place{w.area, c}]), w.area.centredAt(c)) {
				if other >= 0 && planar.Distance(w.at, k.waypoints[other].at) < 1.6*k.spec.Pitch {
					offerStraight(pairOf(int32(v), other))
				}
			}
		}
		own := place{w.area, w.cell}
		offLattice[own] = append(offLattice[own], int32(v))
	}

	for ends, at := range k.borders(ctx) {
		if ctx.Err() == nil && !offerStraight(ends) {
			route := append(polyline.Reversed(k.wayFrom(at[0], ends[0])), k.wayFrom(at[1], ends[1])...)
			links = append(links, newLink(ends, k.spec.Floor.Tighten(route)))
		}
	}
	return links
}

// wayFrom leads to a waypoint from a pixel of its territory, or from its foothold if another waypoint holds that.
func (k *linker) wayFrom(p raster.Pixel, v int32) orb.LineString {
	if k.territories.holder(p) != v {
		return orb.LineString{p.Centre(), k.waypoints[v].at}
	}
	return k.wayHome(p)
}

// borders finds, for waypoints whose territories touch and that may need an edge, the two pixels at which to cross.
func (k *linker) borders(ctx context.Context) map[pair][2]raster.Pixel {
	crossings := map[pair][2]raster.Pixel{}
	length := func(ends pair, at [2]raster.Pixel) float64 {
		return planar.Distance(k.waypoints[ends[0]].at, at[0].Centre()) + planar.Distance(k.waypoints[ends[1]].at, at[1].Centre())
	}
	offer := func(a, b int32, p, q raster.Pixel) {
		if a > b {
			a, b, p, q = b, a, q, p
		}
		ends, at := pair{a, b}, [2]raster.Pixel{p, q}
		if k.inner[a] && k.inner[b] && k.connected.Find(a) == k.connected.Find(b) || k.linked(ends) {
			return
		}
		if old, known := crossings[ends]; !known || length(ends, at) < length(ends, old) {
			crossings[ends] = at
		}
	}
	for span := range k.spec.Reachable.Spans() {
		if ctx.Err() != nil {
			break
		}
		t := k.territories
		at := t.index(raster.Pixel{X: span.From, Y: span.Y})
		for x := span.From; x < span.To; x, at = x+1, at+1 {
			p, a := raster.Pixel{X: x, Y: span.Y}, holderOf(t.claims[at])
			if b := holderOf(t.claims[at+1]); b != a && b >= 0 {
				offer(a, b, p, raster.Pixel{X: x + 1, Y: span.Y})
			}
			if b := holderOf(t.claims[at+t.width]); b != a && b >= 0 {
				offer(a, b, p, raster.Pixel{X: x, Y: span.Y + 1})
			}
		}
	}
	for v, w := range k.waypoints {
		if holder := k.territories.holder(w.foothold); holder >= 0 && holder != int32(v) {
			offer(int32(v), holder, w.foothold, w.foothold)
		}
	}
	return crossings
}
