package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// tinyFloor is a few cells of a small grid, in one part or several. Most have uneven weights, bent or slanting
// edges, or optional vertices.
func tinyFloor(random *rand.Rand) *cellgraph.Graph {
	width, height := 2+random.IntN(4), 1+random.IntN(3)
	free := make([]bool, width*height)
	for _, cell := range random.Perm(len(free))[:min(len(free), 2+random.IntN(7))] {
		free[cell] = true
	}
	g, _ := cellgraph.FromCells(width, height, free)
	uneven, bent, slanting, optional := random.IntN(3) == 0, random.IntN(4) == 0, random.IntN(4) == 0, random.IntN(3) == 0
	var edges []cellgraph.Edge
	for a := range int32(g.Order()) {
		g.Required[a] = !optional || random.IntN(2) == 0
		for b := range a {
			if g.Arc(a, b) < 0 && (!slanting || random.IntN(6) > 0) {
				continue
			}
			heading := cellgraph.HeadingOf(float64(g.Col[b]-g.Col[a]), float64(g.Row[b]-g.Row[a]))
			e := cellgraph.Edge{A: a, B: b, Weight: 1, FromA: heading, FromB: heading + 2*cellgraph.QuarterTurn}
			if uneven {
				e.Weight = math.Exp2(5*random.Float64() - 3)
			}
			if bent {
				e.FromA, e.FromB = cellgraph.Heading(random.Uint32()), cellgraph.Heading(random.Uint32())
			}
			edges = append(edges, e)
		}
	}
	g.Link(edges)
	return g
}

func tinyTurnCost(random *rand.Rand) float64 { return []float64{0, 0, 0.3, 2}[random.IntN(4)] }

// walkMetres gives, for each set of vertices, the cheapest walk from start to end that visits at least those.
func walkMetres(g *cellgraph.Graph, turnCost float64, start, end int32) []float64 {
	sets := 1 << g.Order()
	best := slices.Repeat([]float64{math.Inf(1)}, sets)
	if end == start || end == cellgraph.Anywhere {
		best[1<<start] = 0
	}
	// byArc[set][arc] is the cheapest walk that has visited just that set and came last by that arc.
	byArc := make([][]float64, sets)
	for set := range byArc {
		byArc[set] = slices.Repeat([]float64{math.Inf(1)}, len(g.To))
	}
	for arc := g.First[start]; arc < g.First[start+1]; arc++ {
		byArc[1<<start|1<<g.To[arc]][arc] = g.Weight[arc]
	}
	for set, costs := range byArc {
		for changed := true; changed; {
			changed = false
			for in, metres := range costs {
				if math.IsInf(metres, 1) {
					continue
				}
				v := g.To[in]
				if end == v || end == cellgraph.Anywhere {
					best[set] = min(best[set], metres)
				}
				for out := g.First[v]; out < g.First[v+1]; out++ {
					grown, cost := set|1<<g.To[out], metres+g.Weight[out]+turnCost*g.Turn(int32(in), out)
					if cost < byArc[grown][out] {
						byArc[grown][out], changed = cost, changed || grown == set
					}
				}
			}
		}
	}
	for set := sets - 1; set >= 0; set-- {
		for v := range g.Order() {
			best[set] = min(best[set], best[set|1<<v])
		}
	}
	return best
}

// bestTopSums tries every way to share out the required vertices, given each robot's cost for each set.
func bestTopSums(g *cellgraph.Graph, costOf [][]float64) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, len(costOf))
	sets, costs := make([]int, len(costOf)), make([]float64, len(costOf))
	var deal func(v int)
	deal = func(v int) {
		switch {
		case v == g.Order():
			for robot, set := range sets {
				costs[robot] = costOf[robot][set]
			}
			slices.Sort(costs)
			sum := 0.0
			for j := range best {
				sum += costs[len(costs)-1-j]
				best[j] = min(best[j], sum)
			}
		case !g.Required[v]:
			deal(v + 1)
		default:
			for robot := range sets {
				sets[robot] |= 1 << v
				deal(v + 1)
				sets[robot] &^= 1 << v
			}
		}
	}
	deal(0)
	return best
}

// tinyProblem puts up to three robots on a tiny floor, and gives the true least top sums.
func tinyProblem(random *rand.Rand) (*cellgraph.Problem, []float64) {
	g := tinyFloor(random)
	p, order := &cellgraph.Problem{Graph: g, TurnCost: tinyTurnCost(random)}, int32(g.Order())
	parts := disjoint.NewSets(g.Order())
	for arc, v := range g.To {
		parts.Unite(v, g.To[g.Twin[arc]])
	}
	mixedSpeeds, busy, mixedEnds, open := random.IntN(3) == 0, random.IntN(4) == 0, random.IntN(3) == 0, random.IntN(5) == 0
	var costOf [][]float64
	for range 1 + random.IntN(3) {
		start := random.Int32N(order)
		robot := cellgraph.Robot{Start: start, End: start, Speed: 1}
		if end := random.Int32N(order); mixedEnds && parts.Find(end) == parts.Find(start) {
			robot.End = end
		}
		if open && random.IntN(3) > 0 {
			robot.End = cellgraph.Anywhere
		}
		if mixedSpeeds {
			robot.Speed = 0.3 + 2*random.Float64()
		}
		if busy {
			robot.Busy = max(0, 12*random.Float64()-4)
		}
		costs := walkMetres(g, p.TurnCost, robot.Start, robot.End)
		for set, metres := range costs {
			costs[set] = (metres + robot.Busy) / robot.Speed
		}
		p.Robots, costOf = append(p.Robots, robot), append(costOf, costs)
	}
	for v := range order {
		reached := func(r cellgraph.Robot) bool { return parts.Find(r.Start) == parts.Find(v) }
		g.Required[v] = g.Required[v] && slices.ContainsFunc(p.Robots, reached)
	}
	return p, bestTopSums(g, costOf)
}

// tally checks bounds against the optimum, and keeps track of how near they come.
type tally struct {
	bounds, optima float64
}

func (y *tally) check(t *testing.T, seed uint64, quick, tight, best []float64) {
	t.Helper()
	for j := range best {
		if !(0 <= quick[j] && quick[j] <= tight[j]+1e-9 && tight[j] <= best[j]+1e-12) {
			t.Fatalf("seed %d: bounds %v and tight bounds %v, against the optimum %v", seed, quick, tight, best)
		}
		y.bounds, y.optima = y.bounds+tight[j], y.optima+best[j]
	}
}

func (y *tally) wantAtLeast(t *testing.T, share float64) {
	t.Helper()
	if t.Logf("the bounds reach %.3f of the optima", y.bounds/y.optima); y.bounds < share*y.optima {
		t.Errorf("want at least %g", share)
	}
}

func TestNoBoundExceedsTheOptimum(t *testing.T) {
	var y tally
	for seed := range uint64(6000) {
		p, best := tinyProblem(rand.New(rand.NewPCG(seed, 1)))
		y.check(t, seed, TopSums(t.Context(), p, false), TopSums(t.Context(), p, true), best)
	}
	y.wantAtLeast(t, 0.8)
}

func TestNoBoundExceedsTheOptimumFromAnyStarts(t *testing.T) {
	var y tally
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 2))
		g, count, open, turnCost := tinyFloor(random), 1+random.IntN(3), random.IntN(2) == 0, tinyTurnCost(random)
		costs := slices.Repeat([]float64{math.Inf(1)}, 1<<g.Order())
		for start := range int32(g.Order()) {
			end := start
			if open {
				end = cellgraph.Anywhere
			}
			for set, metres := range walkMetres(g, turnCost, start, end) {
				costs[set] = min(costs[set], metres)
			}
		}
		if best := bestTopSums(g, slices.Repeat([][]float64{costs}, count)); !math.IsInf(best[0], 1) {
			y.check(t, seed, TopSumsAnyStarts(t.Context(), g, count, open, turnCost, false),
				TopSumsAnyStarts(t.Context(), g, count, open, turnCost, true), best)
		}
	}
	y.wantAtLeast(t, 0.5)
}
