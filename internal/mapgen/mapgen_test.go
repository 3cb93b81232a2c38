package mapgen

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

// parts counts the connected parts of the free pixels, sharing no code with the generators.
func parts(grid *planner.Grid) (count int) {
	data := slices.Clone(grid.Data)
	var erase func(x, y int)
	erase = func(x, y int) {
		if x >= 0 && y >= 0 && x < grid.Width && y < grid.Height && data[y*grid.Width+x] == free {
			data[y*grid.Width+x] = occupied
			erase(x-1, y)
			erase(x+1, y)
			erase(x, y-1)
			erase(x, y+1)
		}
	}
	for i := range data {
		if data[i] == free {
			count++
			erase(i%grid.Width, i/grid.Width)
		}
	}
	return count
}

func share(grid *planner.Grid, value int8) float64 {
	others := slices.DeleteFunc(slices.Clone(grid.Data), func(v int8) bool { return v == value })
	return 1 - float64(len(others))/float64(len(grid.Data))
}

func TestGridsAreConnectedAndRepeatable(t *testing.T) {
	dice := newRandom(1)
	for seed := range uint64(200) {
		width, height, chance := 1+dice.IntN(40), 1+dice.IntN(40), float64(dice.IntN(11))/10
		layout := RoomLayout{1 + dice.IntN(12), 1 + dice.IntN(15), chance}
		rooms, random := Rooms(width, height, layout, seed), Random(width, height, chance, seed)
		if parts(rooms) != 1 || parts(random) > 1 {
			t.Fatalf("seed %d: rooms in %d parts, random in %d", seed, parts(rooms), parts(random))
		}
		if !slices.Equal(rooms.Data, Rooms(width, height, layout, seed).Data) || !slices.Equal(random.Data, Random(width, height, chance, seed).Data) {
			t.Fatal("equal arguments gave different grids")
		}
	}
}

func TestRandomBlocksTheShareAsked(t *testing.T) {
	if got := share(Random(200, 200, 0.1, 1), occupied); math.Abs(got-0.1) > 0.01 {
		t.Errorf("blocked %v", got)
	}
}

func TestRoomsCloseDoors(t *testing.T) {
	// 3 x 3 rooms have 12 doors, of which 8 must stay open.
	for closed, doors := range map[float64]float64{0: 12, 1: 8} {
		grid := Rooms(14, 14, RoomLayout{Side: 4, Door: 2, Closed: closed}, 1)
		if got, want := math.Round(share(grid, free)*14*14), 9*16+2*doors; got != want {
			t.Errorf("closed %v: %v free cells, want %v", closed, got, want)
		}
	}
}

func TestEnlarge(t *testing.T) {
	got := Enlarge(&planner.Grid{Width: 2, Height: 1, Data: []int8{0, 100}}, 2, 0.5)
	if got.Width != 4 || got.Resolution != 0.5 || !slices.Equal(got.Data, []int8{0, 0, 100, 100, 0, 0, 100, 100}) {
		t.Errorf("got %+v", got)
	}
}

func TestBuildingsAreMostlyFloorInOnePiece(t *testing.T) {
	for seed := range uint64(12) {
		width, height := SmallestBuilding+3*float64(seed), SmallestBuilding+7*float64(seed%5)
		for _, grid := range []*planner.Grid{Office(width, height, CoarsestPixel, seed), Warehouse(width, height, CoarsestPixel, seed)} {
			floor := share(grid, free) * float64(len(grid.Data)) * CoarsestPixel * CoarsestPixel
			if parts(grid) != 1 || floor < 0.7*width*height || floor > 0.97*width*height || grid.Data[0] != unknown {
				t.Errorf("seed %d: %d parts, %.0f m² of floor in %v x %v m", seed, parts(grid), floor, width, height)
			}
		}
	}
}

func TestFleetsStandClear(t *testing.T) {
	const clearance = 0.4
	grid := Office(16, 12, 0.1, 1)
	scattered, err := Scatter(grid, 8, clearance, 1)
	docked, dockErr := Dock(grid, 4, clearance, orb.Point{2, 6})
	if err != nil || dockErr != nil || len(scattered) != 8 || len(docked) != 4 {
		t.Fatal(scattered, err, docked, dockErr)
	}
	for _, robot := range slices.Concat(scattered, docked) {
		for i, value := range grid.Data {
			at := grid.ToWorld(float64(i%grid.Width), float64(i/grid.Width))
			if value != free && math.Hypot(at[0]-robot.Start.X, at[1]-robot.Start.Y) < clearance {
				t.Fatalf("%+v touches %v", robot, at)
			}
		}
	}
	for _, robot := range docked {
		if math.Hypot(robot.Start.X-2, robot.Start.Y-6) > 3*clearance {
			t.Errorf("%+v is far from the dock", robot)
		}
	}
}

func TestScatterFillsACrowdedFloorAndNoMore(t *testing.T) {
	grid := Random(3, 3, 0, 1)
	if robots, err := Scatter(grid, 9, 0, 1); err != nil || robots[8].Name != "r9" {
		t.Error(robots, err)
	}
	if _, err := Scatter(grid, 10, 0, 1); err == nil {
		t.Error("ten robots fit on nine cells")
	}
}
