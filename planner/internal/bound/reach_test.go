package bound

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// drawn reads a floor of rows split by spaces: # is blocked, . required, - optional and R a robot's start.
func drawn(picture string) *cellgraph.Problem {
	rows := strings.Fields(picture)
	cells := strings.Join(rows, "")
	free := make([]bool, len(cells))
	for cell := range free {
		free[cell] = cells[cell] != '#'
	}
	g, vertexAt := cellgraph.FromCells(len(rows[0]), len(rows), free)
	p := &cellgraph.Problem{Graph: g}
	for cell, v := range vertexAt {
		switch cells[cell] {
		case 'R':
			p.Robots = append(p.Robots, cellgraph.Robot{Start: v, End: v, Speed: 1})
		case '-':
			g.Required[v] = false
		}
	}
	return p
}

func TestEachArgumentShowsOnItsOwnKindOfFloor(t *testing.T) {
	for _, test := range []struct {
		name, floor string
		change      func(p *cellgraph.Problem)
		want        []float64
	}{
		{name: "even share, rounded to whole tours", floor: "R...R. ......", want: []float64{6, 12}},
		{name: "separate parts", floor: "R.#R... ..#....", want: []float64{8, 12}},
		{name: "dead ends", floor: "R..... #.#.#.", want: []float64{16}},
		{name: "parity", floor: ".R.# .... .... #...", want: []float64{16}},
		{name: "far zone", floor: "R-------.", want: []float64{16}},
		{name: "scattered work", floor: "R--.--.--. ---------- .--.--.--.", change: func(p *cellgraph.Problem) {
			p.Robots[0].End = cellgraph.Anywhere
		}, want: []float64{17}},
		{name: "speeds", floor: "R....R ......", change: func(p *cellgraph.Problem) { p.Robots[1].Speed = 2 }, want: []float64{4, 5.5}},
		{name: "a busy robot", floor: "R....R ......", change: func(p *cellgraph.Problem) { p.Robots[0].Busy = 30 }, want: []float64{30, 41}},
		{name: "the way to a dock", floor: "R------R", change: func(p *cellgraph.Problem) { p.Robots[0].End, p.Robots[1].End = 7, 0 }, want: []float64{7, 14}},
		{name: "corners", floor: "R... .##. ....", change: func(p *cellgraph.Problem) { p.TurnCost = 1 }, want: []float64{13}},
	} {
		p := drawn(test.floor)
		if test.change != nil {
			test.change(p)
		}
		if got := TopSums(p); !slices.EqualFunc(got, test.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestEveryRobotOfADockPaysTheWayOut(t *testing.T) {
	const robots, corridor, side = 2, 30, 12
	hall := strings.Repeat(" "+strings.Repeat("#", corridor)+strings.Repeat(".", side), side-2)
	p := drawn("R" + strings.Repeat(".", corridor+side-1) + " " + strings.Repeat(".", corridor+side) + hall)
	p.Robots = slices.Repeat(p.Robots, robots)
	if got, want := TopSums(p)[0], float64(2*corridor+side*side/2); got < want {
		t.Errorf("the makespan's bound is %g, want at least %g", got, want)
	}
}

func TestTheSearchFindsTheTurnsBetweenLanes(t *testing.T) {
	const length, lanes = 30, 8
	p := drawn("R" + strings.Repeat(strings.Repeat(".", length)+" ", lanes)[1:])
	p.TurnCost = 1
	// The best tour turns twice a lane, less once at its start.
	const cells, turns = length * lanes, 2*lanes - 1
	quick, tight := TopSums(p)[0], TightTopSums(t.Context(), p)[0]
	if tight < cells+0.7*turns || tight > cells+turns {
		t.Errorf("the tight bound finds %.1f of %d turns, and the quick one %.1f", tight-cells, turns, quick-cells)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if got := TightTopSums(ended, p)[0]; got != quick {
		t.Errorf("with no time the bound is %g, want the quick one, %g", got, quick)
	}
}
