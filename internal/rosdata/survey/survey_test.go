package survey

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

// drawn makes a map of 1 m squares, ten pixels to a side, from rows given bottom first.
func drawn(rows ...string) *planner.Grid {
	g := &planner.Grid{Width: len(rows[0]), Height: len(rows), Resolution: 1}
	for _, square := range strings.Join(rows, "") {
		g.Data = append(g.Data, map[rune]int8{'#': occupied}[square])
	}
	return mapgen.Enlarge(g, 10, 0.1)
}

func of(g *planner.Grid, obstacles ...Obstacle) *Survey {
	return New(Input{Map: g, Options: planner.DefaultOptions(), Starts: []orb.Point{{0.5, 0.5}}, Obstacles: obstacles})
}

func TestSweepableIsThePlannersFloor(t *testing.T) {
	g, options := mapgen.Office(14, 10, 0.05, 3), planner.DefaultOptions()
	options.Effort, options.Margin = planner.EffortNone, 0.07
	keepout := &planner.Grid{Width: 2, Height: 1, Resolution: 1, Origin: planner.Pose{X: 5, Y: 1}, Data: []int8{occupied, 0}}
	zone := orb.MultiPolygon{{{{0, 0}, {12, 0}, {9, 9}, {0, 8}, {0, 0}}}}
	result, err := planner.Plan(t.Context(), planner.Request{
		Map: g, Keepout: keepout, Zone: zone, Options: options, Robots: []planner.Robot{{Start: planner.Pose{X: 2, Y: 5}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	owned := raster.MaskOf(g.Width, g.Height, result.Owner, func(owner int16) bool { return owner >= 0 })
	ours := New(Input{Map: g, Keepout: keepout, Zone: zone, Options: options, Starts: []orb.Point{{2, 5}}}).Sweepable
	if differ := ours.Without(owned).Count() + owned.Without(ours).Count(); float64(differ) > 0.005*float64(owned.Count()) {
		t.Errorf("%d of %d pixels differ", differ, owned.Count())
	}
}

func TestBlocks(t *testing.T) {
	before, way := of(drawn("......", "......")), polyline.NewRoute(orb.LineString{{0.5, 0.5}, {5.5, 0.5}})
	for name, c := range map[string]struct {
		now        *Survey
		from, want float64
	}{
		"nothing new":      {of(drawn("......", "......")), 0, -1},
		"beside the way":   {of(drawn("......", "...#..")), 0, -1},
		"on the way":       {of(drawn("...#..", "......")), 0, 2},
		"behind the robot": {of(drawn("...#..", "......")), 4, -1},
		"a parked robot":   {of(drawn("......", "......"), Obstacle{orb.Point{4, 0.8}, 0.2}), 0, 3},
		"a smaller map":    {of(drawn("....", "....")), 0, 3},
		"a larger map":     {of(drawn(".......#", "........")), 0, -1},
	} {
		if at, blocked := c.now.Since(before).Blocks(way, c.from); blocked != (c.want >= 0) || blocked && math.Abs(at-c.want) > 1e-9 {
			t.Errorf("%s: blocked %v at %g m, want %g", name, blocked, at, c.want)
		}
	}
}

func TestAnOpenedDoorShowsTheWholeRoomAndAWaveringWallNothing(t *testing.T) {
	closed := of(drawn("..#..", "..#.."))
	if area := Area(of(drawn("..#..", ".....")).Since(closed).NewFloor, closed.Map); math.Abs(area-5) > 0.3 {
		t.Errorf("%g m² are new, want 5", area)
	}
	shifted := drawn("..#..", "..#..")
	shifted.Origin.X = 0.1
	if pixels := of(shifted).Since(closed).NewFloor.Count(); pixels > 0 {
		t.Errorf("%d pixels are new", pixels)
	}
}

func TestJunctionsGoByTheWayRoundWalls(t *testing.T) {
	s := of(drawn("......", "#####.", "......", "######", "......"))
	floor := raster.NewMask(s.Map.Width, s.Map.Height)
	floor.Add(raster.Pixel{X: 5, Y: 25})
	below := polyline.NewRoute(orb.LineString{{0.5, 0.5}, {5.5, 0.5}, {0.5, 0.5}})
	walledOff := polyline.NewRoute(orb.LineString{{0.5, 4.5}, {5.5, 4.5}})
	got := s.Junctions([]Stretch{{below, 0}, {below, 7}, {walledOff, 0}}, floor)
	if math.Abs(got[0]-5) > 0.6 || got[1] != 7 || got[2] != -1 {
		t.Errorf("the junctions are %v", got)
	}
}

func TestARobotOnALonePixelHasAWayHome(t *testing.T) {
	// The posts leave pixel (20, 20) standable, and joined to the open floor only by its corner.
	g, options := drawn("....", "....", "....", "...."), planner.DefaultOptions()
	for _, post := range [][2]int{{23, 18}, {18, 23}, {16, 20}, {20, 16}} {
		g.Data[post[1]*g.Width+post[0]] = occupied
	}
	options.RobotRadius = 0.3
	if !New(Input{Map: g, Options: options}).Connects(g.ToWorld(20, 20), orb.Point{3.2, 3.2}) {
		t.Error("it has none")
	}
}
