package treecover

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// cluster is a connected subgraph on its way to becoming a tree. It may hold cycles and repeated edges.
type cluster struct {
	parts  []part
	weight float64
	// anchor is one of its vertices. The depot algorithm keeps it at the one nearest to a depot.
	anchor int32
}

// part is a share of a cluster. Clusters merge by listing each other's parts, which copies no edges.
type part struct {
	owned []int32
	arcs  []arc
}

// arc is an index into Graph.To with the vertex that it leaves.
type arc struct {
	tail, index int32
}

// route is a path of the graph.
type route struct {
	arcs   []arc
	length float64
}

// appendPath appends the arcs by which a search came to v.
func appendPath(arcs []arc, s *shortest.Search, v int32) []arc {
	for step := s.Steps[v]; step.Parent != none; step = s.Steps[step.Parent] {
		arcs = append(arcs, arc{step.Parent, step.Arc})
	}
	return arcs
}

func routeTo(s *shortest.Search, v int32) route {
	return route{appendPath(nil, s, v), s.Distance[v]}
}

// absorb adds another cluster, and a route that joins the two.
func (c *cluster) absorb(other *cluster, by route) {
	c.parts = append(append(c.parts, other.parts...), part{arcs: by.arcs})
	c.weight += other.weight + by.length
}

// visit calls f at least once for each vertex.
func (c *cluster) visit(g Graph, f func(v int32)) {
	f(c.anchor)
	for _, p := range c.parts {
		for _, a := range p.arcs {
			f(a.tail)
			f(g.To[a.index])
		}
	}
}

// assemble reduces each cluster to a tree rooted at its anchor.
func assemble(g Graph, clusters []*cluster, peeler *peeler) Cover {
	cover := Cover{Trees: make([]Tree, len(clusters)), Owner: slices.Repeat([]int32{none}, g.order())}
	sets, marked := disjoint.NewSets(g.order()), make([]bool, g.order())
	var vertices []int32
	var branches []branch
	note := func(v int32) {
		if !marked[v] {
			marked[v], vertices = true, append(vertices, v)
		}
	}
	for index, c := range clusters {
		vertices = vertices[:0]
		note(c.anchor)
		for _, p := range c.parts {
			for _, v := range p.owned {
				cover.Owner[v] = int32(index)
			}
			for _, a := range p.arcs {
				if head := g.To[a.index]; sets.Unite(a.tail, head) {
					note(a.tail)
					note(head)
					peeler.add(a.tail, head, a.index)
				}
			}
		}
		for _, v := range vertices {
			marked[v] = false
			sets.Isolate(v)
		}
		// From here a mark says that a vertex leads to one that the tree owns. Branches that do not are dropped.
		branches = peeler.peel(branches[:0], vertices, c.anchor)
		tree := Tree{Root: c.anchor, Edges: make([]Edge, 0, len(branches)-1)}
		for _, b := range branches {
			if b.edge != none && (marked[b.vertex] || cover.Owner[b.vertex] == int32(index)) {
				marked[b.parent] = true
				tree.Edges = append(tree.Edges, Edge{b.parent, b.vertex})
				tree.Weight += g.Weight[b.edge]
			}
			marked[b.vertex] = false
		}
		slices.Reverse(tree.Edges)
		cover.Trees[index] = tree
	}
	return cover
}
