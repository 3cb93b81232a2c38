package roadmap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// reachOf is all of a floor of 120 x 90 pixels, for a tool that makes tiles of 8.
func reachOf(radius float64, isFree func(raster.Pixel) bool) *floor.Reach {
	free := raster.NewMask(120, 90)
	for p := range free.Complement().Pixels() {
		if isFree(p) {
			free.Add(p)
		}
	}
	f := floor.New(free, floor.Barrier{Open: free, Radius: radius})
	f.Tool = 4
	return f.Reach(slices.Repeat([]bool{true}, len(f.Parts.Area)))
}

func TestDistancesGoRoundWalls(t *testing.T) {
	// The wall is thinner than a tile, and its door has room for one pixel of path.
	m := New(reachOf(1, func(p raster.Pixel) bool { return p.X != 60 || p.Y >= 79 && p.Y <= 81 }))
	origin, _ := m.Place(orb.Point{58, 10})
	field := m.From(origin)
	for _, c := range []struct {
		name        string
		to          orb.Point
		want, slack float64
	}{{"in the open", orb.Point{18, 40}, 50, 1}, {"behind the wall", orb.Point{62, 10}, 144, 10}} {
		to, _ := m.Place(c.to)
		if distance, way := field.Distance(to), planar.Length(field.WayFrom(to)); math.Abs(distance-c.want) > c.slack || math.Abs(way-c.want) > 3 {
			t.Errorf("%s: a distance of %.1f and a way of %.1f, want %g", c.name, distance, way, c.want)
		}
	}
	if _, found := m.Place(orb.Point{59, 10}); found {
		t.Error("there is a place against the wall")
	}
}

func TestThereIsAClearWayWhereverTheBodyCanGo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, clutter := range []float64{0.05, 0.3, 0.42} {
		f := reachOf(0, func(raster.Pixel) bool { return random.Float64() > clutter })
		m, pixels := New(f), slices.Collect(f.Reachable.Pixels())
		for range 100 {
			p, q := pixels[random.IntN(len(pixels))], pixels[random.IntN(len(pixels))]
			from, _ := m.Place(p.Centre())
			to, _ := m.Place(q.Centre())
			way := m.From(to).WayFrom(from)
			if connected := f.Parts.At(p) == f.Parts.At(q); connected != (way != nil) || connected && (way[0] != from.Point || way[len(way)-1] != to.Point) {
				t.Fatalf("the way from %v to %v is %v", p, q, way)
			}
			for i := 1; i < len(way); i++ {
				if !f.Clear(way[i-1], way[i]) {
					t.Fatalf("the way %v is blocked at step %d", way, i)
				}
			}
		}
	}
}
