package treecover

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// cluster is a connected subgraph on its way to becoming a tree. It may hold cycles and repeated edges.
type cluster struct {
	parts  []*part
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
	// home, if set, makes the part that search's path to from. Such paths are many, long and mostly shared, so they are not listed.
	home *shortest.Search
	from int32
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

// wayHome is routeTo for a search that will not change.
func wayHome(home *shortest.Search, v int32) route {
	return route{part{home: home, from: v}, home.Distance[v]}
}

// absorb adds another cluster, and a route that joins the two.
func (c *cluster) absorb(other *cluster, by route) {
	c.parts = append(append(c.parts, other.parts...), &by.part)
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
		for v := p.from; p.home != nil && v != none; v = p.home.Steps[v].Parent {
			if !yield(v) {
				return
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
	cover := Cover{Trees: make([]Tree, len(clusters)), Owner: bulk.Filled[int32](g.order(), none)}
	sets, marked := disjoint.NewSets(g.order()), bulk.Make[bool](g.order())
	var vertices []int32
	var branches []branch
	note := func(v int32) {
		if !marked[v] {
			marked[v], vertices = true, append(vertices, v)
		}
	}
	join := func(tail, head, index int32) {
		if sets.Unite(tail, head) {
			note(tail)
			note(head)
			peeler.add(tail, head, index)
		}
	}
	// homeward marks the vertices whose way home the tree in hand has.
	homeward := make([]bool, g.order())
	for index, c := range clusters {
		vertices = vertices[:0]
		note(c.anchor)
		for _, p := range c.parts {
			for _, v := range p.owned {
				cover.Owner[v] = int32(index)
			}
			for _, a := range p.arcs {
				join(a.tail, g.To[a.index], a.index)
			}
			for v := p.from; p.home != nil && !homeward[v] && p.home.Steps[v].Parent != none; v = p.home.Steps[v].Parent {
				homeward[v] = true
				join(p.home.Steps[v].Parent, v, p.home.Steps[v].Arc)
			}
		}
		for _, v := range vertices {
			marked[v], homeward[v] = false, false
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
