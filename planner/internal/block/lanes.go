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
// The region is the one that was coarsened.
func (b *Graph) Lanes(cells *cellgraph.Graph, region []int32) []cellgraph.Axis {
	if region == nil {
		region = b.members
	}
	if cells.Lanes != nil {
		return b.givenLanes(cells, region)
	}
	n := b.Order()
	supply := make([]int32, n)
	for _, v := range region {
		if !cells.Required[v] {
			continue
		}
		for _, next := range cells.Neighbours(v) {
			if !cells.Required[next] || b.PieceOf[next] == outside {
				continue
			}
			switch cells.Axis(v, next) {
			case cellgraph.AlongRow:
				supply[b.PieceOf[v]]++
			case cellgraph.AlongColumn:
				supply[b.PieceOf[v]]--
			}
		}
	}
	// One lattice's rows may just as well run on in the next one's columns.
	g, price := b.withTwins(), slices.Clone(b.Width)
	for arc, next := range g.To {
		if !g.SameArea(g.To[g.Twin[arc]], next) {
			price[arc] = 0
		}
	}
	axes := slices.Repeat([]cellgraph.Axis{cellgraph.AlongRow}, n)
	for piece, alongColumn := range mincut.DemandSide(g, supply, price) {
		if alongColumn {
			axes[piece] = cellgraph.AlongColumn
		}
	}
	return axes
}

// givenLanes gives each piece the axis that is fixed for one of its cells.
func (b *Graph) givenLanes(cells *cellgraph.Graph, region []int32) []cellgraph.Axis {
	axes := make([]cellgraph.Axis, b.Order())
	for _, v := range region {
		axes[b.PieceOf[v]] = cells.Lanes[v]
	}
	return axes
}
