package floor

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

var cleaner = Rules{ToolWidth: 0.5, RobotRadius: 0.2}

// drawn makes a map of 1 m squares, ten pixels to a side, from rows given bottom first.
func drawn(rows ...string) *raster.Grid {
	g := &raster.Grid{Placement: raster.Placement{Width: 10 * len(rows[0]), Height: 10 * len(rows), Resolution: 0.1}}
	for i := range g.Width * g.Height {
		g.Data = append(g.Data, map[byte]int8{'#': Occupied}[rows[i/g.Width/10][i%g.Width/10]])
	}
	return g
}

func fromCorner(f *Floor) *Reach { return f.Reach(f.PartsAt([]orb.Point{{0.5, 0.5}})) }

func reachOf(rows ...string) *Reach {
	return fromCorner(Prepare(Spec{Map: drawn(rows...), Rules: cleaner}))
}

func withBox(r *Reach, x0, y0, x1, y1 float64) *Reach {
	return fromCorner(r.With(Inside(r.Placement, orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToPolygon())))
}

func TestAddedObstaclesGiveTheFloorOfAMapThatShowsThem(t *testing.T) {
	added, mapped := withBox(reachOf("....", "....", "...."), 2, 1, 3, 2), reachOf("....", "..#.", "....")
	if !slices.Equal(added.Standable.Flags(), mapped.Standable.Flags()) || !slices.Equal(added.Sweepable.Flags(), mapped.Sweepable.Flags()) {
		t.Error("the two floors differ")
	}
	if added.Clear(orb.Point{5, 15}, orb.Point{35, 15}) || !added.Crowded(orb.Point{1.9, 1.5}) || added.Crowded(orb.Point{1.5, 1.5}) {
		t.Error("the obstacle is not in the body's way, or is so too far out")
	}
}

func TestBlocks(t *testing.T) {
	before, way := reachOf("......", "......"), polyline.NewRoute(orb.LineString{{0.5, 0.5}, {5.5, 0.5}})
	for name, c := range map[string]struct {
		now        *Reach
		from, want float64
	}{
		"nothing new":      {reachOf("......", "......"), 0, -1},
		"beside the way":   {reachOf("......", "...#.."), 0, -1},
		"on the way":       {reachOf("...#..", "......"), 0, 2.4},
		"behind the robot": {reachOf("...#..", "......"), 4, -1},
		"a parked robot":   {withBox(before, 3.8, 0.6, 4.2, 1), 0, 3.3},
		"a smaller map":    {reachOf("....", "...."), 0, 3.5},
		"a larger map":     {reachOf(".......#", "........"), 0, -1},
	} {
		if at, blocked := c.now.Since(before).Blocks(way, c.from, 0); blocked != (c.want >= 0) || blocked && (at > c.want || at < c.want-0.4) {
			t.Errorf("%s: blocked %v at %g m, want %g", name, blocked, at, c.want)
		}
	}
}

func TestAnOpenedDoorShowsTheWholeRoomAndAWaveringWallNothing(t *testing.T) {
	closed := reachOf("..#..", "..#..")
	if area := closed.Area(reachOf("..#..", ".....").Since(closed).Gained); math.Abs(area-5) > 0.3 {
		t.Errorf("%g m² are new, want 5", area)
	}
	shifted := drawn("..#..", "..#..")
	shifted.Origin.X = 0.1
	if pixels := fromCorner(Prepare(Spec{Map: shifted, Rules: cleaner})).Since(closed).Gained.Count(); pixels > 0 {
		t.Errorf("%d pixels are new", pixels)
	}
}

func TestARobotOnALonePixelHasAWayHome(t *testing.T) {
	// The posts leave pixel (20, 20) standable, and joined to the open floor only by its corner.
	g := drawn("....", "....", "....", "....")
	for _, post := range [][2]int{{23, 18}, {18, 23}, {16, 20}, {20, 16}} {
		g.Data[post[1]*g.Width+post[0]] = Occupied
	}
	if !Prepare(Spec{Map: g, Rules: Rules{ToolWidth: 0.5, RobotRadius: 0.3}}).Connects(orb.Point{2.05, 2.05}, orb.Point{3.2, 3.2}) {
		t.Error("it has none")
	}
}
