package balance

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner/internal/graphtest"
	"github.com/fleetcover/fleetcover/planner/internal/stc"
)

// islands counts the connected parts of all regions.
func islands(p *Partition) (count int) {
	sets := disjoint.NewSets(len(p.owner))
	for piece, robot := range p.owner {
		if robot < 0 {
			continue
		}
		count++
		for _, next := range p.neighbours(int32(piece)) {
			if p.owner[next] == robot && sets.Unite(int32(piece), next) {
				count--
			}
		}
	}
	return count
}

func TestRegionsInAHallAreEvenConnectedAndHoldTheirStarts(t *testing.T) {
	problem := graphtest.Hall(60, 40, [2]int{2, 2}, [2]int{12, 4}, [2]int{6, 14}, [2]int{50, 30})
	problem.Robots[3].Speed = 2
	f := Coarsen(problem)
	bisected := f.Bisect(nil, 0)
	bisected.AddStems(true)
	for name, p := range map[string]*Partition{"bisected": bisected, "grown": f.Grow(nil)} {
		p.Level()
		if count := islands(p); count != 4 {
			t.Errorf("%s: %d islands", name, count)
		}
		for robot, r := range p.regions {
			if math.Abs(r.load()-480) > 4 || p.owner[p.home[robot]] != int32(robot) {
				t.Errorf("%s: robot %d has the load %v and stands in region %d", name, robot, r.load(), p.owner[p.home[robot]])
			}
		}
	}
}

func TestLevellingNeverSplitsARegionOrCrossesAWall(t *testing.T) {
	for seed := range uint64(300) {
		problem := graphtest.Random(seed, 30)
		f := Coarsen(problem)
		for _, p := range []*Partition{f.Grow(nil), f.Chain(), f.Bisect(nil, 0), f.Bisect(rand.New(rand.NewPCG(seed, 0)), 0.7)} {
			before := islands(p)
			if p.Level(); islands(p) > before {
				t.Fatalf("seed %d: levelling made %d islands of %d", seed, islands(p), before)
			}
			p.AddStems(seed%2 == 0)
			for v, robot := range p.Owners() {
				if (robot >= 0) != problem.Graph.Required[v] || robot >= 0 && f.part[f.home[robot]] != f.part[f.blocks.PieceOf[v]] {
					t.Fatalf("seed %d: vertex %d went to robot %d", seed, v, robot)
				}
			}
		}
	}
}

func TestChainLetsARobotPassAnotherToReachItsOwnBranch(t *testing.T) {
	problem := graphtest.Draw(
		"a.b.........................",
		"............................",
		"####..######################",
		"####..######################",
		"####........................",
		"####........................",
	)
	f := Coarsen(problem)
	longest := func(p *Partition) float64 {
		p.Level()
		return slices.Max(problem.Costs(stc.NewBuilder(problem).Tours(p.Owners())))
	}
	if grown, chained := longest(f.Grow(nil)), longest(f.Chain()); grown < 100 || chained > 68 {
		t.Errorf("makespans %v grown and %v chained; a branch each takes 64", grown, chained)
	}
}

func TestHalvesCutSideBySideShareALargeFloorEvenly(t *testing.T) {
	problem := graphtest.Hall(400, 360, [2]int{0, 0}, [2]int{2, 0}, [2]int{4, 0}, [2]int{6, 0}, [2]int{8, 0})
	bp := Coarsen(problem)
	p := bp.Bisect(nil, 0)
	for robot, r := range p.regions {
		if share := float64(len(r.pieces)*len(p.regions)) / float64(bp.blocks.Order()); share < 0.99 || share > 1.01 {
			t.Errorf("robot %d has %.3f of an even share", robot, share)
		}
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !p.Equal(bp.Bisect(nil, 0)) {
		t.Error("one core cuts the floor in another way")
	}
}
