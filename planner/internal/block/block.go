// Package block coarsens a cell graph to its blocks of 2 x 2 cells, on which spanning-tree coverage works.
package block

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Graph has a vertex for each piece: a connected part of a block. Its Col and Row count blocks.
// It has no Required, and only Roads gives it Twin, Weight and Heading.
type Graph struct {
	cellgraph.Graph
	// PieceOf is each cell's piece, or -1 for a cell outside the region.
	PieceOf []int32
	// Width is the number of cell edges that each arc stands for.
	Width []int32
	// members lists the region's cells, piece by piece.
	members []int32
}

// What PieceOf holds for a cell that has no piece, and for one that has none yet.
const outside, waiting = -1, -2

// Coarsen builds the pieces of a region, whose cells are listed in rising order, and joins those that touch.
// A nil region is all the cells.
func Coarsen(cells *cellgraph.Graph, region []int32) *Graph {
	b := new(Graph)
	b.Recoarsen(cells, region)
	return b
}

// Recoarsen is Coarsen in the memory of an earlier call for the same cells, in time that depends only on the two regions.
func (b *Graph) Recoarsen(cells *cellgraph.Graph, region []int32) {
	if b.PieceOf == nil {
		b.PieceOf = bulk.Filled[int32](cells.Order(), outside)
	}
	for _, v := range b.members {
		b.PieceOf[v] = outside
	}
	if region == nil {
		region = bulk.Make[int32](cells.Order())
		for v := range region {
			region[v] = int32(v)
		}
	}
	b.members = bulk.Reuse(b.members, len(region))
	bands := cutIntoBands(cells, region, b.members)
	parallel.Each(len(bands), func(i int) { bands[i].gather(cells, b.PieceOf) })
	pieces := 0
	for i := range bands {
		bands[i].firstPiece, pieces = int32(pieces), pieces+len(bands[i].ends)
	}
	b.First, b.Col, b.Row = bulk.Reuse(b.First, pieces+1), bulk.Reuse(b.Col, pieces), bulk.Reuse(b.Row, pieces)
	if cells.Area != nil {
		b.Area = bulk.Reuse(b.Area, pieces)
	}
	parallel.Each(len(bands), func(i int) { bands[i].number(cells, b) })
	parallel.Each(len(bands), func(i int) { bands[i].link(cells, b) })
	arcs := 0
	for i := range bands {
		bands[i].firstArc, arcs = int32(arcs), arcs+len(bands[i].to)
	}
	b.To, b.Width, b.First[pieces] = bulk.Reuse(b.To, arcs), bulk.Reuse(b.Width, arcs), int32(arcs)
	parallel.Each(len(bands), func(i int) { bands[i].store(b) })
}

// band is a stretch of a region's cells that shares no block with the rest.
type band struct {
	// members is cells in the order of their pieces, each of which runs up to one of ends.
	cells, members, ends []int32
	to, width            []int32
	firstPiece, firstArc int32
}

// cutIntoBands cuts wherever all later cells lie in later rows of blocks, but makes no band too small to be worth a task.
func cutIntoBands(cells *cellgraph.Graph, region, members []int32) []band {
	const least = 20_000
	type cut struct{ at, lastRow int32 }
	cuts, lastRow := []cut{{0, -1}}, int32(-1)
	for i, v := range region {
		row := cells.Row[v] >> 1
		for row <= cuts[len(cuts)-1].lastRow {
			cuts = cuts[:len(cuts)-1]
		}
		if row > lastRow {
			if int32(i)-cuts[len(cuts)-1].at >= least {
				cuts = append(cuts, cut{int32(i), lastRow})
			}
			lastRow = row
		}
	}
	bands, end := make([]band, len(cuts)), int32(len(region))
	for i, c := range slices.Backward(cuts) {
		bands[i], end = band{cells: region[c.at:end], members: members[c.at:end]}, c.at
	}
	return bands
}

// gather finds the pieces.
func (d *band) gather(cells *cellgraph.Graph, pieceOf []int32) {
	for _, v := range d.cells {
		pieceOf[v] = waiting
	}
	members, count := d.members, 0
	d.ends = make([]int32, 0, len(d.cells)/3+1)
	for _, seed := range d.cells {
		if pieceOf[seed] != waiting {
			continue
		}
		col, row := cells.Col[seed], cells.Row[seed]
		pieceOf[seed], members[count] = 0, seed
		count++
		for i := count - 1; i < count; i++ {
			for _, next := range cells.Neighbours(members[i]) {
				if (cells.Col[next]^col)|(cells.Row[next]^row) <= 1 && pieceOf[next] == waiting && cells.SameArea(seed, next) {
					pieceOf[next], members[count] = 0, next
					count++
				}
			}
		}
		d.ends = append(d.ends, int32(count))
	}
}

func (d *band) number(cells *cellgraph.Graph, b *Graph) {
	begin := int32(0)
	for i, end := range d.ends {
		piece, seed := d.firstPiece+int32(i), d.members[begin]
		for _, v := range d.members[begin:end] {
			b.PieceOf[v] = piece
		}
		if b.Col[piece], b.Row[piece], begin = cells.Col[seed]>>1, cells.Row[seed]>>1, end; cells.Area != nil {
			b.Area[piece] = cells.Area[seed]
		}
	}
}

// link finds the arcs, and numbers them from zero.
func (d *band) link(cells *cellgraph.Graph, b *Graph) {
	to, width, begin := make([]int32, 0, 4*len(d.ends)), make([]int32, 0, 4*len(d.ends)), int32(0)
	for i, end := range d.ends {
		piece, first := d.firstPiece+int32(i), len(to)
		for _, v := range d.members[begin:end] {
			for _, next := range cells.Neighbours(v) {
				other := b.PieceOf[next]
				if other == piece || other == outside {
					continue
				}
				if known := slices.Index(to[first:], other); known >= 0 {
					width[first+known]++
				} else {
					to, width = append(to, other), append(width, 1)
				}
			}
		}
		b.First[piece], begin = int32(first), end
	}
	d.to, d.width = to, width
}

func (d *band) store(b *Graph) {
	copy(b.To[d.firstArc:], d.to)
	copy(b.Width[d.firstArc:], d.width)
	for i := range d.ends {
		b.First[int(d.firstPiece)+i] += d.firstArc
	}
}
