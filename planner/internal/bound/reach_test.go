package bound

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
)

// drawn is graphtest.Draw for rows split by spaces, in which - is an optional cell.
func drawn(picture string) *cellgraph.Problem {
	p := graphtest.Draw(strings.Fields(picture)...)
	for v, cell := range strings.NewReplacer(" ", "", "#", "").Replace(picture) {
		p.Graph.Required[v] = cell != '-'
	}
	return p
}

func TestEachArgumentShowsOnItsOwnKindOfFloor(t *testing.T) {
	for _, test := range []struct {
		name, floor string
		change      func(p *cellgraph.Problem)
		want        []float64
	}{
		{name: "even share, rounded to whole tours", floor: "a...b. ......", want: []float64{6, 12}},
		{name: "separate parts", floor: "a.#b... ..#....", want: []float64{8, 12}},
		{name: "dead ends", floor: "a..... #.#.#.", want: []float64{16}},
		{name: "parity", floor: ".a.# .... .... #...", want: []float64{16}},
		{name: "far zone", floor: "a-------.", want: []float64{16}},
		{name: "scattered work", floor: "a--.--.--. ---------- .--.--.--.", change: func(p *cellgraph.Problem) {
			p.Robots[0].End = cellgraph.Anywhere
		}, want: []float64{17}},
		{name: "speeds", floor: "a....b ......", change: func(p *cellgraph.Problem) { p.Robots[1].Speed = 2 }, want: []float64{4, 5.5}},
		{name: "a busy robot", floor: "a....b ......", change: func(p *cellgraph.Problem) { p.Robots[0].Busy = 30 }, want: []float64{30, 41}},
		{name: "the way to a dock", floor: "a------b", change: func(p *cellgraph.Problem) { p.Robots[0].End, p.Robots[1].End = 7, 0 }, want: []float64{7, 14}},
		{name: "corners", floor: "a... .##. ....", change: func(p *cellgraph.Problem) { p.TurnCost = 1 }, want: []float64{13}},
	} {
		p := drawn(test.floor)
		if test.change != nil {
			test.change(p)
		}
		if got := TopSums(t.Context(), p, false); !slices.EqualFunc(got, test.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestEveryRobotOfADockPaysTheWayOut(t *testing.T) {
	const robots, corridor, side = 2, 30, 12
	hall := strings.Repeat(" "+strings.Repeat("#", corridor)+strings.Repeat(".", side), side-2)
	p := drawn("a" + strings.Repeat(".", corridor+side-1) + " " + strings.Repeat(".", corridor+side) + hall)
	p.Robots = slices.Repeat(p.Robots, robots)
	if got, want := TopSums(t.Context(), p, false)[0], float64(2*corridor+side*side/2); got < want {
		t.Errorf("the makespan's bound is %g, want at least %g", got, want)
	}
}

func TestLocalParityShowsWhereTheColoursBalanceOverall(t *testing.T) {
	// One hall has too many black cells, and the other too many white.
	p := drawn("#...####...# .....##..... .....a...... .....##..... #...####...#")
	if quick, tight := TopSums(t.Context(), p, false)[0], TopSums(t.Context(), p, true)[0]; tight < quick+2 {
		t.Errorf("the tight bound is %g and the quick one %g, want at least two moves more", tight, quick)
	}
}

func TestTheSearchFindsTheTurnsBetweenLanes(t *testing.T) {
	const length, lanes = 30, 8
	p := drawn("a" + strings.Repeat(strings.Repeat(".", length)+" ", lanes)[1:])
	p.TurnCost = 1
	// The best tour turns twice a lane, less once at its start.
	const cells, turns = length * lanes, 2*lanes - 1
	quick, tight := TopSums(t.Context(), p, false)[0], TopSums(t.Context(), p, true)[0]
	if tight < cells+0.7*turns || tight > cells+turns {
		t.Errorf("the tight bound finds %.1f of %d turns, and the quick one %.1f", tight-cells, turns, quick-cells)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if got := TopSums(ended, p, true)[0]; got != quick {
		t.Errorf("with no time the bound is %g, want the quick one, %g", got, quick)
	}
}
