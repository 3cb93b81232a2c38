// Package benchgraph lets benchmarks of the graph algorithms give their time in passes: multiples of one plain
// breadth-first search of the same graph, timed in the same run.
package benchgraph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/internal/testkit/pass"
	"github.com/fleetcover/fleetcover/planner"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Problem is the touring problem of a fleet on the free cells of a grid.
func Problem(grid *planner.Grid, robots []planner.Robot) *cellgraph.Problem {
	free := make([]bool, len(grid.Data))
	for cell, value := range grid.Data {
		free[cell] = value == 0
	}
	g, vertexAt := cellgraph.FromCells(grid.Width, grid.Height, free)
	p := &cellgraph.Problem{Graph: g}
	for _, robot := range robots {
		col, row := grid.ToPixel(orb.Point{robot.Start.X, robot.Start.Y})
		start := vertexAt[int(math.Round(row))*grid.Width+int(math.Round(col))]
		p.Robots = append(p.Robots, cellgraph.Robot{Start: start, End: start, Speed: 1})
	}
	return p
}

// Run benchmarks work on both terrain families, with small and large fleets, scattered and docked.
func Run(b *testing.B, work func(b *testing.B, p *cellgraph.Problem)) {
	for _, c := range []struct {
		family, layout string
		side, robots   int
	}{
		{"rooms", "scattered", 200, 8}, {"random", "scattered", 200, 8}, {"uneven", "scattered", 200, 8}, {"rooms", "docked", 200, 8},
		{"random", "scattered", 230, 100}, {"random", "docked", 230, 100},
		{"random", "scattered", 1056, 100}, {"random", "docked", 1056, 100},
	} {
		b.Run(fmt.Sprintf("%s-%d-%s-%d", c.family, c.side, c.layout, c.robots), func(b *testing.B) {
			grid := mapgen.Random(c.side, c.side, 0.1, 1)
			if c.family == "rooms" {
				grid = mapgen.Rooms(c.side, c.side, mapgen.DefaultRooms(), 1)
			}
			robots, err := mapgen.Scatter(grid, c.robots, 0, 1)
			if c.layout == "docked" {
				robots, err = mapgen.Dock(grid, c.robots, 0, orb.Point{})
			}
			if err != nil {
				b.Fatal(err)
			}
			p := Problem(grid, robots)
			if c.family == "uneven" {
				roughen(p.Graph)
			}
			report(b, p.Graph, func() { work(b, p) })
		})
	}
}

// roughen gives every edge its own weight, which is the slowest case for searching and sorting.
func roughen(g *cellgraph.Graph) {
	random := rand.New(rand.NewPCG(1, 1))
	for arc, twin := range g.Twin {
		g.Weight[arc] = 0.5 + random.Float64()
		g.Weight[twin], g.Step = g.Weight[arc], 0
	}
}

// report takes the work's best time, which other load on the machine disturbs least.
func report(b *testing.B, g *cellgraph.Graph, work func()) {
	unit, took := pass.Seconds(g.First, g.To), math.Inf(1)
	b.ReportAllocs()
	for b.Loop() {
		began := time.Now()
		work()
		took = min(took, time.Since(began).Seconds())
	}
	b.ReportMetric(took/unit, "passes")
}
