package treecover

import (
	"cmp"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// network is the small graph of the sites, which are the vertices that depots stand on. A road joins two sites
// whose Voronoi regions touch. Ways along roads are seldom much longer than the shortest, and cost no search of the graph.
type network struct {
	graph Graph
	// home holds each vertex's shortest path from its nearest site.
	home *shortest.Search
	// sites holds each site's vertex, and siteAt is its inverse.
	sites  []int32
	siteAt map[int32]int32
	// depotsAt lists each site's depots, and siteOf gives each depot's site.
	depotsAt [][]int32
	siteOf   []int32
	roads    Graph
	// crossings holds, for each arc of roads, the arc of the graph by which it leaves one region for the other.
	crossings []arc
}

func newNetwork(g Graph, depots []int32, home *shortest.Search) *network {
	n := &network{graph: g, home: home, siteAt: map[int32]int32{}}
	for depot, v := range depots {
		site, known := n.siteAt[v]
		if !known {
			site = int32(len(n.sites))
			n.siteAt[v], n.sites, n.depotsAt = site, append(n.sites, v), append(n.depotsAt, nil)
		}
		n.siteOf, n.depotsAt[site] = append(n.siteOf, site), append(n.depotsAt[site], int32(depot))
	}
	roads := n.findRoads()
	for _, r := range roads {
		roads = append(roads, road{r.to, r.from, r.length, r.crossing})
	}
	slices.SortStableFunc(roads, func(a, b road) int { return cmp.Compare(a.from, b.from) })
	n.roads.First = make([]int32, len(n.sites)+1)
	for _, r := range roads {
		n.roads.First[r.from+1]++
		n.roads.To, n.roads.Weight, n.crossings = append(n.roads.To, r.to), append(n.roads.Weight, r.length), append(n.crossings, r.crossing)
	}
	for site := range n.sites {
		n.roads.First[site+1] += n.roads.First[site]
	}
	return n
}

type road struct {
	from, to int32
	length   float64
	crossing arc
}

// findRoads gives the shortest road between each two regions that touch.
func (n *network) findRoads() (roads []road) {
	g, steps, distance := n.graph, n.home.Steps, n.home.Distance
	known := map[[2]int32]int{}
	for v := range int32(g.order()) {
		seed := steps[v].Seed
		for i, next := range g.To[g.First[v]:g.First[v+1]] {
			// Vertices that no depot reaches have neighbours of their own kind only, and all have the same Seed.
			if other := steps[next].Seed; other > seed {
				index := g.First[v] + int32(i)
				length := distance[v] + g.Weight[index] + distance[next]
				at, found := known[[2]int32{seed, other}]
				if !found {
					known[[2]int32{seed, other}] = len(roads)
					roads = append(roads, road{n.siteAt[seed], n.siteAt[other], length, arc{v, index}})
				} else if length < roads[at].length {
					roads[at].length, roads[at].crossing = length, arc{v, index}
				}
			}
		}
	}
	return roads
}

func (n *network) newRoadSearch() *shortest.Search {
	return shortest.New(n.roads.First, n.roads.To, n.roads.Weight)
}

// siteNear is a vertex's nearest site.
func (n *network) siteNear(v int32) int32 { return n.siteAt[n.home.Steps[v].Seed] }

// landing is a path from a site to a vertex of a cluster.
type landing struct {
	site, vertex int32
	distance     float64
	// way is the path, unless that is the vertex's way home.
	way *route
}

// landingsOf gives the ways to a cluster from each site in whose region some of it lies.
func (n *network) landingsOf(c *cluster) (landings []landing) {
	seed := int32(none)
	for v := range c.vertices {
		if distance := n.home.Distance[v]; n.home.Steps[v].Seed != seed {
			seed, landings = n.home.Steps[v].Seed, append(landings, landing{site: n.siteNear(v), vertex: v, distance: distance})
		} else if last := &landings[len(landings)-1]; distance < last.distance {
			last.vertex, last.distance = v, distance
		}
	}
	return landings
}

// land adds landings, and keeps the shortest from each site.
func (c *cluster) land(landings ...landing) {
	all := append(c.landings, landings...)
	slices.SortFunc(all, func(a, b landing) int {
		return cmp.Or(cmp.Compare(a.site, b.site), cmp.Compare(a.distance, b.distance), cmp.Compare(a.vertex, b.vertex))
	})
	c.landings = slices.Clone(slices.CompactFunc(all, func(a, b landing) bool { return a.site == b.site }))
}

// setOut lets a search of the roads begin at a cluster's landings of at most some length.
func (c *cluster) setOut(roads *shortest.Search, limit float64) {
	for _, l := range c.landings {
		if l.distance <= limit {
			roads.Seed(l.site, l.distance)
		}
	}
}

// route is the shortest way that is known from a cluster to a site, which must be within limit. It uses up a search of the roads.
func (n *network) route(c *cluster, site int32, roads *shortest.Search, limit float64) route {
	roads.Reset()
	c.setOut(roads, limit)
	for at := roads.Next(); at != site; at = roads.Next() {
		roads.Expand(at, limit)
	}
	r, step := route{length: roads.Distance[site]}, roads.Steps[site]
	for ; step.Parent != none; step = roads.Steps[step.Parent] {
		r.cross(n.graph, n.home, n.crossings[step.Arc])
	}
	if l := c.landings[slices.IndexFunc(c.landings, func(l landing) bool { return l.site == step.Seed })]; l.way != nil {
		r.arcs, r.passed = append(r.arcs, l.way.arcs...), append(r.passed, l.way.passed...)
	} else {
		r.follow(n.home, l.vertex)
	}
	return r
}
