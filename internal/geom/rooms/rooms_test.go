package rooms

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// box is left, bottom, right and top, in metres.
type box [4]float64

func (b box) holds(p orb.Point) bool {
	return p[0] >= b[0] && p[0] < b[2] && p[1] >= b[1] && p[1] < b[3]
}

// drawn is a map of some floor less some obstacles, on pixels that are turned against the walls.
func drawn(free, obstacles []box, resolution, yaw float64) floor.Reading {
	const side = 20
	sin, cos := math.Sincos(yaw)
	origin := raster.Pose{X: 6 - side/2*(cos-sin), Y: 4 - side/2*(sin+cos), Yaw: yaw}
	grid := &raster.Grid{Placement: raster.Placement{Width: int(side / resolution), Height: int(side / resolution), Resolution: resolution, Origin: origin}}
	toWorld := grid.ToWorld()
	for i := range grid.Width * grid.Height {
		at, value := toWorld(raster.Pixel{X: i % grid.Width, Y: i / grid.Width}.Centre()), int8(floor.Occupied)
		if holds := func(b box) bool { return b.holds(at) }; slices.ContainsFunc(free, holds) && !slices.ContainsFunc(obstacles, holds) {
			value = 0
		}
		grid.Data = append(grid.Data, value)
	}
	return floor.Reading{Grid: grid}
}

func TestFloorsAreCutAtTheirDoorwaysOnly(t *testing.T) {
	offices := []box{{0, 0, 12, 1.8}, {0, 2, 5.9, 8}, {6.1, 2, 12, 8}, {2, 1, 2.9, 3}, {6.1, 1, 7, 3}}
	inOffices := map[orb.Point]string{{0.5, 1}: "corridor 1", {11.5, 1}: "corridor 1", {1, 2.5}: "room 1", {5, 7.5}: "room 1", {7, 2.5}: "room 2", {11.5, 7.5}: "room 2"}
	furniture := []box{{1.2, 4, 4.7, 5.2}, {0, 6.8, 2, 8}, {10, 1.3, 10.5, 1.8}}
	for x := 6.9; x < 11.5; x += 0.7 {
		furniture = append(furniture, box{x, 5, x + 0.15, 5.15})
	}
	for _, c := range []struct {
		name            string
		free, obstacles []box
		want            map[orb.Point]string
	}{
		{"offices on a corridor", offices, nil, inOffices},
		{"a table, a cupboard, a bin and a row of legs", offices, furniture, inOffices},
		{"a corridor that bends and forks", []box{{0, 0, 12, 1.5}, {10.5, 0, 12, 8}, {4, 0, 5.5, 8}}, nil,
			map[orb.Point]string{{1, 1}: "corridor 1", {11, 7}: "corridor 1", {5, 7}: "corridor 1"}},
		{"an alcove", []box{{0, 0, 8, 6}, {3, 6, 5.5, 8}}, nil, map[orb.Point]string{{1, 1}: "room 1", {4, 7.5}: "room 1"}},
		{"a row of screens", []box{{0, 0, 11, 9}}, []box{{2.8, 4.4, 4.1, 4.6}, {6.9, 4.4, 8.2, 4.6}}, map[orb.Point]string{{1, 1}: "room 1", {1, 8}: "room 1"}},
		{"a wide opening", []box{{0, 0, 12, 6}}, []box{{5.9, 0, 6.1, 1.7}, {5.9, 4.3, 6.1, 6}}, map[orb.Point]string{{5, 3}: "room 1", {7, 3}: "room 2"}},
	} {
		for _, view := range [][2]float64{{0.05, 0}, {0.05, 0.5}, {0.1, math.Pi / 4}, {0.03, 2}} {
			reading := drawn(c.free, c.obstacles, view[0], view[1])
			found, names := Find(reading), map[string]bool{}
			index := floor.IndexRooms(reading.Grid.Placement, found)
			for at, want := range c.want {
				if names[want] = true; index.At(at) == len(found) || found[index.At(at)].Name != want {
					t.Errorf("%s, resolution and yaw %v: %v is not in %s", c.name, view, at, want)
				}
			}
			if len(found) != len(names) {
				t.Errorf("%s, resolution and yaw %v: got %d rooms, want %d", c.name, view, len(found), len(names))
			}
		}
	}
}

func TestRoomsNeverOverlapOnAnyMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := raster.Placement{Width: rapid.IntRange(1, 50).Draw(t, "width"), Height: rapid.IntRange(1, 50).Draw(t, "height")}
		p.Resolution = rapid.SampledFrom([]float64{0.001, 0.1, 0.2, 1, 50}).Draw(t, "resolution")
		walls, place := p.NewMask(), rapid.Float64Range(0, 50)
		for range rapid.IntRange(0, 12).Draw(t, "walls") {
			walls.AddStroke(raster.NewStroke(orb.Point{place.Draw(t, "x"), place.Draw(t, "y")}, orb.Point{place.Draw(t, "x"), place.Draw(t, "y")}, 0.8))
		}
		grid := &raster.Grid{Placement: p, Data: make([]int8, p.Width*p.Height)}
		raster.Fill(grid.Data, walls, floor.Occupied)
		taken := p.NewMask()
		for _, room := range Find(floor.Reading{Grid: grid}) {
			inside := floor.Inside(p, room.Outline...)
			if inside.Count() == 0 || inside.Intersection(taken).Count() > 0 {
				t.Fatalf("%s is empty or overlaps another room", room.Name)
			}
			taken = taken.Union(inside)
		}
	})
}

func TestClearanceIsTheDistanceToTheNearestWall(t *testing.T) {
	m := raster.NewMask(40, 30).Complement()
	for _, p := range []raster.Pixel{{X: 9, Y: 7}, {X: 25, Y: 20}, {X: 28, Y: 11}} {
		m.Remove(p)
	}
	near, walls := newClearance(m), m.Complement()
	for p := range m.Pixels() {
		wall, _ := walls.Nearest(p.Centre(), 99)
		want := min(planar.Distance(p.Centre(), wall.Centre()), float64(min(p.X+1, p.Y+1, m.Width-p.X, m.Height-p.Y))) - 0.5
		if got := near.at(p); math.Abs(got-want) > 0.3 {
			t.Fatalf("at %v: got %v, want %v", p, got, want)
		}
	}
}

func TestARoomDrawnInsideAnotherKeepsItsFloor(t *testing.T) {
	square := func(side float64) Room {
		return Room{Outline: orb.MultiPolygon{orb.Bound{Max: orb.Point{side, side}}.ToPolygon()}}
	}
	p := raster.Placement{Width: 10, Height: 10, Resolution: 1}
	index := floor.IndexRooms(p, []Room{square(2), square(5)})
	if got := index.Count(p.NewMask().Complement()); !slices.Equal(got, []int{4, 21, 75}) || index.At(orb.Point{-3, 1}) != 2 {
		t.Errorf("got %v pixels, and room %d off the map", got, index.At(orb.Point{-3, 1}))
	}
}
