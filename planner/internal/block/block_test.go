package block

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
)

func TestABlockCutDiagonallyHasTwoPieces(t *testing.T) {
	b := Coarsen(graphtest.Draw(".#..", "#...").Graph, nil)
	if b.Order() != 3 || len(b.To) != 2 || b.Width[0] != 1 {
		t.Errorf("%d pieces with the arcs %v of widths %v", b.Order(), b.To, b.Width)
	}
}

// followed counts the cell edges that run along the lanes at both their ends.
func followed(cells *cellgraph.Graph, b *Graph, axes []cellgraph.Axis) (count int) {
	for v := range int32(cells.Order()) {
		for _, next := range cells.To[cells.First[v]:cells.First[v+1]] {
			if axis := cells.Axis(v, next); axis == axes[b.PieceOf[v]] && axis == axes[b.PieceOf[next]] {
				count++
			}
		}
	}
	return count / 2
}

func TestLanesAreAsFewAsBruteForceFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		free := make([]bool, 6*6)
		for cell := range free {
			free[cell] = random.IntN(5) != 0
		}
		cells, _ := cellgraph.FromCells(6, 6, free)
		b, most := Coarsen(cells, nil), 0
		axes := make([]cellgraph.Axis, b.Order())
		for choice := range 1 << b.Order() {
			for piece := range axes {
				axes[piece] = cellgraph.AlongRow + cellgraph.Axis(choice>>piece&1)
			}
			most = max(most, followed(cells, b, axes))
		}
		if got := followed(cells, b, b.Lanes(cells, nil)); got != most {
			t.Fatalf("lanes follow %d edges of %v, the best %d", got, free, most)
		}
	}
}

func TestBandsAndReusedMemoryChangeNoPiece(t *testing.T) {
	const side = 300
	random, free := rand.New(rand.NewPCG(2, 2)), make([]bool, side*side)
	for cell := range free {
		free[cell] = random.IntN(4) != 0
	}
	cells, _ := cellgraph.FromCells(side, side, free)
	b := Coarsen(cells, nil)
	width := 0
	for v, piece := range b.PieceOf {
		for _, next := range cells.Neighbours(int32(v)) {
			other := b.PieceOf[next]
			if cells.SameBlock(int32(v), next) != (other == piece) || other != piece && b.Arc(piece, other) < 0 {
				t.Fatalf("cells %d and %d have the pieces %d and %d", v, next, piece, other)
			}
			if other != piece {
				width++
			}
		}
	}
	for _, w := range b.Width {
		width -= int(w)
	}
	if width != 0 {
		t.Errorf("the arcs' widths miss %d cell edges", width)
	}
	region := []int32{3, 4, 5, 6, 7, 20, 21, 900}
	if b.Recoarsen(cells, region); !reflect.DeepEqual(b, Coarsen(cells, region)) {
		t.Error("a region's pieces depend on the last region")
	}
}
