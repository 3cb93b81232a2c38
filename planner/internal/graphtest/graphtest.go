// Package graphtest makes touring problems for tests, and checks their solutions.
package graphtest

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Draw reads a floor drawn as text, row 0 first: '#' is a wall, and each letter from 'a' on
// the start of a robot that returns to it.
func Draw(rows ...string) *cellgraph.Problem {
	text := strings.Join(rows, "")
	free := make([]bool, len(text))
	for cell := range free {
		free[cell] = text[cell] != '#'
	}
	g, vertexAt := cellgraph.FromCells(len(rows[0]), len(rows), free)
	p := &cellgraph.Problem{Graph: g}
	for letter := 'a'; strings.ContainsRune(text, letter); letter++ {
		start := vertexAt[strings.IndexRune(text, letter)]
		p.Robots = append(p.Robots, cellgraph.Robot{Start: start, End: start, Speed: 1})
	}
	return p
}

// Hall is an empty floor with robots, which return to their starts, at the given columns and rows.
func Hall(width, height int, starts ...[2]int) *cellgraph.Problem {
	g, vertexAt := cellgraph.FromCells(width, height, slices.Repeat([]bool{true}, width*height))
	p := &cellgraph.Problem{Graph: g}
	for _, start := range starts {
		v := vertexAt[start[1]*width+start[0]]
		p.Robots = append(p.Robots, cellgraph.Robot{Start: v, End: v, Speed: 1})
	}
	return p
}

// Random is a problem of up to side x side cells with, by turns, all that real floors have: separate parts,
// uneven weights, slanting edges, cells with two vertices, vertices for transit only, turn costs,
// and robots that share a start, differ in speed, are busy, or end elsewhere.
func Random(seed uint64, side int) *cellgraph.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &cellgraph.Problem{Graph: randomGraph(random, side), TurnCost: []float64{0, 0.4, 2}[random.IntN(3)]}
	g := p.Graph
	reached := make([]bool, g.Order())
	mixed := random.IntN(4) == 0
	for range 1 + random.IntN(6) {
		r := cellgraph.Robot{Start: random.Int32N(int32(g.Order())), Speed: 1}
		if len(p.Robots) > 0 && random.IntN(3) == 0 {
			r.Start = p.Robots[0].Start
		}
		part := partOf(g, r.Start)
		for _, v := range part {
			reached[v] = true
		}
		r.End = []int32{r.Start, r.Start, cellgraph.Anywhere, part[random.IntN(len(part))]}[random.IntN(4)]
		if mixed {
			r.Speed, r.Busy = 0.5+2*random.Float64(), float64(random.IntN(2)*random.IntN(60))
		}
		p.Robots = append(p.Robots, r)
	}
	wanted := []float64{1, 1, 0.7, 0.05}[random.IntN(4)]
	for v := range reached {
		g.Required[v] = reached[v] && random.Float64() < wanted
	}
	return p
}

func randomGraph(random *rand.Rand, side int) *cellgraph.Graph {
	width, height := 1+random.Int32N(int32(side)), 1+random.Int32N(int32(side))
	blocked, uneven := 0.35*random.Float64(), random.IntN(2) == 0
	g := &cellgraph.Graph{}
	var edges []cellgraph.Edge
	inCell := map[[2]int32][]int32{}
	for cell := range width * height {
		col, row, count := cell%width, cell/width, 1
		if cell > 0 && random.Float64() < blocked {
			continue
		} else if uneven && random.IntN(12) == 0 {
			count = 2
		}
		for range count {
			v := int32(len(g.Col))
			g.Col, g.Row, g.Required = append(g.Col, col), append(g.Row, row), append(g.Required, false)
			for i, step := range [][2]int32{{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {0, 0}} {
				for _, other := range inCell[[2]int32{col - step[0], row - step[1]}] {
					if i >= 2 && (!uneven || random.IntN(5) != 0) {
						continue
					}
					heading := cellgraph.HeadingOf(float64(step[0]), float64(step[1]))
					edge := cellgraph.Edge{A: other, B: v, Weight: 1, FromA: heading, FromB: heading + 2*cellgraph.QuarterTurn}
					if uneven {
						edge.Weight = 0.4 + 2*random.Float64()*random.Float64()
					}
					edges = append(edges, edge)
				}
			}
			inCell[[2]int32{col, row}] = append(inCell[[2]int32{col, row}], v)
		}
	}
	g.Link(edges)
	return g
}

func partOf(g *cellgraph.Graph, start int32) []int32 {
	part, seen := []int32{start}, map[int32]bool{start: true}
	for i := 0; i < len(part); i++ {
		for _, next := range g.Neighbours(part[i]) {
			if !seen[next] {
				part, seen[next] = append(part, next), true
			}
		}
	}
	return part
}

// Check fails the test unless the walks solve the problem.
func Check(t testing.TB, p *cellgraph.Problem, walks []cellgraph.Walk) {
	t.Helper()
	if len(walks) != len(p.Robots) {
		t.Fatalf("%d walks for %d robots", len(walks), len(p.Robots))
	}
	visited := make([]bool, p.Graph.Order())
	for robot, walk := range walks {
		r := p.Robots[robot]
		if len(walk) == 0 || walk[0] != r.Start || r.End != cellgraph.Anywhere && walk[len(walk)-1] != r.End {
			t.Fatalf("robot %d should go from %d to %d, but walks %v", robot, r.Start, r.End, walk)
		}
		for i, v := range walk {
			if visited[v] = true; i > 0 && p.Graph.Arc(walk[i-1], v) < 0 {
				t.Fatalf("robot %d jumps from %d to %d", robot, walk[i-1], v)
			}
		}
	}
	for v, required := range p.Graph.Required {
		if required && !visited[v] {
			t.Fatalf("no robot visits vertex %d", v)
		}
	}
}
