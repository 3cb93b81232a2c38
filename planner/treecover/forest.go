package treecover

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// forest is a minimum spanning forest of some terminals under the graph's distances, ready to be cut into pieces.
// Its arrays are indexed by vertex and reused from one set of terminals to the next.
type forest struct {
	graph   Graph
	spanner *shortest.Spanner
	peeler  *peeler
	links   []shortest.Link
	// branches holds one entry a terminal, children before their parents.
	branches []branch
	// below is scratch for sums over subtrees. It is all zero between uses.
	below []float64
	// slot and next are scratch for cutting, and listed holds the branches of the last cut's pieces.
	slot, next []int32
	listed     []branch
}

func newForest(g Graph) *forest {
	return &forest{
		graph:   g,
		spanner: shortest.NewSpanner(shortest.New(g.First, g.To, g.Weight)),
		peeler:  newPeeler(g.order()),
		below:   bulk.Make[float64](g.order()),
		slot:    bulk.Make[int32](g.order()),
	}
}

// reserve makes room for so many terminals.
func (f *forest) reserve(terminals int) {
	f.spanner.Reserve(terminals)
	if terminals > cap(f.next) {
		f.branches, f.listed, f.next = bulk.Empty[branch](terminals), bulk.Empty[branch](terminals), bulk.Empty[int32](terminals)
	}
	f.branches = f.branches[:0]
}

// span makes this the forest of the terminals whose links are no longer than limit.
func (f *forest) span(terminals []int32, limit float64) {
	f.reserve(len(terminals))
	f.links = f.spanner.Span(terminals, nil, limit)
	for i, link := range f.links {
		a, b := f.spanner.Ends(link)
		f.peeler.add(a, b, int32(i))
	}
	f.branches = f.peeler.peel(f.branches, terminals, none)
}

// keepShortest drops all but the count shortest links.
func (f *forest) keepShortest(count int) {
	for i, b := range f.branches {
		if int(b.edge) >= count {
			f.branches[i] = branch{b.vertex, none, none}
		}
	}
}

// treeWeights gives the weight of each tree that the count shortest links form.
func (f *forest) treeWeights(count int) (weights []float64) {
	for _, b := range f.branches {
		if b.edge == none || int(b.edge) >= count {
			weights = append(weights, f.below[b.vertex])
		} else {
			f.below[b.parent] += f.below[b.vertex] + f.links[b.edge].Length
		}
		f.below[b.vertex] = 0
	}
	return weights
}

// piece is a subtree of a forest. It owns the vertices of its branches, which are listed children first.
// The parent at its top may belong to another piece.
type piece struct {
	branches []branch
	weight   float64
}

// cut divides each tree into edge-disjoint pieces. It cuts as soon as a piece weighs threshold, so that each weighs
// from threshold to twice that, but for one lighter remainder a tree. No link may be longer than half the threshold.
func (f *forest) cut(threshold float64) []piece {
	// A bundle is the uncut part of a subtree: a circular list of branches, named by its last.
	next, bundleAt := f.next[:len(f.branches)], f.slot
	join := func(front, back int32) int32 {
		if front != none {
			next[front], next[back] = next[back], next[front]
		}
		return back
	}
	var pieces []piece
	listed := f.listed[:0]
	emit := func(last int32, weight float64) {
		from := len(listed)
		for i := next[last]; i != last; i = next[i] {
			listed = append(listed, f.branches[i])
		}
		listed = append(listed, f.branches[last])
		pieces = append(pieces, piece{slices.Clip(listed[from:]), weight})
	}
	for _, b := range f.branches {
		bundleAt[b.vertex] = none
	}
	for i, b := range f.branches {
		next[i] = int32(i)
		bundle, weight := join(bundleAt[b.vertex], int32(i)), f.below[b.vertex]
		f.below[b.vertex] = 0
		if b.edge == none {
			emit(bundle, weight)
			continue
		}
		if weight += f.links[b.edge].Length; weight < threshold {
			bundle, weight = join(bundleAt[b.parent], bundle), weight+f.below[b.parent]
			bundleAt[b.parent], f.below[b.parent] = none, 0
		}
		if weight >= threshold {
			emit(bundle, weight)
		} else {
			bundleAt[b.parent], f.below[b.parent] = bundle, weight
		}
	}
	return pieces
}

// halve removes the link of a piece that leaves the heavier part lightest. The piece must own two vertices or more.
func (f *forest) halve(whole piece) (lower, upper piece) {
	// The last branch either is the root or hangs from the top, and then must not be all that the piece has there.
	last := len(whole.branches) - 1
	top, hanging := whole.branches[last].parent, 0
	best := none
	for i, b := range whole.branches {
		weight := f.below[b.vertex]
		f.below[b.vertex] = 0
		if b.edge == none {
			continue
		}
		if b.parent == top {
			hanging++
		} else {
			f.below[b.parent] += weight + f.links[b.edge].Length
		}
		rest := max(0, whole.weight-weight-f.links[b.edge].Length)
		if (i < last || hanging > 1) && (best == none || max(weight, rest) < max(lower.weight, upper.weight)) {
			best, lower.weight, upper.weight = i, weight, rest
		}
	}
	const isUpper, isLower = 0, 1
	side := f.slot
	if top != none {
		side[top] = isUpper
	}
	for i, b := range slices.Backward(whole.branches) {
		switch {
		case i == best:
			side[b.vertex] = isLower
		case b.edge == none:
			side[b.vertex] = isUpper
		default:
			side[b.vertex] = side[b.parent]
		}
	}
	for i, b := range whole.branches {
		switch {
		case i == best:
			lower.branches = append(lower.branches, branch{b.vertex, none, none})
		case side[b.vertex] == isLower:
			lower.branches = append(lower.branches, b)
		default:
			upper.branches = append(upper.branches, b)
		}
	}
	return lower, upper
}

// expand turns a piece's links into paths of the graph.
func (f *forest) expand(p piece) *cluster {
	paths := &part{owned: make([]int32, len(p.branches)), arcs: make([]arc, 0, len(p.branches)*9/8)}
	for i, b := range p.branches {
		paths.owned[i] = b.vertex
		if b.edge == none {
			continue
		}
		link := f.links[b.edge]
		a, head := arc{link.Tail, link.Arc}, f.graph.To[link.Arc]
		if min(a.tail, head) == min(b.vertex, b.parent) && max(a.tail, head) == max(b.vertex, b.parent) {
			paths.arcs = append(paths.arcs, a)
		} else {
			paths.cross(f.graph, f.spanner.Search, a)
		}
	}
	if top := p.branches[len(p.branches)-1].parent; top != none {
		paths.passed = append(paths.passed, top)
	}
	return &cluster{parts: []*part{paths}, weight: p.weight, anchor: paths.owned[0]}
}
