package floor

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

var savers = Legend{FreeThreshold: SaverFree, OccupiedThreshold: SaverOccupied}

func walledRooms() *raster.Grid { return drawn("...#...", "...#...", "...#...") }

// graded gives each pixel of walledRooms a value, by its distance in pixels from the wall.
func graded(value func(distance float64) int8) *raster.Grid {
	g := walledRooms()
	for i := range g.Data {
		g.Data[i] = value(max(math.Abs(float64(i%g.Width)-34.5)-4.5, 0))
	}
	return g
}

func costs(band float64) func(float64) int8 {
	return func(distance float64) int8 {
		switch {
		case distance == 0:
			return Occupied
		case distance <= band:
			return Inscribed
		case distance > 7:
			return 0
		}
		return int8(98 * math.Exp(-0.3*(distance-band)))
	}
}

func chances(floor, wall [2]int) func(float64) int8 {
	random := rand.New(rand.NewPCG(1, 2))
	return func(distance float64) int8 {
		span := floor
		if distance == 0 {
			span = wall
		}
		return int8(span[0] + random.IntN(span[1]-span[0]+1))
	}
}

func TestNoLegendLeadsThroughAWall(t *testing.T) {
	for name, c := range map[string]struct {
		grid *raster.Grid
		kind Kind
	}{
		"plain":                {walledRooms(), Plain},
		"costmap":              {graded(costs(2)), Costmap},
		"costmap with no band": {graded(costs(0)), Shaded},
		"one submap":           {graded(chances([2]int{5, 5}, [2]int{75, 75})), Probabilities},
		"noisy":                {graded(chances([2]int{0, 20}, [2]int{66, 100})), Probabilities},
		"saturated walls":      {graded(chances([2]int{1, 10}, [2]int{100, 100})), Probabilities},
		"walls of 99 and 100":  {graded(chances([2]int{0, 10}, [2]int{98, 100})), Probabilities},
		"walls hardly seen":    {graded(chances([2]int{0, 0}, [2]int{52, 60})), Probabilities},
	} {
		if kind := KindOf(c.grid); kind != c.kind {
			t.Errorf("%s: kind %d, want %d", name, kind, c.kind)
		}
		for _, legend := range []Legend{savers, {Inflated: true}, {true, MostFree, 1, 0}} {
			rules := cleaner
			rules.Legend = legend
			f := Prepare(Spec{Map: c.grid, Rules: rules})
			if f.Standable.Dilated(f.Radius).CountSpan(raster.Span{Y: 15, From: 30, To: 40}) > 0 {
				t.Errorf("%s: under %+v the body touches the wall", name, legend)
			}
			isIgnored := strings.Contains(strings.Join(f.Warnings, ""), "inflated is ignored")
			if want := legend.Inflated && (c.kind == Plain || c.kind == Probabilities); isIgnored != want {
				t.Errorf("%s: under %+v the warnings are %q", name, legend, f.Warnings)
			}
		}
	}
}

func TestProbabilitiesAreDecidedAsByTheSaver(t *testing.T) {
	g := &raster.Grid{Placement: raster.Placement{Width: 8, Height: 1, Resolution: 1}, Data: []int8{-1, 0, 25, 26, 64, 65, 5, 5}}
	if got := Read(g, savers); !slices.Equal(got.Grid.Data, []int8{-1, 0, 0, -1, -1, 100, 0, 0}) || got.Warnings != nil || g.Data[2] != 25 {
		t.Errorf("got %v and %q", got.Grid.Data, got.Warnings)
	}
}

func TestWallsOfValueOneStayWalls(t *testing.T) {
	got := Read(graded(chances([2]int{0, 0}, [2]int{1, 1})), savers)
	if IsFree(got.Grid.At(raster.Pixel{X: 35}), got.Padded) || len(got.Warnings) != 1 {
		t.Errorf("kind %d, with warnings %q", got.Kind, got.Warnings)
	}
}

func TestDespeckleTakesOnlySmallBlobsInFreeFloor(t *testing.T) {
	g := walledRooms()
	specks := map[raster.Pixel]int8{{X: 5, Y: 5}: Occupied, {X: 10, Y: 5}: -1, {X: 11, Y: 6}: Occupied}
	// A slanting line, a bump on the wall, and a pixel on the map's edge.
	kept := []raster.Pixel{{X: 5, Y: 20}, {X: 6, Y: 21}, {X: 7, Y: 22}, {X: 29, Y: 9}, {X: 0, Y: 9}}
	for _, p := range kept {
		g.Data[p.Y*g.Width+p.X] = Occupied
	}
	want := slices.Clone(g.Data)
	for p, value := range specks {
		g.Data[p.Y*g.Width+p.X] = value
	}
	got := Read(g, Legend{Despeckle: 2})
	if !slices.Equal(got.Grid.Data, want) || !strings.Contains(strings.Join(got.Warnings, ""), "2 specks for floor, the largest at (1.1, 0.6)") {
		t.Errorf("the wrong pixels went, or the warnings are %q", got.Warnings)
	}
}

func TestAGradedKeepoutIsDearAndOnlyItsBlackForbids(t *testing.T) {
	mask := &raster.Grid{Placement: raster.Placement{Width: 3, Height: 1, Resolution: 1}, Data: []int8{0, 99, 100}}
	f := Prepare(Spec{Map: drawn("...."), Keepout: mask, Rules: cleaner})
	if cost := f.Cost(orb.LineString{{11, 5}, {16, 5}}); math.Abs(cost-5*4.96) > 1e-9 || math.Abs(f.Area(f.Free)-3) > 1e-9 || len(f.Warnings) != 1 {
		t.Errorf("cost %v, %v m² free, warnings %q", cost, f.Area(f.Free), f.Warnings)
	}
}

func TestARidgeInACostmapIsWarnedOf(t *testing.T) {
	g := graded(costs(3))
	if got := Read(g, Legend{Inflated: true}); got.Warnings != nil {
		t.Errorf("without one: %q", got.Warnings)
	}
	g.Data[5*g.Width+5], g.Data[6*g.Width+5] = 75, 75
	if got := Read(g, Legend{Inflated: true}); !got.Padded || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "75 at (0.6, 0.6)") {
		t.Errorf("with one: %q", got.Warnings)
	}
}
