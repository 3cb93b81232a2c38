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
	// landings holds the shortest way that is known from each of some sites, by rising site.
	landings []landing
}

// part is a share of a cluster. Clusters merge by listing each other's parts, which copies no edges.
type part struct {
	// owned and passed hold between them both ends of every arc.
	owned, passed []int32
	arcs          []arc
}

// arc is an index into Graph.To with the vertex that it leaves.
type arc struct {
	tail, index int32
}

// route is a path of the graph.
type route struct {
	part
	length float64
}

// follow adds the path by which a search came to v.
func (p *part) follow(s *shortest.Search, v int32) {
	p.passed = append(p.passed, v)
	for step := s.Steps[v]; step.Parent != none; step = s.Steps[step.Parent] {
		p.arcs, p.passed = append(p.arcs, arc{step.Parent, step.Arc}), append(p.passed, step.Parent)
	}
}

// cross adds an arc, and the paths by which a search came to its ends.
func (p *part) cross(g Graph, s *shortest.Search, a arc) {
	p.arcs = append(p.arcs, a)
	p.follow(s, a.tail)
	p.follow(s, g.To[a.index])
}

func routeTo(s *shortest.Search, v int32) route {
	r := route{length: s.Distance[v]}
	r.follow(s, v)
	return r
}

// absorb adds another cluster, and a route that joins the two.
func (c *cluster) absorb(other *cluster, by route) {
	c.parts = append(append(c.parts, other.parts...), by.part)
	c.weight += other.weight + by.length
}

// vertices yields each vertex at least once.
func (c *cluster) vertices(yield func(v int32) bool) {
	for _, p := range c.parts {
		for _, list := range [2][]int32{p.owned, p.passed} {
			for _, v := range list {
				if !yield(v) {
					return
				}
			}
		}
	}
}

// nearest is the vertex that a search has come to soonest.
func (c *cluster) nearest(s *shortest.Search) int32 {
	best, least := c.anchor, s.Distance[c.anchor]
	for v := range c.vertices {
		if s.Distance[v] < least {
			best, least = v, s.Distance[v]
		}
	}
	return best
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
