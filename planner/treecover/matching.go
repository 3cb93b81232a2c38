package treecover

import (
	"cmp"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// matcher matches clusters with depots. The matching is maximum in a set of pairs that holds all within a radius,
// and none beyond stretch times that. Listing those pairs would cost a search a depot and round. It starts from
// the ones that the network knows, and looks for more only from the depots that could lengthen the matching, all at once.
type matcher struct {
	*network
	// trees holds what each depot has been given so far.
	trees []*cluster
	// search is of the graph. outward and inward are of the roads, from clusters and from spare sites.
	search, outward, inward *shortest.Search

	// The rest describes the round in progress.
	clusters []*cluster
	radius   float64
	// clusterOf and depotOf are the matching, and missing is how many more pairs it could have at most.
	clusterOf, depotOf []int32
	missing            int
}

// stretch lets a cluster that is near one depot of a dock go on to any other. Finding just which of them
// are within the radius would take a search of the graph for each.
const stretch = 1.25

func newMatcher(n *network, trees []*cluster, search *shortest.Search) *matcher {
	return &matcher{network: n, trees: trees, search: search, outward: n.newRoadSearch(), inward: n.newRoadSearch()}
}

// assign adds the clusters of the matching to their depots' trees, and returns the others, heaviest first.
func (m *matcher) assign(clusters []*cluster, radius float64) (unmatched []*cluster) {
	if len(clusters) == 0 {
		return nil
	}
	slices.SortStableFunc(clusters, func(a, b *cluster) int { return cmp.Compare(b.weight, a.weight) })
	m.match(clusters, radius)
	for i, c := range clusters {
		if depot := m.depotOf[i]; depot == none {
			unmatched = append(unmatched, c)
		} else {
			m.trees[depot].absorb(c, m.route(c, m.siteOf[depot], m.outward, stretch*radius))
		}
	}
	return unmatched
}

func (m *matcher) match(clusters []*cluster, radius float64) {
	m.clusters, m.radius, m.missing = clusters, radius, min(len(clusters), len(m.trees))
	m.clusterOf, m.depotOf = slices.Repeat([]int32{none}, len(m.trees)), slices.Repeat([]int32{none}, len(clusters))
	// The pairs that need no road come first, as they are the nearest.
	m.augment(0)
	for m.augment(stretch * radius); m.missing > 0 && m.discover(); {
	}
}

// augment makes the matching maximum among the landings, and the ways on from them that end within limit.
// It reports whether the matching grew.
func (m *matcher) augment(limit float64) (grew bool) {
	// A search that fails leaves its distances, because no later one can gain by coming as far to the same site.
	inVain, foundBy := slices.Repeat([]float64{math.Inf(1)}, len(m.sites)), slices.Repeat([]int32{none}, len(m.sites))
	for start := int32(0); int(start) < len(m.clusters) && m.missing > 0; start++ {
		if m.depotOf[start] != none {
			continue
		}
		free := m.findFree(start, limit, inVain, foundBy)
		for depot := free; depot != none; {
			i := foundBy[m.siteOf[depot]]
			m.clusterOf[depot] = i
			depot, m.depotOf[i] = m.depotOf[i], depot
		}
		for _, site := range m.outward.Reached {
			if foundBy[site] = none; free == none {
				inVain[site] = min(inVain[site], m.outward.Distance[site])
			}
		}
		if free != none {
			m.missing--
			grew = true
		}
	}
	return grew
}

// findFree follows alternating paths from a cluster to a free depot, or none. It notes the cluster that found each site.
func (m *matcher) findFree(start int32, limit float64, inVain []float64, foundBy []int32) int32 {
	m.outward.Reset()
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		m.clusters[queue[0]].setOut(m.outward, m.radius)
		for site := m.outward.Next(); site != none; site = m.outward.Next() {
			if m.outward.Distance[site] >= inVain[site] {
				continue
			}
			if foundBy[site] == none && math.IsInf(inVain[site], 1) {
				foundBy[site] = queue[0]
				if free := m.lightestAt(site, func(depot int32) bool { return m.clusterOf[depot] == none }); free != none {
					return free
				}
				for _, depot := range m.depotsAt[site] {
					queue = append(queue, m.clusterOf[depot])
				}
			}
			m.outward.Expand(site, limit)
		}
	}
	return none
}

// discover searches the graph from the spare sites, where a depot is free or could be freed, until the matching grows.
// If they reach no cluster but their own, it is maximum.
func (m *matcher) discover() (grew bool) {
	m.inward.Reset()
	spare := make([]bool, len(m.sites))
	for first := true; ; first = false {
		fresh := m.markSpare(spare)
		switch {
		case len(fresh) == 0:
			return false
		case first:
			m.search.From(fresh, m.radius)
		default:
			for _, v := range fresh {
				m.search.Seed(v, 0)
			}
			m.search.Run(m.radius)
		}
		for i, c := range m.clusters {
			if depot := m.depotOf[i]; depot != none && spare[m.siteOf[depot]] {
				continue
			}
			if v := c.nearest(m.search); m.search.Distance[v] <= m.radius {
				c.land(landing{m.siteAt[m.search.Steps[v].Seed], v, m.search.Distance[v], new(routeTo(m.search, v))})
			}
		}
		if m.augment(stretch * m.radius) {
			return true
		}
	}
}

// markSpare marks the sites that are known to be spare, and gives the vertices of those that were not marked yet.
func (m *matcher) markSpare(spare []bool) (fresh []int32) {
	// A hair less than augment allows, which adds the same lengths in another order.
	limit := stretch * m.radius * (1 - 1e-9)
	leadsToSpare := func(l landing) bool { return l.distance <= m.radius && l.distance+m.inward.Distance[l.site] <= limit }
	for known := -1; known < len(fresh); m.inward.Run(limit) {
		known = len(fresh)
		for depot, i := range m.clusterOf {
			if site := m.siteOf[depot]; !spare[site] && (i == none || slices.ContainsFunc(m.clusters[i].landings, leadsToSpare)) {
				spare[site], fresh = true, append(fresh, m.sites[site])
				m.inward.Seed(site, 0)
			}
		}
	}
	return fresh
}

// lightestAt gives, of a site's eligible depots, the one with the lightest tree, or none.
func (m *matcher) lightestAt(site int32, eligible func(depot int32) bool) int32 {
	best := int32(none)
	for _, depot := range m.depotsAt[site] {
		if eligible(depot) && (best == none || m.trees[depot].weight < m.trees[best].weight) {
			best = depot
		}
	}
	return best
}
