package router

import (
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
)

func TestRoutesAreShortAndStraight(t *testing.T) {
	p := graphtest.Draw(
		"a..#...#.",
		"...#...#.",
		"...#.b.#c",
		".......#.",
	)
	p.TurnCost = 0.25
	a, b, c := p.Robots[0].Start, p.Robots[1].Start, p.Robots[2].Start
	finder := NewFinder(p.Graph, p.TurnCost)
	if walk := finder.Between(a, b); len(walk) != 10 || p.Cost(0, walk) > 9+3*0.25 {
		t.Errorf("the route %v costs %v", walk, p.Cost(0, walk))
	}
	if walk := finder.Between(a, c); walk != nil {
		t.Errorf("the route %v crosses a wall", walk)
	}
	if walk := finder.Between(b, b); len(walk) != 1 {
		t.Errorf("the route to the same vertex is %v", walk)
	}
}

func TestATollIsDrivenRound(t *testing.T) {
	g := graphtest.Hall(3, 2).Graph
	for toll, want := range map[float64]int{1: 3, 3: 5} {
		walk := NewFinder(g, 0).Find(Query{
			Sources: []int32{0}, Toward: Everywhere, IsGoal: func(v int32) bool { return v == 2 },
			Toll: func(v int32) float64 { return map[int32]float64{1: toll}[v] },
		})
		if len(walk) != want {
			t.Errorf("with a toll of %v the route is %v", toll, walk)
		}
	}
}
