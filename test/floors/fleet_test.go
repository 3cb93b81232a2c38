package floors

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner"
)

func TestSpeedAndBusyShiftTheShares(t *testing.T) {
	r := request(room(14, 10), at(1, 1), at(13, 9), at(1, 9))
	r.Robots[1].Speed, r.Robots[2].Busy = 2, 40
	result, _ := checkedPlan(t, r, 0.98)
	a := result.Assignments
	if ratio := a[1].Length / a[0].Length; ratio < 1.7 || ratio > 2.4 {
		t.Errorf("the fast robot drives %.2f times as far as the slow one", ratio)
	}
	if less := a[0].Length - a[2].Length; less < 25 || less > 50 {
		t.Errorf("the robot that is busy for 40 m drives %.1f m less", less)
	}
}

func TestOpenPathsAreShorter(t *testing.T) {
	r := request(room(20, 0.5), at(0.25, 0.25))
	closed, _ := checkedPlan(t, r, 0.99)
	r.Open = true
	if open, _ := checkedPlan(t, r, 0.99); open.Total > 0.55*closed.Total {
		t.Errorf("a dead-end corridor costs %.1f open and %.1f closed", open.Total, closed.Total)
	}
}

func TestDockBehindAWallIsApproached(t *testing.T) {
	r := request(twoRooms(0, 0), at(1, 1))
	r.Robots[0].Dock = &orb.Point{6, 2.025}
	result := mustPlan(t, r)
	path := result.Assignments[0].Path
	if end := path[len(path)-1]; planar.Distance(end, orb.Point{3.775, 2.025}) > 1e-6 {
		t.Errorf("the path ends at %v", end)
	}
	if len(result.Warnings) != 2 || !strings.Contains(result.Warnings[0], "dock") {
		t.Errorf("warnings are %q", result.Warnings)
	}
}

func TestSeparateRoomsEachKeepTheirRobot(t *testing.T) {
	result, _ := checkedPlan(t, request(twoRooms(0, 0), at(6, 2), at(1, 1)), 0.98)
	for robot, a := range result.Assignments {
		if area := planar.Area(a.Region); len(a.Region) != 1 || math.Abs(area-16) > 0.1 {
			t.Errorf("robot %d has %d pieces of %.2f square metres", robot, len(a.Region), area)
		}
	}
}

func TestCountSuggestsStartsAndIgnoresPockets(t *testing.T) {
	r := request(draw(13, 8, 0.05, box(0, 0, 12, 8).with(box(12.2, 1, 12.9, 1.7))))
	r.Count = 4
	result, _ := checkedPlan(t, r, 0.98)
	if len(result.Assignments) != 4 || result.Makespan > 1.15*result.Total/4 {
		t.Errorf("%d regions, makespan %.1f of a total %.1f", len(result.Assignments), result.Makespan, result.Total)
	}
	if area := missedArea(result, planner.MissUnreachable); math.Abs(area-0.49) > 0.05 {
		t.Errorf("%.2f square metres are unreachable, want the pocket's 0.49", area)
	}
}

func TestReplanSweepsOnlyWhatIsLeft(t *testing.T) {
	r := request(room(12, 8), at(1, 1))
	whole := mustPlan(t, r)
	r.Swept = make([]bool, len(r.Map.Data))
	for i := range r.Swept {
		r.Swept[i] = i%r.Map.Width < 160
	}
	r.Robots = []planner.Robot{{Start: planner.Pose{X: 7.83, Y: 3.11}, Dock: &orb.Point{1, 1}}}
	if rest, _ := checkedPlan(t, r, 0.99); rest.Total > 0.45*whole.Total {
		t.Errorf("a third of the floor costs %.1f, and all of it %.1f", rest.Total, whole.Total)
	}
}

func TestReplanAfterTheWholePlanOnlyGoesHome(t *testing.T) {
	grid := draw(9, 7, 0.05, everywhere.without(disc(3, 3, 0.8)).without(box(0, 0, 3, 0.2).placed(5, 2, 35)))
	r := request(grid, at(1, 1), at(8, 6))
	_, s := checkedPlan(t, r, 0.97)
	r.Swept, r.Robots[0].Dock = s.swept, &orb.Point{1, 6}
	result, _ := checkedPlan(t, r, 0.97)
	if a := result.Assignments; math.Abs(a[0].Length-5) > 1e-6 || len(a[1].Path) != 1 {
		t.Errorf("paths are %v and %v; want straight to the dock, and none", a[0].Path, a[1].Path)
	}
}

func TestSlowGroundIsChargedAndAvoided(t *testing.T) {
	r := request(room(10, 6), at(0.5, 3))
	r.TurnCost, r.Terrain = 0, draw(10, 6, 0.1, everywhere.without(box(3, 1.5, 6, 4.5)))
	result, _ := checkedPlan(t, r, 0.98)
	a, slowLength := result.Assignments[0], 0.0
	for i := 1; i < len(a.Path); i++ {
		slow, all := 0.0, 0.0
		samples(a.Path[i-1:i+1], 0.001, func(p orb.Point) {
			if all++; box(3, 1.5, 6, 4.5)(p[0], p[1]) {
				slow++
			}
		})
		slowLength += planar.Distance(a.Path[i-1], a.Path[i]) * slow / all
	}
	if want := a.Length + 4*slowLength; math.Abs(a.Cost-want) > 0.01*want {
		t.Errorf("the cost is %.1f, want %.1f", a.Cost, want)
	}

	r.Zone = orb.MultiPolygon{{rectangle(8, 2, 10, 4)}}
	result, _ = checkedPlan(t, r, 0.98)
	if a := result.Assignments[0]; a.Cost > a.Length+0.5 {
		t.Errorf("the way to the zone crosses the slow ground: length %.1f, cost %.1f", a.Length, a.Cost)
	}
}

func TestInflatedCostmapIsNotInflatedTwice(t *testing.T) {
	plain := request(twoRooms(1.5, 0.5), at(1, 1))
	costmap := plain
	costmap.Map, costmap.Inflated = twoRooms(1.5, 0.5), true
	c := canvas{plain.Map}
	for i, value := range c.Data {
		centre := orb.Point{float64(i % c.Width), float64(i / c.Width)}
		for _, ring := range []struct {
			radius float64
			cost   int8
		}{{8, 40}, {4.001, 99}} {
			near(centre, centre, ring.radius, func(x, y int) {
				if value == 0 && (!c.inside(x, y) || c.Data[y*c.Width+x] != 0) {
					costmap.Map.Data[i] = ring.cost
				}
			})
		}
	}
	if s := judge(plain, mustPlan(t, costmap)); len(s.faults) > 0 || s.sweptShare < 0.98 {
		t.Errorf("swept %.3f, with faults %q", s.sweptShare, s.faults)
	}

	// The mask is not part of the costmap, so it still needs the body's radius.
	plain.Keepout = draw(8.2, 4, 0.05, everywhere.without(box(5.5, 1.5, 6.5, 2.5)))
	costmap.Keepout = plain.Keepout
	if s := judge(plain, mustPlan(t, costmap)); len(s.faults) > 0 || s.sweptShare < 0.97 {
		t.Errorf("with a keepout mask: swept %.3f, with faults %q", s.sweptShare, s.faults)
	}
}

func TestCellMovesVisitEveryReachableCell(t *testing.T) {
	grid := draw(12, 9, 1, everywhere.without(box(4, 0, 5, 7)).without(box(9, 0, 10, 9)))
	r := planner.Request{Map: grid, Robots: []planner.Robot{at(0.5, 0.5), at(8.5, 0.5)}, Options: planner.CellOptions()}
	result := mustPlan(t, r)
	visited := map[orb.Point]bool{}
	for _, a := range result.Assignments {
		if straight := lengthAlong(a.Path, 0) + lengthAlong(a.Path, 90); straight != a.Length || a.Cost != a.Length {
			t.Errorf("%s: length %g, cost %g, along rows and columns %g", a.Name, a.Length, a.Cost, straight)
		}
		samples(a.Path, 1, func(p orb.Point) { visited[grid.ToWorld(math.Floor(p[0]), math.Floor(p[1]))] = true })
	}
	if len(visited) != 9*9-7 || result.SweptFraction != 1 || missedArea(result, planner.MissUnreachable) != 18 || len(result.Missed) != 1 {
		t.Errorf("%d cells are visited, swept is %g and missed %v", len(visited), result.SweptFraction, result.Missed)
	}
}

func TestPlanIsTheSameOnAnyNumberOfCores(t *testing.T) {
	grid := draw(12, 9, 0.05, everywhere.without(disc(3, 3, 0.8)).without(box(0, 0, 5, 0.2).placed(5, 2, 35)))
	before := slices.Clone(grid.Data)
	r := request(grid, at(1, 1), at(11, 8), at(1, 8))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := mustPlan(t, r)
	runtime.GOMAXPROCS(4)
	if !reflect.DeepEqual(one, mustPlan(t, r)) {
		t.Error("the plans on one core and on four differ")
	}
	if !slices.Equal(before, grid.Data) {
		t.Error("Plan changed the map")
	}
}

func TestBoxedInRobotIsNamed(t *testing.T) {
	r := request(draw(5, 4, 0.05, box(0, 0, 4, 4).with(box(4.2, 1, 4.9, 1.7))), at(1, 1), at(4.55, 1.35))
	if result, _ := checkedPlan(t, r, 0.98); len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], `"robot2" is boxed in`) {
		t.Errorf("warnings are %q", result.Warnings)
	}
}

func TestSuggestedStartsLeaveRoomForTheBodies(t *testing.T) {
	for _, open := range []bool{false, true} {
		r := request(room(7, 6))
		r.Count, r.ToolWidth, r.RobotRadius, r.Open, r.Effort = 6, 0.3, 0.55, open, planner.EffortNone
		result, _ := checkedPlan(t, r, 0.98)
		for i, a := range result.Assignments {
			for _, b := range result.Assignments[:i] {
				if apart := planar.Distance(a.Path[0], b.Path[0]); apart < 1.1-1e-9 {
					t.Errorf("open %v: %s and %s start %.2f m apart", open, a.Name, b.Name, apart)
				}
			}
		}
	}
}
