package polish

import (
	"math"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/balance"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
	"github.com/fleetcover/fleetcover/planner/internal/stc"
)

func nearestTours(p *cellgraph.Problem) []cellgraph.Walk {
	return stc.NewBuilder(p).Tours(balance.Coarsen(p).Grow(nil).Owners())
}

func TestEveryRoundLeavesValidWalksAtTheCostsBooked(t *testing.T) {
	for seed := range uint64(200) {
		p := graphtest.Random(seed, 20)
		s := newSearch(p, nearestTours(p), Options{Power: []float64{1, 2.5, math.Inf(1)}[seed%3], Seed: seed}, []int{leastZone, 30, 2}[seed/3%3])
		for round := range 24 {
			s.round(round, 0)
			walks := s.walks(nil)
			graphtest.Check(t, p, walks)
			if !slices.EqualFunc(s.costs(), p.Costs(walks), func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
				t.Fatalf("seed %d, round %d: booked %v for walks that cost %v", seed, round, s.costs(), p.Costs(walks))
			}
		}
	}
}

func TestPolishEvensOutALopsidedStart(t *testing.T) {
	p := graphtest.Hall(12, 12, [2]int{0, 0}, [2]int{2, 0}, [2]int{0, 2})
	start := nearestTours(p)
	walks, _ := Run(t.Context(), p, start, Options{Sweeps: 300, MostSteps: 40_000, Power: math.Inf(1), Score: slices.Max[[]float64]})
	graphtest.Check(t, p, walks)
	if before, after := slices.Max(p.Costs(start)), slices.Max(p.Costs(walks)); before < 70 || after > 52 {
		t.Errorf("the makespan went from %v to %v; an even share is 48", before, after)
	}
}

// Walks from a dock cross many zones, whose workers all see the same unevenness.
func TestManyWorkersLevelADockedFleetAsWellAsOne(t *testing.T) {
	p := graphtest.Hall(48, 48, [2]int{0, 0}, [2]int{1, 0}, [2]int{0, 1}, [2]int{1, 1})
	partition := balance.Coarsen(p).Chain()
	partition.Level()
	start := stc.NewBuilder(p).Tours(partition.Owners())
	makespan := func(leastZone int) float64 {
		s := newSearch(p, start, Options{Power: math.Inf(1)}, leastZone)
		const rounds = 200
		for round := range rounds {
			s.round(round, float64(round+1)/rounds)
		}
		return slices.Max(s.costs())
	}
	if one, many := makespan(math.MaxInt32), makespan(50); many > 1.02*one {
		t.Errorf("makespans: %v with one worker, %v with many", one, many)
	}
}
