package mincut

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

func TestNoCutIsCheaper(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	g, _ := cellgraph.FromCells(3, 3, slices.Repeat([]bool{true}, 9))
	for range 200 {
		supply, capacity := make([]int32, g.Order()), make([]int32, len(g.To))
		for v := range supply {
			supply[v] = random.Int32N(41) - 20
		}
		for arc := range capacity {
			capacity[arc] = random.Int32N(12)
		}
		price := func(marked func(v int32) bool) (sum int32) {
			for v := range int32(g.Order()) {
				if marked(v) {
					sum += max(supply[v], 0)
					continue
				}
				sum += max(-supply[v], 0)
				for arc := g.First[v]; arc < g.First[v+1]; arc++ {
					if marked(g.To[arc]) {
						sum += capacity[arc]
					}
				}
			}
			return sum
		}
		side := DemandSide(g, slices.Clone(supply), slices.Clone(capacity))
		found := price(func(v int32) bool { return side[v] })
		for bits := range 1 << g.Order() {
			if other := price(func(v int32) bool { return bits>>v&1 == 1 }); other < found {
				t.Fatalf("the cut %v costs %d, and %09b only %d", side, found, bits, other)
			}
		}
	}
}
