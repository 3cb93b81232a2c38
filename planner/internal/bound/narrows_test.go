package bound

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

func narrowsBound(p *cellgraph.Problem) float64 {
	return slices.Max(measureReach(newTopology(p.Graph, p.TurnCost, p.Robots), p.Robots).narrowsBounds(p.Robots))
}

func TestTheNarrowsNeverProveMoreThanTheBestMakespanOfADock(t *testing.T) {
	var y tally
	for seed := range uint64(250) {
		random := rand.New(rand.NewPCG(seed, 3))
		// A random walk draws a floor of one part, and the robots stand on its first cells.
		const side = 5
		free, cells := make([]bool, side*side), []int{}
		for col, row := 0, 0; len(cells) < 9; {
			if cell := row*side + col; !free[cell] {
				free[cell], cells = true, append(cells, cell)
			}
			step := [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}[random.IntN(4)]
			col, row = min(max(col+step[0], 0), side-1), min(max(row+step[1], 0), side-1)
		}
		g, vertexAt := cellgraph.FromCells(side, side, free)
		p, busy := &cellgraph.Problem{Graph: g}, float64(random.IntN(2))
		g.Required[random.IntN(len(cells))] = false
		var costOf [][]float64
		for range 2 + random.IntN(2) {
			start := vertexAt[cells[random.IntN(3)]]
			robot, costs := cellgraph.Robot{Start: start, End: start, Speed: 1, Busy: busy * 3 * random.Float64()}, walkMetres(g, 0, start, start)
			for set := range costs {
				costs[set] += robot.Busy
			}
			p.Robots, costOf = append(p.Robots, robot), append(costOf, costs)
		}
		bound := []float64{narrowsBound(p)}
		y.check(t, seed, bound, bound, bestTopSums(g, costOf)[:1])
	}
	y.wantAtLeast(t, 0.85)
}

func TestEveryNarrowPlaceOnTheWayFromADockCounts(t *testing.T) {
	// Halls of 11 x 11, 11 x 11 and 11 x 41 cells in a row, with corridors of 8 cells between them.
	halls := func(between string) string {
		corridor := strings.Repeat(between, 8)
		return strings.Repeat(".", 11) + corridor + strings.Repeat(".", 11) + corridor + strings.Repeat(".", 41)
	}
	half := strings.Repeat(halls("#")+" ", 5)
	p := drawn(half + "a" + halls(".")[1:] + " " + half)
	p.Robots = slices.Repeat(p.Robots, 2)
	// Both robots must work in the last hall, so each passes both corridors twice.
	const cells, passes = 11 * 63, 2 * 2 * 2 * 8
	if got, want := TopSums(t.Context(), p, false)[0], 0.99*(cells+passes)/2; got < want {
		t.Errorf("the makespan's bound is %g, want at least %g", got, want)
	}
}

func TestTheBackOfADockHasFurtherToGo(t *testing.T) {
	p := drawn("abc" + strings.Repeat(".", 4) + strings.Repeat(" ###....", 7))
	// Each robot has two visits fewer for the 32 cells than the one before it, and the first pays a step to come home.
	if got, want := narrowsBound(p), (32.0+1+3+5)/3; got < want-1e-3 {
		t.Errorf("the makespan's bound is %g, want at least %g", got, want)
	}
}
