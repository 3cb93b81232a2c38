// Package block coarsens a cell graph to its blocks of 2 x 2 cells, on which spanning-tree coverage works.
package block

import (
	"cmp"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Graph has a vertex for each piece: a part of a block that is connected and has one owner.
// Its Col and Row count blocks, its weights are 1, and a piece is Required if one of its cells is.
type Graph struct {
	cellgraph.Graph
	// PieceOf is each cell's piece, or -1 for a cell without an owner.
	PieceOf []int32
	// Width is the number of cell edges that each arc stands for.
	Width []int32
}

// Coarsen builds the pieces, and joins those of one owner that touch. A nil owner gives every cell the same one.
func Coarsen(cells *cellgraph.Graph, owner []int32) *Graph {
	if owner == nil {
		owner = bulk.Make[int32](cells.Order())
	}
	b := &Graph{PieceOf: bulk.Filled[int32](cells.Order(), -1)}
	likely := cells.Order() / 3
	members, ends := bulk.Empty[int32](cells.Order()), make([]int, 0, likely)
	b.Col, b.Row, b.Required = make([]int32, 0, likely), make([]int32, 0, likely), make([]bool, 0, likely)
	for seed := range int32(cells.Order()) {
		if owner[seed] < 0 || b.PieceOf[seed] >= 0 {
			continue
		}
		piece, required := int32(len(ends)), false
		b.PieceOf[seed] = piece
		members = append(members, seed)
		for i := len(members) - 1; i < len(members); i++ {
			v := members[i]
			required = required || cells.Required[v]
			for _, next := range cells.To[cells.First[v]:cells.First[v+1]] {
				if b.PieceOf[next] < 0 && cells.SameBlock(v, next) && owner[next] == owner[v] {
					b.PieceOf[next] = piece
					members = append(members, next)
				}
			}
		}
		ends = append(ends, len(members))
		b.Col, b.Row = append(b.Col, cells.Col[seed]>>1), append(b.Row, cells.Row[seed]>>1)
		if b.Required = append(b.Required, required); cells.Area != nil {
			b.Area = append(b.Area, cells.Area[seed])
		}
	}
	b.link(cells, owner, members, ends)
	return b
}

// link joins the pieces, whose cells follow one another in members up to each of ends.
func (b *Graph) link(cells *cellgraph.Graph, owner, members []int32, ends []int) {
	b.First = make([]int32, 1, len(ends)+1)
	b.To, b.Width = bulk.Empty[int32](4*len(ends)), bulk.Empty[int32](4*len(ends))
	begin := 0
	for piece, end := range ends {
		first := len(b.To)
		for _, v := range members[begin:end] {
			for _, next := range cells.To[cells.First[v]:cells.First[v+1]] {
				other := b.PieceOf[next]
				if other == int32(piece) || owner[next] != owner[v] {
					continue
				}
				if i := slices.Index(b.To[first:], other); i >= 0 {
					b.Width[first+i]++
				} else {
					b.To, b.Width = append(b.To, other), append(b.Width, 1)
				}
			}
		}
		b.First, begin = append(b.First, int32(len(b.To))), end
	}
	b.Twin, b.Weight = bulk.Make[int32](len(b.To)), bulk.Make[float64](len(b.To))
	b.Heading = bulk.Make[cellgraph.Heading](len(b.To))
	for piece := range int32(len(ends)) {
		for arc := b.First[piece]; arc < b.First[piece+1]; arc++ {
			other := b.To[arc]
			b.Twin[arc], b.Weight[arc] = b.Arc(other, piece), 1
			b.Heading[arc] = eighths[cmp.Compare(b.Row[other], b.Row[piece])+1][cmp.Compare(b.Col[other], b.Col[piece])+1] * (cellgraph.QuarterTurn / 2)
		}
	}
}

// eighths is the heading to a neighbour, in eighths of a turn, by the signs of its row and column offsets.
var eighths = [3][3]cellgraph.Heading{{5, 6, 7}, {4, 0, 0}, {3, 2, 1}}
