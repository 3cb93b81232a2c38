package block

import "github.com/fleetcover/fleetcover/planner/internal/cellgraph"

// Lanes gives each piece the axis to be swept along, such that the lanes are as few as can be.
//
// A lane ends wherever a cell edge is not followed by the lanes at both its ends, so the task is to follow
// the most edges. That is a minimum cut: a piece with more edges along rows than along columns pulls
// one way, the opposite kind the other way, and neighbours that disagree pay for the edges between them.
func (b *Graph) Lanes(cells *cellgraph.Graph, owner []int32) []cellgraph.Axis {
	n := b.Order()
	f := flow{graph: b, supply: make([]int32, n), level: make([]int32, n), nextArc: make([]int32, n)}
	f.spare = append(f.spare, b.Width...)
	for v, piece := range b.PieceOf {
		if piece < 0 || !cells.Required[v] {
			continue
		}
		for _, next := range cells.To[cells.First[v]:cells.First[v+1]] {
			if !cells.Required[next] || owner != nil && owner[next] != owner[v] {
				continue
			}
			switch cells.Axis(int32(v), next) {
			case cellgraph.AlongRow:
				f.supply[piece]++
			case cellgraph.AlongColumn:
				f.supply[piece]--
			}
		}
	}
	for f.layer() {
		copy(f.nextArc, b.First)
		for piece := range int32(n) {
			for f.supply[piece] > 0 && f.send(piece) {
				f.supply[piece]--
			}
		}
	}
	axes := make([]cellgraph.Axis, n)
	for piece := range axes {
		axes[piece] = cellgraph.AlongRow
		if f.level[piece] >= 0 {
			axes[piece] = cellgraph.AlongColumn
		}
	}
	return axes
}

// flow is the state of Dinic's algorithm, from the pieces with positive supply to those with negative.
type flow struct {
	graph   *Graph
	supply  []int32
	spare   []int32 // capacity left on each arc
	level   []int32 // steps to the nearest demand, or -1
	nextArc []int32
	queue   []int32
}

// layer finds each piece's level, and reports whether any supply can still reach a demand.
func (f *flow) layer() (open bool) {
	g := f.graph
	f.queue = f.queue[:0]
	for piece, supply := range f.supply {
		f.level[piece] = -1
		if supply < 0 {
			f.level[piece] = 0
			f.queue = append(f.queue, int32(piece))
		}
	}
	for i := 0; i < len(f.queue); i++ {
		piece := f.queue[i]
		open = open || f.supply[piece] > 0
		for arc := g.First[piece]; arc < g.First[piece+1]; arc++ {
			if next := g.To[arc]; f.level[next] < 0 && f.spare[g.Twin[arc]] > 0 {
				f.level[next] = f.level[piece] + 1
				f.queue = append(f.queue, next)
			}
		}
	}
	return open
}

// send moves one unit from a piece down the levels to a demand, if it can.
func (f *flow) send(piece int32) bool {
	if f.supply[piece] < 0 {
		f.supply[piece]++
		return true
	}
	g := f.graph
	for ; f.level[piece] > 0 && f.nextArc[piece] < g.First[piece+1]; f.nextArc[piece]++ {
		arc := f.nextArc[piece]
		if next := g.To[arc]; f.spare[arc] > 0 && f.level[next] == f.level[piece]-1 && f.send(next) {
			f.spare[arc]--
			f.spare[g.Twin[arc]]++
			return true
		}
	}
	return false
}
