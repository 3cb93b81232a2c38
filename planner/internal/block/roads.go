package block

import (
	"cmp"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Roads is the graph with all that a search for routes needs. Its weights are 1.
func (b *Graph) Roads() *cellgraph.Graph {
	g := b.withTwins()
	g.Weight, g.Heading = bulk.Filled(len(g.To), 1.0), bulk.Make[cellgraph.Heading](len(g.To))
	for piece := range int32(g.Order()) {
		for arc := g.First[piece]; arc < g.First[piece+1]; arc++ {
			other := g.To[arc]
			g.Heading[arc] = eighths[cmp.Compare(g.Row[other], g.Row[piece])+1][cmp.Compare(g.Col[other], g.Col[piece])+1] * (cellgraph.QuarterTurn / 2)
		}
	}
	return g
}

// eighths is the heading to a neighbour, in eighths of a turn, by the signs of its row and column offsets.
var eighths = [3][3]cellgraph.Heading{{5, 6, 7}, {4, 0, 0}, {3, 2, 1}}

func (b *Graph) withTwins() *cellgraph.Graph {
	g := b.Graph
	g.Twin = bulk.Make[int32](len(g.To))
	for piece := range int32(g.Order()) {
		for arc := g.First[piece]; arc < g.First[piece+1]; arc++ {
			if other := g.To[arc]; other > piece {
				back := g.Arc(other, piece)
				g.Twin[arc], g.Twin[back] = back, arc
			}
		}
	}
	return &g
}
