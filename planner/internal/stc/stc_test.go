package stc

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner/internal/balance"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
	"github.com/fleetcover/fleetcover/planner/internal/router"
)

func TestToursOfKnownCost(t *testing.T) {
	for _, c := range []struct {
		name          string
		rows          []string
		turnCost      float64
		plain, fitted float64
	}{
		{name: "one cell", rows: []string{"a"}},
		{name: "dead end", rows: []string{"a...."}, plain: 8, fitted: 8},
		{name: "whole blocks repeat no cell", rows: []string{"a.....", "......", "..##..", "..##..", "......", "......"}, plain: 32, fitted: 32},
		{name: "a broken block repeats one", rows: []string{"a...", "....", "....", "...#"}, plain: 16, fitted: 16},
		{name: "lanes run lengthwise", rows: []string{"a.........", "..........", "..........", ".........."}, turnCost: 1, plain: 40 + 7, fitted: 40 + 7},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := graphtest.Draw(c.rows...)
			p.TurnCost = c.turnCost
			b, owner := NewBuilder(p), make([]int32, p.Graph.Order())
			plain, fitted := b.Tours(owner), b.FittedTours(owner)
			graphtest.Check(t, p, plain)
			graphtest.Check(t, p, fitted)
			if p.Cost(0, plain[0]) != c.plain || p.Cost(0, fitted[0]) != c.fitted {
				t.Errorf("costs %v and %v, want %v and %v", p.Cost(0, plain[0]), p.Cost(0, fitted[0]), c.plain, c.fitted)
			}
		})
	}
}

func TestFittedLanesIgnoreWhereTheBlocksFall(t *testing.T) {
	p := graphtest.Draw("####################", "a...................", "....................", "....................", "....................")
	p.TurnCost = 0.4
	b, owner := NewBuilder(p), make([]int32, p.Graph.Order())
	plain, fitted := p.Cost(0, b.Tours(owner)[0]), p.Cost(0, b.FittedTours(owner)[0])
	if want := 80 + 7*0.4; fitted > want+1e-9 || plain < want+10 {
		t.Errorf("fitted lanes cost %v and half blocks %v; four straight lanes cost %v", fitted, plain, want)
	}
}

func TestScatteredRegionsAreToured(t *testing.T) {
	for seed := range uint64(300) {
		p, random := graphtest.Random(seed, 14), rand.New(rand.NewPCG(seed, 2))
		finder, owner := router.NewFinder(p.Graph, 0), slices.Repeat([]int32{-1}, p.Graph.Order())
		for v, required := range p.Graph.Required {
			for required && owner[v] < 0 {
				if robot := random.IntN(len(p.Robots)); finder.Between(p.Robots[robot].Start, int32(v)) != nil {
					owner[v] = int32(robot)
				}
			}
		}
		b := NewBuilder(p)
		for _, walks := range [][]cellgraph.Walk{b.FittedTours(owner), b.Tours(owner)} {
			graphtest.Check(t, p, walks)
			for v, robot := range owner {
				if robot >= 0 && !slices.Contains(walks[robot], int32(v)) {
					t.Fatalf("seed %d: robot %d skips its vertex %d", seed, robot, v)
				}
			}
		}
	}
}

func TestMatchingUndoesAGreedyPair(t *testing.T) {
	var m matching
	m.reset(4)
	for i, cost := range []float64{2, 1, 2} {
		m.offer(i, i+1, cost)
		m.offer(i+1, i, cost)
	}
	if m.solve(4); !slices.Equal(m.mate, []int{1, 0, 3, 2}) {
		t.Errorf("mates %v", m.mate)
	}
}

func TestFarRegionsAreFetchedByShortRoutes(t *testing.T) {
	// The walls make three corridors, each open at one end, so a straight line is no guide.
	const width, height = farSteps + 50, 14
	rows := slices.Repeat([]string{strings.Repeat(".", width)}, height)
	rows[0], rows[1] = "a"+rows[0][1:], ".b"+rows[1][2:]
	rows[4], rows[9] = strings.Repeat("#", width-2)+"..", ".."+strings.Repeat("#", width-2)
	for _, turnCost := range []float64{0, 0.3} {
		p := graphtest.Draw(rows...)
		p.TurnCost = turnCost
		g, owner := p.Graph, slices.Repeat([]int32{-1}, p.Graph.Order())
		var region []int32
		for v := range int32(g.Order()) {
			if g.Required[v] = g.Col[v] >= width-4 && max(g.Row[v]-g.Row[p.Robots[0].Start], g.Row[p.Robots[0].Start]-g.Row[v]) >= 10; g.Required[v] {
				owner[v], region = 1, append(region, v)
			}
		}
		b := NewBuilder(p)
		walks := b.Tours(owner)
		graphtest.Check(t, p, walks)
		tourer := b.hire(1, owner)
		way := router.NewFinder(g, 0).Between(p.Robots[1].Start, region[0])
		if link := tourer.farWayOff(tourer.markedIslands([]int32{p.Robots[1].Start}, region), 0, []int32{1}); len(link) > len(way)+4 || len(walks[1]) > 2*len(way)+len(region)+8 {
			t.Errorf("turn cost %v: a link of %d vertices and a tour of %d, where the shortest way has %d", turnCost, len(link), len(walks[1]), len(way))
		}
	}
}

func (t *tourer) markedIslands(islands ...[]int32) [][]int32 {
	for i, island := range islands {
		for _, v := range island {
			t.mark[v] = int32(i + 1)
		}
	}
	return islands
}

func TestToursDoNotDependOnWhichTourerMakesThem(t *testing.T) {
	for seed := range uint64(100) {
		p := graphtest.Random(seed, 20)
		owner := balance.Coarsen(p).Bisect(nil, 0).Owners()
		for robot, walk := range NewBuilder(p).FittedTours(owner) {
			if alone := NewBuilder(p).hire(robot, owner).tour(cellgraph.Group(owner, len(p.Robots))[robot], byBlocks|byLanes); !slices.Equal(walk, alone) {
				t.Fatalf("seed %d: robot %d has another tour from a new tourer", seed, robot)
			}
		}
	}
}
