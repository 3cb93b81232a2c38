package solve

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

func checkSolution(t *testing.T, p *cellgraph.Problem, s Solution) {
	t.Helper()
	graphtest.Check(t, p, s.Walks)
	if !slices.Equal(s.Costs, p.Costs(s.Walks)) {
		t.Errorf("costs %v are not the walks'", s.Costs)
	}
	for v, robot := range s.Owner {
		if p.Graph.Required[v] != (robot >= 0) || robot >= 0 && !slices.Contains(s.Walks[robot], int32(v)) {
			t.Fatalf("vertex %d has the owner %d", v, robot)
		}
	}
	for j, sum := range certificate.TopSums(s.Costs) {
		if s.LowerBounds[j] > sum+1e-6 {
			t.Errorf("bound %d is %v, above the %v reached", j+1, s.LowerBounds[j], sum)
		}
	}
}

func TestEveryEffortSolvesRandomProblemsNoWorseThanThePaper(t *testing.T) {
	problems := uint64(400)
	if testing.Short() {
		problems = 30
	}
	for seed := range problems {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := graphtest.Random(seed, 16)
			norm := []float64{0, 0, 1, 2.5, math.Inf(1)}[seed%5]
			paper := Solve(t.Context(), p, Options{Effort: None})
			checkSolution(t, p, paper)
			for _, effort := range []Effort{Fast, Default} {
				s := Solve(t.Context(), p, Options{Effort: effort, Norm: norm, Seed: seed})
				checkSolution(t, p, s)
				// The score is infinite if a top-j sum is above twice the paper's.
				if o := newObjective(p, norm, s.LowerBounds, certificate.TopSums(paper.Costs)); o.score(s.Costs) > o.score(paper.Costs) {
					t.Errorf("effort %d gives %v, worse than the paper's %v", effort, s.Costs, paper.Costs)
				}
			}
		})
	}
}

func TestClosedPaperToursAreAtMostTwiceTheirTrees(t *testing.T) {
	for seed := range uint64(300) {
		p := graphtest.Random(seed, 20)
		p.TurnCost = 0
		var depots []int32
		for robot, r := range p.Robots {
			p.Robots[robot], depots = cellgraph.Robot{Start: r.Start, End: r.Start, Speed: 1}, append(depots, r.Start)
		}
		cover, err := treecover.WithDepots(forTreeCover(p.Graph), p.Graph.Required, depots)
		if err != nil {
			t.Fatal(err)
		}
		for robot, cost := range Solve(t.Context(), p, Options{Effort: None}).Costs {
			if weight := cover.Trees[robot].Weight; cost > 2*weight+1e-9 {
				t.Errorf("seed %d: a tree of %v has a tour of %v", seed, weight, cost)
			}
		}
	}
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	p := graphtest.Hall(41, 33, [2]int{0, 0}, [2]int{1, 0}, [2]int{20, 20})
	p.TurnCost = 0.3
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := Solve(t.Context(), p, Options{Effort: Default})
	runtime.GOMAXPROCS(4)
	if !reflect.DeepEqual(alone, Solve(t.Context(), p, Options{Effort: Default})) {
		t.Error("one core and four give different solutions")
	}
}

func TestStoppingEarlyGivesAValidSolution(t *testing.T) {
	p := graphtest.Hall(45, 45, [2]int{0, 0}, [2]int{1, 0}, [2]int{2, 0})
	ctx, cancel := context.WithCancel(t.Context())
	reports := 0
	stopped := Solve(ctx, p, Options{Effort: Best, Progress: func(float64) { reports++; cancel() }})
	checkSolution(t, p, stopped)
	if reports != 1 {
		t.Errorf("the search went on for %d rounds after it was cancelled", reports-1)
	}
	checkSolution(t, p, Solve(ctx, p, Options{Effort: Best}))

	last := 0.0
	checkSolution(t, p, Solve(t.Context(), p, Options{Effort: Default, Deadline: time.Now(), Progress: func(done float64) { reports, last = reports+1, done }}))
	if reports != 2 || last != 1 {
		t.Errorf("past its deadline the polish ran %d rounds and ended at %v", reports-1, last)
	}
}

func TestDockedRobotsAllWork(t *testing.T) {
	for name, p := range map[string]*cellgraph.Problem{
		"corner":   graphtest.Hall(40, 40, [2]int{0, 0}, [2]int{1, 0}, [2]int{0, 1}, [2]int{1, 1}, [2]int{2, 0}, [2]int{2, 1}),
		"corridor": graphtest.Hall(80, 6, [2]int{0, 0}, [2]int{1, 0}, [2]int{2, 0}),
	} {
		share := float64(p.Graph.Order()) / float64(len(p.Robots))
		for effort, slack := range map[Effort]float64{Fast: 1.3, Default: 1.1} {
			costs := Solve(t.Context(), p, Options{Effort: effort}).Costs
			if slices.Max(costs) > slack*share {
				t.Errorf("%s, effort %d: costs %v for an even share of %v", name, effort, costs, share)
			}
		}
	}
}

func TestMixedFleetsFinishTogether(t *testing.T) {
	p := graphtest.Hall(40, 30, [2]int{0, 0}, [2]int{39, 0}, [2]int{20, 29})
	p.Robots[2].Speed, p.Robots[0].Busy = 2, 100
	if costs := Solve(t.Context(), p, Options{Effort: Default}).Costs; slices.Max(costs) > 1.03*slices.Min(costs) {
		t.Errorf("finishing times %v", costs)
	}
}

func TestTheNormDecidesWhetherAFarRobotHelps(t *testing.T) {
	p := graphtest.Draw(
		"a.........##########",
		"..........##########",
		"...................b",
		"..........##########",
		"..........##########",
		"..........##########",
	)
	for v := range p.Graph.Required {
		p.Graph.Required[v] = p.Graph.Col[v] < 10
	}
	if costs := Solve(t.Context(), p, Options{Effort: Default, Norm: 1}).Costs; !slices.Equal(costs, []float64{60, 0}) {
		t.Errorf("the least total has the costs %v", costs)
	}
	if costs := Solve(t.Context(), p, Options{Effort: Default, Norm: math.Inf(1)}).Costs; slices.Max(costs) > 42 {
		t.Errorf("the least makespan has the costs %v", costs)
	}
}

func TestWithoutStartsEachRegionHoldsItsStart(t *testing.T) {
	p := graphtest.Hall(30, 30)
	s, err := SolveWithoutStarts(t.Context(), p.Graph, 5, false, 0, Options{Effort: Default})
	if err != nil {
		t.Fatal(err)
	}
	for robot, walk := range s.Walks {
		p.Robots = append(p.Robots, cellgraph.Robot{Start: walk[0], End: walk[0], Speed: 1})
		if s.Owner[walk[0]] != int32(robot) || s.Costs[robot] > 1.05*180 {
			t.Errorf("robot %d costs %v and starts in region %d", robot, s.Costs[robot], s.Owner[walk[0]])
		}
	}
	checkSolution(t, p, s)
	if _, err := SolveWithoutStarts(t.Context(), p.Graph, 901, false, 0, Options{}); err == nil {
		t.Error("900 cells gave 901 regions")
	}
}
