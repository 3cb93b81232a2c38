package cellgraph

import (
	"math/bits"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

// Cells are numbered in small squares within larger ones. Those near each other then share cache lines and pages,
// which searches of a large floor otherwise spend most of their time waiting for.
const largeSquare, smallSquare = 32, 4

// FromCells is the graph of unit steps between the free cells of a grid, all of them required.
// vertexAt gives each cell's vertex, or -1.
func FromCells(width, height int, free []bool) (g *Graph, vertexAt []int32) {
	grid := grid{width: width, height: height, free: free, ways: bulk.Make[uint8](len(free)), vertexAt: bulk.Make[int32](len(free))}
	// A band is a row of large squares. begins holds the first vertex and arc of each.
	bands := (height + largeSquare - 1) / largeSquare
	begins := make([]place, bands+1)
	parallel.Each(bands, func(band int) { begins[band+1] = grid.survey(band) })
	for band := range bands {
		begins[band+1] = place{begins[band].vertex + begins[band+1].vertex, begins[band].arc + begins[band+1].arc}
	}
	order, arcs := int(begins[bands].vertex), int(begins[bands].arc)
	g = &Graph{Step: 1}
	parallel.Do(func() { g.Weight, g.Heading = bulk.Make[float64](arcs), bulk.Make[Heading](arcs) }, func() {
		g.First, g.To, g.Twin = bulk.Make[int32](order+1), bulk.Make[int32](arcs), bulk.Make[int32](arcs)
		g.Col, g.Row, g.Required = bulk.Make[int32](order), bulk.Make[int32](order), make([]bool, order)
	})
	g.First[order] = int32(arcs)
	parallel.Each(bands, func(band int) { grid.number(g, band, begins[band]) })
	parallel.Each(bands, func(band int) { grid.link(g, begins[band].vertex, begins[band+1].vertex) })
	return g, grid.vertexAt
}

type grid struct {
	width, height int
	free          []bool
	// ways holds a bit for each of a free cell's arcs, in their order: to the row before, the columns before and after, and the row after.
	ways     []uint8
	vertexAt []int32
}

type place struct {
	vertex, arc int32
}

// survey finds the ways of a band's cells, and counts its vertices and arcs.
func (c *grid) survey(band int) (size place) {
	for row := band * largeSquare; row < min(c.height, (band+1)*largeSquare); row++ {
		for col := range c.width {
			cell := row*c.width + col
			if c.vertexAt[cell] = -1; !c.free[cell] {
				continue
			}
			c.ways[cell] = c.way(row > 0, cell-c.width) | c.way(col > 0, cell-1)<<1 | c.way(col+1 < c.width, cell+1)<<2 | c.way(row+1 < c.height, cell+c.width)<<3
			size = place{size.vertex + 1, size.arc + int32(bits.OnesCount8(c.ways[cell]))}
		}
	}
	return size
}

func (c *grid) way(onGrid bool, cell int) (bit uint8) {
	if !onGrid {
		return 0
	}
	if c.free[cell] {
		bit = 1
	}
	return bit
}

// number gives a band's free cells their vertices.
func (c *grid) number(g *Graph, band int, next place) {
	const across = largeSquare / smallSquare
	for left := 0; left < c.width; left += largeSquare {
		for i := range uint(largeSquare * largeSquare) {
			square, within := i/(smallSquare*smallSquare), i%(smallSquare*smallSquare)
			col, row := left+int(square%across*smallSquare+within%smallSquare), band*largeSquare+int(square/across*smallSquare+within/smallSquare)
			if cell, v := row*c.width+col, next.vertex; col < c.width && row < c.height && c.free[cell] {
				c.vertexAt[cell], g.First[v], g.Col[v], g.Row[v], g.Required[v] = v, next.arc, int32(col), int32(row), true
				next = place{v + 1, next.arc + int32(bits.OnesCount8(c.ways[cell]))}
			}
		}
	}
}

// link sets the arcs of the vertices from begin up to end.
func (c *grid) link(g *Graph, begin, end int32) {
	offsets, headings := [4]int{-c.width, -1, 1, c.width}, [4]Heading{3 * QuarterTurn, 2 * QuarterTurn, 0, QuarterTurn}
	for v := begin; v < end; v++ {
		cell, arc := int(g.Row[v])*c.width+int(g.Col[v]), g.First[v]
		for ways := c.ways[cell]; ways != 0; ways, arc = ways&(ways-1), arc+1 {
			way := bits.TrailingZeros8(ways) & 3
			other := cell + offsets[way]
			next := c.vertexAt[other]
			// The way back is number 3 - way, and its arc follows those of the ways before it.
			g.Twin[arc] = g.First[next] + int32(bits.OnesCount8(c.ways[other]&(7>>way)))
			g.To[arc], g.Heading[arc], g.Weight[arc] = next, headings[way], 1
		}
	}
}
