package cellgraph

import "slices"

// Axis is the way that an arc runs on the lattice.
type Axis uint8

// An arc runs along a row, along a column, or neither: within one cell or aslant.
const (
	Neither Axis = iota
	AlongRow
	AlongColumn
)

// CrossPrice is how many times its length a step across fixed Lanes weighs.
const CrossPrice = 3.5

// Axis is the way from one vertex to another.
func (g *Graph) Axis(from, to int32) Axis {
	sameRow, sameCol := g.Row[from] == g.Row[to], g.Col[from] == g.Col[to]
	switch {
	case sameRow == sameCol || !g.SameArea(from, to):
		return Neither
	case sameRow:
		return AlongRow
	}
	return AlongColumn
}

// SameBlock reports whether two vertices lie in one block of 2 x 2 cells.
func (g *Graph) SameBlock(a, b int32) bool {
	return g.Col[a]>>1 == g.Col[b]>>1 && g.Row[a]>>1 == g.Row[b]>>1 && g.SameArea(a, b)
}

// SameArea reports whether two vertices lie on one lattice.
func (g *Graph) SameArea(a, b int32) bool { return g.Area == nil || g.Area[a] == g.Area[b] }

// Pitch is the cost of a typical step: the median of a sample of the weights, or 1 without edges.
func (g *Graph) Pitch() float64 {
	const samples = 255
	if len(g.Weight) == 0 {
		return 1
	}
	sample := make([]float64, samples)
	for i := range sample {
		sample[i] = g.Weight[i*len(g.Weight)/samples]
	}
	slices.Sort(sample)
	if g.Lanes != nil {
		return sample[samples/4] // Half of all steps cross the lanes.
	}
	return sample[samples/2]
}

// Box is a rectangle of cells, bounds included.
type Box struct {
	MinCol, MinRow, MaxCol, MaxRow int32
}

// BoxOf is the smallest box round some vertices, of which there is at least one.
func (g *Graph) BoxOf(vertices ...int32) Box {
	first := vertices[0]
	box := Box{g.Col[first], g.Row[first], g.Col[first], g.Row[first]}
	for _, v := range vertices[1:] {
		col, row := g.Col[v], g.Row[v]
		box = Box{min(box.MinCol, col), min(box.MinRow, row), max(box.MaxCol, col), max(box.MaxRow, row)}
	}
	return box
}

// StepsTo is the number of lattice steps from a vertex to a box, walls ignored.
func (g *Graph) StepsTo(v int32, box Box) int32 {
	col, row := g.Col[v], g.Row[v]
	return max(box.MinCol-col, col-box.MaxCol, 0) + max(box.MinRow-row, row-box.MaxRow, 0)
}
