package block

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/mincut"
)

// Lanes gives each piece the axis to be swept along, such that the lanes are as few as can be, unless the cells fix them.
//
// A lane ends wherever a cell edge is not followed by the lanes at both its ends, so the task is to follow
// the most edges. That is a minimum cut: a piece with more edges along rows than along columns pulls
// one way, the opposite kind the other way, and neighbours that disagree pay for the edges between them.
func (b *Graph) Lanes(cells *cellgraph.Graph, owner []int32) []cellgraph.Axis {
	if cells.Lanes != nil {
		return b.givenLanes(cells)
	}
	n := b.Order()
	supply := make([]int32, n)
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
				supply[piece]++
			case cellgraph.AlongColumn:
				supply[piece]--
			}
		}
	}
	// One lattice's rows may just as well run on in the next one's columns.
	price := slices.Clone(b.Width)
	for arc, next := range b.To {
		if !b.SameArea(b.To[b.Twin[arc]], next) {
			price[arc] = 0
		}
	}
	axes := slices.Repeat([]cellgraph.Axis{cellgraph.AlongRow}, n)
	for piece, alongColumn := range mincut.DemandSide(&b.Graph, supply, price) {
		if alongColumn {
			axes[piece] = cellgraph.AlongColumn
		}
	}
	return axes
}

func (b *Graph) givenLanes(cells *cellgraph.Graph) []cellgraph.Axis {
	axes := make([]cellgraph.Axis, b.Order())
	for v, piece := range b.PieceOf {
		if piece >= 0 {
			axes[piece] = cells.Lanes[v]
		}
	}
	return axes
}
