package treecover

import (
	"cmp"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// matcher finds a maximum matching between clusters and the depots within a radius of them.
// Listing those pairs would cost a search a depot and round, so it searches only for the pairs it needs.
type matcher struct {
	graph  Graph
	depots []int32
	// trees holds what each depot has been given so far.
	trees []*cluster
	// firstAt and nextAt list the depots that stand on each vertex.
	firstAt, nextAt []int32
	home, search    *shortest.Search
	// explored is each vertex's distance from the clusters that have been searched from, and undo is its history.
	// A search that comes to a vertex by a longer way can find no new depot beyond it.
	explored []float64
	undo     []exploration
	inside   []bool

	// The rest describes the round in progress.
	clusters []*cluster
	radius   float64
	// clusterOf and depotOf are the matching. routes holds the ways that are known already.
	clusterOf, depotOf []int32
	routes             []*route
	// foundBy is the cluster from which a search came to each depot.
	foundBy []int32
}

type exploration struct {
	vertex   int32
	distance float64
}

// neighbourShare limits the way from a cluster's nearest depot on to another one, as a share of the way so far.
// It saves robots that are docked together from each searching the whole graph for the same path.
const neighbourShare = 0.25

func newMatcher(g Graph, depots []int32, trees []*cluster, home, search *shortest.Search) *matcher {
	m := &matcher{
		graph: g, depots: depots, trees: trees, home: home, search: search,
		firstAt: slices.Repeat([]int32{none}, g.order()), nextAt: make([]int32, len(depots)),
		explored: slices.Repeat([]float64{math.Inf(1)}, g.order()), inside: make([]bool, g.order()),
	}
	for depot, v := range slices.Backward(depots) {
		m.nextAt[depot], m.firstAt[v] = m.firstAt[v], int32(depot)
	}
	return m
}

// assign adds the clusters of a maximum matching to their depots' trees, and returns the others, heaviest first.
func (m *matcher) assign(clusters []*cluster, radius float64) (unmatched []*cluster) {
	if len(clusters) == 0 {
		return nil
	}
	slices.SortStableFunc(clusters, func(a, b *cluster) int { return cmp.Compare(b.weight, a.weight) })
	m.match(clusters, radius)
	for i, c := range clusters {
		switch depot := m.depotOf[i]; {
		case depot == none:
			unmatched = append(unmatched, c)
		case m.routes[i] != nil:
			m.trees[depot].absorb(c, *m.routes[i])
		default:
			m.trees[depot].absorb(c, m.shortestRoute(c, m.depots[depot]))
		}
	}
	return unmatched
}

func (m *matcher) match(clusters []*cluster, radius float64) {
	m.clusters, m.radius = clusters, radius
	m.clusterOf, m.foundBy = slices.Repeat([]int32{none}, len(m.depots)), slices.Repeat([]int32{none}, len(m.depots))
	m.depotOf, m.routes = slices.Repeat([]int32{none}, len(clusters)), make([]*route, len(clusters))
	free := len(m.depots)
	for _, try := range []func(int32) bool{m.takeNearest, m.augment} {
		for i := range int32(len(clusters)) {
			if free > 0 && m.depotOf[i] == none && try(i) {
				free--
			}
		}
	}
	m.forget(0)
}

// takeNearest matches a cluster with its nearest depot, or with one close by that.
func (m *matcher) takeNearest(i int32) bool {
	anchor := m.clusters[i].anchor
	distance := m.home.Distance[anchor]
	m.search.Reset()
	m.search.Seed(m.home.Steps[anchor].Seed, 0)
	for v := m.search.Next(); v != none; v = m.search.Next() {
		if depot := m.freeAt(v); depot != none {
			m.clusterOf[depot], m.depotOf[i] = i, depot
			way := routeTo(m.search, v)
			m.routes[i] = &route{appendPath(way.arcs, m.home, anchor), way.length + distance}
			return true
		}
		m.search.Expand(v, min(neighbourShare*distance, m.radius-distance))
	}
	return false
}

// augment matches one more cluster along an alternating path. A search that fails leaves its marks for the rest of
// the round, because no later path can pass through what it reached.
func (m *matcher) augment(start int32) bool {
	checkpoint := len(m.undo)
	queue := []int32{start}
	for next := 0; next < len(queue); next++ {
		depot := m.explore(queue[next], &queue)
		if depot == none {
			continue
		}
		passed := make([]int32, 0, len(queue))
		for _, i := range queue[1:] {
			passed = append(passed, m.depotOf[i])
		}
		way := routeTo(m.search, m.depots[depot])
		for i, known := queue[next], &way; ; i, known = m.foundBy[depot], nil {
			m.clusterOf[depot], m.routes[i] = i, known
			if depot, m.depotOf[i] = m.depotOf[i], depot; depot == none {
				break
			}
		}
		for _, depot := range passed {
			m.foundBy[depot] = none
		}
		m.forget(checkpoint)
		return true
	}
	return false
}

// explore gives the nearest free depot within the radius of a cluster, or none.
// It queues the clusters of the matched depots that it comes across.
func (m *matcher) explore(i int32, queue *[]int32) int32 {
	useful := func(v int32, distance float64) bool {
		return distance < m.explored[v] && distance+m.home.Distance[v] <= m.radius
	}
	m.search.Reset()
	m.clusters[i].visit(m.graph, func(v int32) {
		if useful(v, 0) {
			m.search.Seed(v, 0)
		}
	})
	for v := m.search.Next(); v != none; v = m.search.Next() {
		if !useful(v, m.search.Distance[v]) {
			continue
		}
		if depot := m.freeAt(v); depot != none {
			return depot
		}
		for depot := m.firstAt[v]; depot != none; depot = m.nextAt[depot] {
			if m.foundBy[depot] == none {
				m.foundBy[depot], *queue = i, append(*queue, m.clusterOf[depot])
			}
		}
		m.undo = append(m.undo, exploration{v, m.explored[v]})
		m.explored[v] = m.search.Distance[v]
		m.search.Expand(v, m.radius)
	}
	return none
}

func (m *matcher) forget(checkpoint int) {
	for _, e := range slices.Backward(m.undo[checkpoint:]) {
		m.explored[e.vertex] = e.distance
	}
	m.undo = m.undo[:checkpoint]
}

// freeAt gives the unmatched depot on a vertex that has the lightest tree, or none.
func (m *matcher) freeAt(v int32) int32 {
	best := int32(none)
	for depot := m.firstAt[v]; depot != none; depot = m.nextAt[depot] {
		if m.clusterOf[depot] == none && (best == none || m.trees[depot].weight < m.trees[best].weight) {
			best = depot
		}
	}
	return best
}

// lightestAt gives the depot on a vertex that has the lightest tree.
func (m *matcher) lightestAt(v int32) int32 {
	best := m.firstAt[v]
	for depot := best; depot != none; depot = m.nextAt[depot] {
		if m.trees[depot].weight < m.trees[best].weight {
			best = depot
		}
	}
	return best
}

func (m *matcher) shortestRoute(c *cluster, from int32) route {
	c.visit(m.graph, func(v int32) { m.inside[v] = true })
	defer c.visit(m.graph, func(v int32) { m.inside[v] = false })
	m.search.Reset()
	m.search.Seed(from, 0)
	v := m.search.Next()
	for ; !m.inside[v]; v = m.search.Next() {
		m.search.Expand(v, math.Inf(1))
	}
	return routeTo(m.search, v)
}
