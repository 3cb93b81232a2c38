package floor

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

func rectangle(x0, y0, x1, y1 float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToPolygon()
}

func fenced(t *testing.T, fence Fence, rules Rules) *Floor {
	t.Helper()
	grid, err := fence.Grid(1, 1e6)
	if err != nil {
		t.Fatal(err)
	}
	return Prepare(Spec{Map: grid, Fence: fence, Rules: rules})
}

func TestNoClearStretchTakesTheBodyOverAFence(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		var star orb.Ring
		for i := range 9 {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / 9)
			reach := 1.5 + 2*random.Float64()
			star = append(star, orb.Point{reach * cos, reach * sin})
		}
		// The wire is far thinner than a pixel.
		fence := Fence{orb.MultiPolygon{{append(star, star[0])}}, orb.MultiPolygon{{{{0, 0}, {1, 0.3}, {1, 0.301}, {0, 0}}}}}
		radius := 0.4 * random.Float64()
		f, passed := fenced(t, fence, Rules{ToolWidth: 1, RobotRadius: radius}), 0
		for range 3000 {
			a := orb.Point{7*random.Float64() - 3.5, 7*random.Float64() - 3.5}
			b := orb.Point{a[0] + 0.3*random.NormFloat64(), a[1] + 0.3*random.NormFloat64()}
			if !f.Clear(f.ToPixels(a), f.ToPixels(b)) {
				continue
			}
			passed++
			for share := 0.0; share <= 1; share += 0.125 {
				p := motion.Between(a, b, share)
				if room := min(planar.DistanceFrom(fence.Boundary, p), planar.DistanceFrom(fence.Exclusions, p)); room < radius || !planar.MultiPolygonContains(fence.Boundary, p) {
					t.Fatalf("at %v a body of radius %v is %v from the fence", p, radius, room)
				}
			}
		}
		if passed < 50 {
			t.Fatalf("only %d stretches are clear", passed)
		}
	}
}

func TestPolygonsThatMeetAreOneFloor(t *testing.T) {
	for name, c := range map[string]struct {
		second orb.Polygon
		parts  int
	}{"sharing a side": {rectangle(3, 0, 6, 3), 1}, "overlapping": {rectangle(2, 1, 6, 2.5), 1}, "a hair apart": {rectangle(3.03, 0, 6, 3), 2}} {
		if f := fenced(t, Fence{Boundary: orb.MultiPolygon{rectangle(0, 0, 3, 3), c.second}}, cleaner); len(f.Parts.Area) != c.parts {
			t.Errorf("%s: %d parts, want %d", name, len(f.Parts.Area), c.parts)
		}
	}
}

func TestTheResolutionFollowsTheToolAndTheLimit(t *testing.T) {
	for side, want := range map[float64]float64{10: 0.3, 1300: 0.375} {
		if g, err := (Fence{Boundary: orb.MultiPolygon{rectangle(0, 0, side, side)}}).Grid(3, 1e8); err != nil || g.Resolution != want {
			t.Errorf("a side of %v m: %v, or a resolution other than %v", side, err, want)
		}
	}
	if _, err := (Fence{Boundary: orb.MultiPolygon{rectangle(0, 0, 8000, 8000)}}).Grid(3, 1e8); err == nil || !strings.Contains(err.Error(), "100 million pixels") {
		t.Errorf("got %v", err)
	}
}
