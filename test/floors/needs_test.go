package floors

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/planner"
)

// Each test here is a failure or a wish that users of other coverage planners have reported.

func TestSavedMapAndOneStartAreEnough(t *testing.T) {
	path := filepath.Join(t.TempDir(), "map.yaml")
	if err := mapfile.Save(path, twoRooms(1.5, 0.9)); err != nil {
		t.Fatal(err)
	}
	loaded, err := mapfile.Load(path, mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	checkedPlan(t, request(loaded.Grid, at(1, 1)), 0.98)
}

func TestDoorIsUsedWhereverItLies(t *testing.T) {
	for step := range 10 {
		r := request(twoRooms(1+0.05*float64(step), 0.45), at(1, 1))
		r.Effort = planner.EffortFast
		if _, s := checkedPlan(t, r, 0.98); !s.sweeps(7, 3) {
			t.Errorf("door %d: the far room is not swept", step)
		}
	}
}

func TestKeepoutAtAnotherResolutionBindsTransit(t *testing.T) {
	for _, resolution := range []float64{0.02, 0.13} {
		r := request(room(6, 6), at(1, 1), at(1, 2))
		r.Keepout = draw(5, 5, resolution, everywhere.without(box(1.5, 1.5, 3.5, 3.5)).without(box(0.5, 4, 1, 4.02+resolution)))
		r.Keepout.Origin = planner.Pose{X: 0.93, Y: 0.21, Yaw: 0.2}
		r.Robots[0].Dock = &orb.Point{5.5, 5.5}
		result, _ := checkedPlan(t, r, 0.95)
		for _, a := range result.Assignments {
			samples(a.Path, 0.01, func(p orb.Point) {
				if i := (canvas{r.Keepout}).index(p); i >= 0 && r.Keepout.Data[i] == 100 {
					t.Fatalf("%s enters the keepout area at %v", a.Name, p)
				}
			})
		}
	}
}

func TestZoneInAnotherRoomIsAllThatIsSwept(t *testing.T) {
	r := request(twoRooms(1.5, 0.9), at(1, 1))
	r.Zone = orb.MultiPolygon{{rectangle(4.2, -1, 9, 5)}}
	result, _ := checkedPlan(t, r, 0.98)
	outside := 0.0
	samples(result.Assignments[0].Path, 0.01, func(p orb.Point) {
		if p[0] < 4 {
			outside += 0.01
		}
	})
	if outside > 7 {
		t.Errorf("%.1f m are driven in the first room, where there and back is 6.4 m", outside)
	}
	if bound := result.Assignments[0].Region.Bound(); bound.Min[0] < 4.199 {
		t.Errorf("the region reaches x = %.2f, outside the zone", bound.Min[0])
	}
}

func TestPathsBeginAtTheRobotAndRepeat(t *testing.T) {
	for _, robot := range []planner.Robot{at(0.31, 0.33), at(4.6, 0.4), at(0.5, 3.5), at(4.67, 3.71)} {
		r := request(room(5, 4), robot)
		if first, _ := checkedPlan(t, r, 0.98); !reflect.DeepEqual(first, mustPlan(t, r)) {
			t.Errorf("two plans from %v differ", robot.Start)
		}
	}
}

func TestBadStartIsNamedOrLedOut(t *testing.T) {
	grid := draw(6, 4, 0.05, everywhere.without(box(4, 0, 6, 2)))
	for i := range grid.Data {
		if i%grid.Width >= 80 && i/grid.Width >= 40 {
			grid.Data[i] = -1
		}
	}
	for _, test := range []struct {
		robot planner.Robot
		want  error
		cause string
	}{
		{at(5, 1), planner.ErrBlocked, "inside an obstacle"},
		{at(5, 3), planner.ErrBlocked, "unknown space"},
		{at(-1, 3), planner.ErrOffMap, "corners"},
	} {
		_, err := planner.Plan(t.Context(), request(grid, at(1, 1), test.robot))
		var culprit *planner.RobotError
		if !errors.Is(err, test.want) || !errors.As(err, &culprit) || culprit.Index != 1 || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("start %v: got %v, want the second robot's %v, %s", test.robot.Start, err, test.want, test.cause)
		}
	}
	for _, robot := range []planner.Robot{at(3.95, 1), at(4.05, 1), at(0.02, 0.02)} {
		result := mustPlan(t, request(grid, robot))
		path := result.Assignments[0].Path
		if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "led out") {
			t.Errorf("start %v: warnings are %q", robot.Start, result.Warnings)
		}
		if start := (orb.Point{robot.Start.X, robot.Start.Y}); path[0] != start || path[len(path)-1] != start || result.SweptFraction < 0.98 {
			t.Errorf("start %v: the path runs from %v to %v and sweeps %.3f", start, path[0], path[len(path)-1], result.SweptFraction)
		}
	}
}

func TestTurnedOriginKeepsThePathOnTheFloor(t *testing.T) {
	grid := draw(6, 6, 0.05, box(0.1, 0.1, 5.9, 2.5).with(box(0.1, 0.1, 2.5, 5.9)))
	grid.Origin = planner.Pose{X: -10, Y: 5, Yaw: 1}
	start := canvas{grid}.world(20, 20)
	result, _ := checkedPlan(t, request(grid, at(start[0], start[1])), 0.98)
	if region := result.Assignments[0].Region; !planar.MultiPolygonContains(region, canvas{grid}.world(100, 20)) ||
		planar.MultiPolygonContains(region, canvas{grid}.world(100, 100)) {
		t.Error("the region is out of line with the map")
	}
}

func TestClearanceFollowsTheBodyAndSpacingTheTool(t *testing.T) {
	for _, size := range []struct{ body, tool float64 }{{0.6, 3}, {1.5, 1.2}} {
		r := request(draw(30, 12, 0.1, everywhere), at(5, 5))
		// With cheap turns, an odd number of long lanes loses to short ones across the floor.
		r.RobotRadius, r.ToolWidth, r.TurnCost = size.body, size.tool, 2
		result, _ := checkedPlan(t, r, 0.97)
		gaps := gapsAt(result.Assignments[0].Path, 15)
		if widest := slices.Max(gaps); widest > size.tool+1e-6 || widest < 0.8*size.tool {
			t.Errorf("body %g, tool %g: gaps between lanes are %.2f", size.body, size.tool, gaps)
		}
	}
}

func TestDoorsJustWiderAndJustNarrowerThanTheBody(t *testing.T) {
	walls := box(4, 0, 4.2, 4).with(box(8.2, 0, 8.4, 4)).without(box(4, 1.1, 4.2, 1.55)).without(box(8.2, 2, 8.4, 2.35))
	result, s := checkedPlan(t, request(draw(12.4, 4, 0.05, everywhere.without(walls)), at(1, 1)), 0.98)
	if !s.sweeps(6, 3) || s.sweeps(10, 2) {
		t.Errorf("the second room is swept: %v; the third: %v", s.sweeps(6, 3), s.sweeps(10, 2))
	}
	largest := result.Missed[0]
	if largest.Reason != planner.MissUnreachable || math.Abs(largest.Area-16) > 0.2 || !planar.PolygonContains(largest.Outline, orb.Point{10, 2}) {
		t.Errorf("the largest missed area is %.2f square metres, %s, around %v", largest.Area, largest.Reason, largest.Outline.Bound())
	}
}

func TestLastStripAndConcaveFloorAreSwept(t *testing.T) {
	_, s := checkedPlan(t, request(room(8, 4.3*0.5), at(1, 1)), 0.99)
	for y := 0.025; y < 2.15; y += 0.05 {
		// Each turn at a wall leaves a notch, but no notch is as long as the tool is wide.
		var run, longest float64
		for x := 0.025; x < 8; x += 0.05 {
			if run += 0.05; s.sweeps(x, y) {
				run = 0
			}
			longest = max(longest, run)
		}
		if longest > 0.49 {
			t.Errorf("a strip of %.2f m at y = %.3f is missed", longest, y)
		}
	}

	u := box(0, 0, 6, 5).without(box(1.7, 1.3, 4.2, 5)).with(box(6, 2, 7.5, 2.3))
	result, s := checkedPlan(t, request(draw(7.5, 5, 0.05, u), at(1, 1)), 0.98)
	if math.Abs(result.SweptFraction-s.sweptShare) > 1e-3 {
		t.Errorf("the plan reports %.4f swept, the checker %.4f", result.SweptFraction, s.sweptShare)
	}
	if slot := result.Missed[0]; slot.Reason != planner.MissTooNarrow || !planar.PolygonContains(slot.Outline, orb.Point{7, 2.15}) {
		t.Errorf("the largest missed area is %s, around %v; want the slot", slot.Reason, slot.Outline.Bound())
	}
}

func TestPostDisturbsOnlyTheLanesBesideIt(t *testing.T) {
	empty, without := checkedPlan(t, request(room(10, 6), at(1, 1)), 0.99)
	for _, post := range []orb.Point{{5.025, 3.025}, {4.275, 2.275}, {6.525, 3.775}} {
		grid := draw(10, 6, 0.05, everywhere.without(disc(post[0], post[1], 0.03)))
		result, with := checkedPlan(t, request(grid, at(1, 1)), without.sweptShare-0.005)
		if extra := result.Assignments[0].Length - empty.Assignments[0].Length; with.turns > without.turns+10 || extra > 3 {
			t.Errorf("post at %v: %.0f turns against %.0f, and %.1f m more", post, with.turns, without.turns, extra)
		}
	}
}

func TestHallIsSweptLengthwiseAtAnyAngle(t *testing.T) {
	var straight float64
	for _, degrees := range []float64{0, 30, 7, 45, 72, 90} {
		t.Run(fmt.Sprint(degrees), func(t *testing.T) {
			grid := draw(22, 22, 0.05, box(-10, -1.5, 10, 1.5).placed(11, 11, degrees))
			sin, cos := math.Sincos(degrees * math.Pi / 180)
			result, s := checkedPlan(t, request(grid, at(11-9*cos+sin, 11-9*sin-cos)), 0.98)
			a := result.Assignments[0]
			if degrees == 0 {
				straight = s.turns
			}
			t.Logf("%.1f turns, %.1f m, swept %.4f", s.turns, a.Length, s.sweptShare)
			if share := lengthAlong(a.Path, degrees) / a.Length; share < 0.9 {
				t.Errorf("only %.2f of the path runs lengthwise", share)
			}
			if s.turns > 1.04*straight {
				t.Errorf("%.1f turns, against %.1f in the straight hall", s.turns, straight)
			}
		})
	}
}

func TestZoneOfClickedPoints(t *testing.T) {
	r := request(room(8, 8), at(0.5, 0.5))
	// As clicked: clockwise, concave and not closed.
	clicked := orb.Ring{{1.2, 1.1}, {1.5, 6.8}, {4.1, 4.9}, {6.9, 6.6}, {6.4, 1.4}}
	r.Zone = orb.MultiPolygon{{clicked, rectangle(3, 2, 5, 3.5)}}
	result, s := checkedPlan(t, r, 0.97)
	region := result.Assignments[0].Region
	if area := planar.Area(region); math.Abs(area-planar.Area(r.Zone)) > 0.2 || planar.MultiPolygonContains(region, orb.Point{4, 2.7}) {
		t.Errorf("the region is %.2f square metres, the zone %.2f; the hole must be left out", area, planar.Area(r.Zone))
	}
	if s.efficiency < 0.7 {
		t.Errorf("efficiency is %.2f: floor outside the zone is swept too", s.efficiency)
	}
}

func TestOverlapNarrowsTheLanes(t *testing.T) {
	r := request(room(15, 4.05), at(1, 1))
	r.Overlap = 0.2
	result, _ := checkedPlan(t, r, 0.99)
	if gaps := gapsAt(result.Assignments[0].Path, 7.5); slices.Max(gaps) > 0.4+1e-6 || slices.Min(gaps) < 0.38 {
		t.Errorf("gaps between lanes are %.3f, want 0.4", gaps)
	}
}

// On a small floor of fine pixels, the slivers between posts and along walls are a large share of the whole.
func TestSmallClutteredFloorIsSweptWhole(t *testing.T) {
	for _, seed := range []uint64{2, 3} {
		random, free := rand.New(rand.NewPCG(seed, 0)), everywhere
		for range 14 {
			free = free.without(disc(4*random.Float64(), 4*random.Float64(), 0.03))
		}
		r := request(draw(4, 4, 0.01, free.with(disc(2, 2, 0.6))), at(2, 2))
		r.ToolWidth, r.RobotRadius, r.Effort = 0.7, 0.3, planner.EffortFast
		checkedPlan(t, r, 0.985)
	}
}
