package treecover

import (
	"errors"
	"fmt"
	"math"
)

// Graph is an undirected graph in compressed sparse rows, with vertices numbered from zero.
// Each edge is two opposite arcs of equal weight. The graph need not be connected.
type Graph struct {
	// The arcs that leave vertex v are First[v] to First[v+1]-1.
	First []int32
	// To is each arc's head.
	To []int32
	// Weight is each arc's length: finite and not negative.
	Weight []float64
}

// Cover is a set of trees that between them hold the required vertices. Trees may overlap.
type Cover struct {
	Trees []Tree
	// Owner gives each required vertex the index of one tree that holds it, which makes disjoint clusters.
	// It is -1 for the other vertices, and for those that no depot can reach.
	Owner []int32
}

// Tree is a subtree of the graph. Each of its leaves is its root or a vertex that it owns.
type Tree struct {
	Root int32
	// Edges are ordered so that each Parent is the Root or the Child of an earlier edge.
	Edges []Edge
	// Weight is the sum of the edges' weights.
	Weight float64
}

// Edge is an edge of a tree, directed away from the root.
type Edge struct {
	Parent, Child int32
}

func (g Graph) order() int { return len(g.First) - 1 }

// maxTotalWeight leaves room to add and double distances without overflow.
const maxTotalWeight = 1e290

// check reports the first way in which the graph or its mask of required vertices is malformed.
func (g Graph) check(required []bool) error {
	order := g.order()
	switch {
	case order < 0 || g.First[0] != 0 || int(g.First[order]) != len(g.To):
		return fmt.Errorf("treecover: First must run from 0 to the number of arcs, %d", len(g.To))
	case len(g.Weight) != len(g.To):
		return fmt.Errorf("treecover: %d weights for %d arcs: give one each", len(g.Weight), len(g.To))
	case required != nil && len(required) != order:
		return fmt.Errorf("treecover: %d required flags for %d vertices: give one each, or nil", len(required), order)
	}
	var total float64
	var unpaired uint64 // opposite arcs cancel in this sum of hashes
	for v := range int32(order) {
		if g.First[v] > g.First[v+1] || int(g.First[v+1]) > len(g.To) {
			return fmt.Errorf("treecover: First[%d] is out of order: First must never fall", v+1)
		}
		for arc, end := g.First[v], g.First[v+1]; arc < end; arc++ {
			to, weight := g.To[arc], g.Weight[arc]
			if to < 0 || int(to) >= order {
				return fmt.Errorf("treecover: vertex %d has an arc to %d: vertices run from 0 to %d", v, to, order-1)
			}
			if total += weight; !(weight >= 0 && total <= maxTotalWeight) {
				return fmt.Errorf("treecover: edge %d-%d weighs %g: weights must be 0 or more and sum to at most %g",
					v, to, weight, maxTotalWeight)
			}
			bits := math.Float64bits(weight) << 1 // without the sign of a zero
			hash := (bits ^ bits>>32 + uint64(v^to)) * 0x9e3779b97f4a7c15
			unpaired += (hash>>20 | 1) * uint64(int64(v-to))
		}
	}
	if unpaired != 0 {
		return errors.New("treecover: the graph is not undirected: give every arc an opposite one of equal weight")
	}
	return nil
}
