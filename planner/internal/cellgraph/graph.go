// Package cellgraph holds the weighted lattice graph of a floor and the touring problem on it.
// It is what the geometric stages and the combinatorial stages have in common.
package cellgraph

import "math"

// Graph is an undirected graph in flat arrays. Each edge is two arcs, and a pair of vertices has at most one edge.
type Graph struct {
	// The arcs that leave vertex v are First[v] to First[v+1]-1.
	First []int32
	// To is each arc's head.
	To []int32
	// Twin is each arc's reverse.
	Twin []int32
	// Weight is each arc's cost in metres, with terrain and any turns inside a bent route charged.
	// It is positive, and equal to its twin's.
	Weight []float64
	// Step is set on a plain grid, where every two cells side by side have an edge of that weight, and no others have one.
	Step float64
	// Heading is the direction in which each arc leaves its tail.
	Heading []Heading

	// Col and Row name each vertex's lattice cell, from zero. Several vertices may share a cell.
	Col, Row []int32
	// Area, if set, tells apart lattices that lie at different angles. Cells are side by side only within one.
	Area []int8
	// Required marks the vertices that some tour must visit. The others only carry transit.
	Required []bool
	// Lanes, if set, fixes the axis along which each vertex is to be swept. See CrossPrice.
	Lanes []Axis
}

// Heading is a direction in 65,536ths of a full turn, anticlockwise from the way that columns count up.
type Heading uint16

// QuarterTurn is a right angle.
const QuarterTurn = 1 << 14

// HeadingOf is the direction of the vector (dx, dy) in the lattice's frame.
func HeadingOf(dx, dy float64) Heading {
	return Heading(int32(math.Round(math.Atan2(dy, dx) * (2 * QuarterTurn / math.Pi))))
}

// Order is the number of vertices.
func (g *Graph) Order() int { return len(g.First) - 1 }

// Neighbours are the heads of a vertex's arcs.
func (g *Graph) Neighbours(v int32) []int32 { return g.To[g.First[v]:g.First[v+1]] }

// Arc is the arc from one vertex to another, or -1 if they are not neighbours.
func (g *Graph) Arc(from, to int32) int32 {
	for arc := g.First[from]; arc < g.First[from+1]; arc++ {
		if g.To[arc] == to {
			return arc
		}
	}
	return -1
}

// Turn is the change of heading, in quarter turns, from arriving by one arc to leaving by another.
func (g *Graph) Turn(in, out int32) float64 {
	change := int16(g.Heading[out] - g.Heading[g.Twin[in]] + 2*QuarterTurn)
	return math.Abs(float64(change)) / QuarterTurn
}

// Edge is one edge for Link.
type Edge struct {
	A, B   int32
	Weight float64
	// FromA and FromB are the headings with which the route leaves each end.
	FromA, FromB Heading
}

// Link sets the arcs of a graph whose vertices are already in Col, Row and Required.
// Each vertex's arcs keep the order of edges.
func (g *Graph) Link(edges []Edge) {
	order, arcs := len(g.Col), 2*len(edges)
	g.First, g.Step = make([]int32, order+1), 0
	for _, e := range edges {
		g.First[e.A+1]++
		g.First[e.B+1]++
	}
	for v := range order {
		g.First[v+1] += g.First[v]
	}
	g.To, g.Twin = make([]int32, arcs), make([]int32, arcs)
	g.Weight, g.Heading = make([]float64, arcs), make([]Heading, arcs)
	free := append([]int32(nil), g.First[:order]...)
	for _, e := range edges {
		out, back := free[e.A], free[e.B]
		free[e.A]++
		free[e.B]++
		g.To[out], g.Twin[out], g.Weight[out], g.Heading[out] = e.B, back, e.Weight, e.FromA
		g.To[back], g.Twin[back], g.Weight[back], g.Heading[back] = e.A, out, e.Weight, e.FromB
	}
}
