// Package mincut finds minimum cuts, by Dinic's algorithm.
package mincut

import "github.com/fleetcover/fleetcover/planner/internal/cellgraph"

// DemandSide splits a graph's vertices in two at the least price, and marks one side. A marked vertex pays its supply if
// that is positive, an unmarked one pays its demand (a negative supply), and an arc from an unmarked to a marked one
// pays its capacity. Of equal cuts it gives the one that marks fewest. It uses up supply and capacity.
func DemandSide(g *cellgraph.Graph, supply, capacity []int32) []bool {
	n := g.Order()
	f := flow{graph: g, supply: supply, spare: capacity, level: make([]int32, n), nextArc: make([]int32, n)}
	for f.layer() {
		copy(f.nextArc, g.First)
		for v := range int32(n) {
			if supply[v] > 0 {
				supply[v] -= f.send(v, supply[v])
			}
		}
	}
	marked := make([]bool, n)
	for v, level := range f.level {
		marked[v] = level >= 0
	}
	return marked
}

type flow struct {
	graph   *cellgraph.Graph
	supply  []int32
	spare   []int32 // capacity left on each arc
	level   []int32 // steps to the nearest demand, or -1
	nextArc []int32
	queue   []int32
}

// layer finds each vertex's level, and reports whether any supply can still reach a demand.
func (f *flow) layer() (open bool) {
	g := f.graph
	f.queue = f.queue[:0]
	for v, supply := range f.supply {
		f.level[v] = -1
		if supply < 0 {
			f.level[v] = 0
			f.queue = append(f.queue, int32(v))
		}
	}
	for i := 0; i < len(f.queue); i++ {
		v := f.queue[i]
		open = open || f.supply[v] > 0
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if next := g.To[arc]; f.level[next] < 0 && f.spare[g.Twin[arc]] > 0 {
				f.level[next] = f.level[v] + 1
				f.queue = append(f.queue, next)
			}
		}
	}
	return open
}

// send moves as much of an amount as it can from a vertex down the levels to demands, and says how much.
func (f *flow) send(v, amount int32) (sent int32) {
	if f.supply[v] < 0 {
		sent = min(amount, -f.supply[v])
		f.supply[v] += sent
		return sent
	}
	g := f.graph
	for ; f.level[v] > 0 && f.nextArc[v] < g.First[v+1]; f.nextArc[v]++ {
		arc := f.nextArc[v]
		if next := g.To[arc]; f.spare[arc] > 0 && f.level[next] == f.level[v]-1 {
			moved := f.send(next, min(amount-sent, f.spare[arc]))
			f.spare[arc] -= moved
			f.spare[g.Twin[arc]] += moved
			if sent += moved; sent == amount {
				break
			}
		}
	}
	return sent
}
