package treecover

import (
	"cmp"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// matcher finds a maximum matching between clusters and the depots within a radius of them.
// Listing all such pairs would cost a search a depot and round. It starts from the pairs that are known anyway,
// and looks for more only from the depots that could lengthen the matching, in one search for all of them.
type matcher struct {
	graph  Graph
	depots []int32
	// trees holds what each depot has been given so far.
	trees []*cluster
	// depotsAt lists the depots that stand on a vertex, and hasDepot marks those vertices.
	depotsAt     map[int32][]int32
	hasDepot     []bool
	home, search *shortest.Search
	inside       []bool

	// The rest describes the round in progress.
	clusters []*cluster
	radius   float64
	// near lists, for each cluster, the depots that are known to be within the radius.
	near [][]pairing
	// clusterOf and depotOf are the matching. routes holds the ways that are known already.
	clusterOf, depotOf []int32
	routes             []*route
	size               int
}

// pairing is a depot, with at least its distance from a cluster.
type pairing struct {
	depot    int32
	distance float64
}

// neighbourShare limits the way from a cluster's nearest depot on to another one, as a share of the way so far.
// It saves robots that are docked together from each searching the whole graph for the same path.
const neighbourShare = 0.25

func newMatcher(g Graph, depots []int32, trees []*cluster, home, search *shortest.Search) *matcher {
	m := &matcher{
		graph: g, depots: depots, trees: trees, home: home, search: search,
		depotsAt: map[int32][]int32{}, hasDepot: make([]bool, g.order()), inside: make([]bool, g.order()),
	}
	for depot, v := range depots {
		m.depotsAt[v], m.hasDepot[v] = append(m.depotsAt[v], int32(depot)), true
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
	m.clusters, m.radius, m.size = clusters, radius, 0
	m.clusterOf, m.depotOf = slices.Repeat([]int32{none}, len(m.depots)), slices.Repeat([]int32{none}, len(clusters))
	m.near, m.routes = make([][]pairing, len(clusters)), make([]*route, len(clusters))
	most := min(len(clusters), len(m.depots))
	for i := 0; i < len(clusters) && m.size < most; i++ {
		m.takeNearest(int32(i))
	}
	if m.size == most {
		return
	}
	for i := range clusters {
		m.learnPairs(i, m.home)
	}
	for m.augment(); m.size < most && m.discover(); {
	}
}

// takeNearest matches a cluster with its nearest depot, or with one close by that.
func (m *matcher) takeNearest(i int32) {
	anchor := m.clusters[i].anchor
	distance := m.home.Distance[anchor]
	m.search.Reset()
	m.search.Seed(m.home.Steps[anchor].Seed, 0)
	for v := m.search.Next(); v != none; v = m.search.Next() {
		if depot := m.lightestAt(v, func(depot int32) bool { return m.clusterOf[depot] == none }); depot != none {
			way := routeTo(m.search, v)
			m.routes[i] = &route{appendPath(way.arcs, m.home, anchor), way.length + distance}
			m.clusterOf[depot], m.depotOf[i], m.near[i] = i, depot, []pairing{{depot, m.routes[i].length}}
			m.size++
			return
		}
		m.search.Expand(v, min(neighbourShare*distance, m.radius-distance))
	}
}

// learnPairs notes the depots from which a search has come to a cluster within the radius, nearest first.
func (m *matcher) learnPairs(i int, search *shortest.Search) {
	near, known := m.near[i], len(m.near[i])
	lastSeed, lastDistance := int32(none), 0.0
	m.clusters[i].visit(m.graph, func(v int32) {
		distance := search.Distance[v]
		if distance > m.radius || (search.Steps[v].Seed == lastSeed && distance >= lastDistance) {
			return
		}
		lastSeed, lastDistance = search.Steps[v].Seed, distance
		depots := m.depotsAt[lastSeed]
		// The depots on one vertex are listed together.
		at := slices.IndexFunc(near[known:], func(p pairing) bool { return p.depot == depots[0] })
		if at < 0 {
			for _, depot := range depots {
				near = append(near, pairing{depot, distance})
			}
			return
		}
		for j := range depots {
			near[known+at+j].distance = min(near[known+at+j].distance, distance)
		}
	})
	slices.SortStableFunc(near, func(a, b pairing) int { return cmp.Compare(a.distance, b.distance) })
	m.near[i] = near
}

// augment makes the matching maximum among the known pairs, and reports whether it grew.
func (m *matcher) augment() (grew bool) {
	// A search that fails leaves its marks, because no later path can pass through what it reached.
	foundBy := slices.Repeat([]int32{none}, len(m.depots))
	var reached []int32
	for start := range int32(len(m.clusters)) {
		if m.depotOf[start] != none {
			continue
		}
		free := int32(none)
		reached = reached[:0]
		for i, next := start, 0; ; next++ {
			for _, p := range m.near[i] {
				if foundBy[p.depot] == none && free == none {
					if foundBy[p.depot], reached = i, append(reached, p.depot); m.clusterOf[p.depot] == none {
						free = p.depot
					}
				}
			}
			if free != none || next == len(reached) {
				break
			}
			i = m.clusterOf[reached[next]]
		}
		if free == none {
			continue
		}
		for depot := free; depot != none; {
			i := foundBy[depot]
			m.clusterOf[depot], m.routes[i] = i, nil
			depot, m.depotOf[i] = m.depotOf[i], depot
		}
		for _, depot := range reached {
			foundBy[depot] = none
		}
		m.size++
		grew = true
	}
	return grew
}

// discover searches from the depots that are free, or could be freed, until the matching grows.
// If they reach no cluster but their own, it is maximum.
func (m *matcher) discover() (grew bool) {
	m.search.Reset()
	spare := make([]bool, len(m.depots))
	for depot, i := range m.clusterOf {
		spare[depot] = i == none
	}
	for {
		for spread := true; spread; {
			spread = false
			for depot, i := range m.clusterOf {
				if !spare[depot] && slices.ContainsFunc(m.near[i], func(p pairing) bool { return spare[p.depot] }) {
					spare[depot], spread = true, true
				}
			}
		}
		fresh := false
		for depot, v := range m.depots {
			if spare[depot] && m.search.Distance[v] > 0 {
				m.search.Seed(v, 0)
				fresh = true
			}
		}
		if !fresh {
			return false
		}
		m.search.Run(m.radius)
		for i, depot := range m.depotOf {
			if depot == none || !spare[depot] {
				m.learnPairs(i, m.search)
			}
		}
		if m.augment() {
			return true
		}
	}
}

// lightestAt gives, of the eligible depots on a vertex, the one with the lightest tree, or none.
func (m *matcher) lightestAt(v int32, eligible func(depot int32) bool) int32 {
	best := int32(none)
	if !m.hasDepot[v] {
		return best
	}
	for _, depot := range m.depotsAt[v] {
		if eligible(depot) && (best == none || m.trees[depot].weight < m.trees[best].weight) {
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
