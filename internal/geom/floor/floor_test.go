package floor

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// roomWith is a floor of 40 x 40 pixels, blocked where a rule says.
func roomWith(radius float64, blocked func(x, y int) bool) *Floor {
	free := raster.NewMask(40, 40).Complement()
	for p := range free.Clone().Pixels() {
		if blocked(p.X, p.Y) {
			free.Remove(p)
		}
	}
	f := New(free, Barrier{free, radius})
	f.Radius = radius
	return f
}

func post(x, y int) bool { return x == 20 && y == 20 }

func TestClearIsExact(t *testing.T) {
	for _, test := range []struct {
		radius float64
		a, b   orb.Point
		want   bool
	}{
		{3, orb.Point{5, 23.01}, orb.Point{35, 23.01}, true},
		{3, orb.Point{5, 23}, orb.Point{35, 23}, false},
		{3, orb.Point{5, 5}, orb.Point{1.9, 5}, false},
		{3, orb.Point{5, 5}, orb.Point{1e9, 5}, false},
		{0, orb.Point{19, 20}, orb.Point{19, 21}, true},
		{0, orb.Point{19, 20}, orb.Point{20, 21}, false},
	} {
		if got := roomWith(test.radius, post).Clear(test.a, test.b); got != test.want {
			t.Errorf("radius %g from %v to %v: clear is %v", test.radius, test.a, test.b, got)
		}
	}
}

// Routes between waypoints rest on this.
func TestStepsBetweenStandablePixelsAreClear(t *testing.T) {
	for radius := 0.0; radius < 5; radius += 0.25 {
		f := roomWith(radius, func(x, y int) bool { return (x*x+7*y*y)%211 == 0 })
		for p := range f.Standable.Pixels() {
			for _, step := range raster.Steps {
				if next := p.Add(step); f.Standable.Has(next) && !f.Clear(p.Centre(), next.Centre()) {
					t.Fatalf("radius %g: the step from %v to %v is not clear", radius, p, next)
				}
			}
		}
	}
}

func TestCostChargesTerrainAndTurns(t *testing.T) {
	f := roomWith(0, post)
	f.TurnCost, f.Terrain = 3, make([]uint8, 40*40)
	f.Terrain[5*40+7] = 50
	if got, want := f.Cost(orb.LineString{{5, 5}, {10, 5}, {10, 5}, {10, 9}}), 9.0+2+3; math.Abs(got-want) > 1e-9 {
		t.Errorf("the cost is %g, want %g", got, want)
	}
}

func TestTightenPullsAPathRoundAPost(t *testing.T) {
	f := roomWith(3, post)
	taut := f.Tighten(orb.LineString{{10, 20}, {10, 25}, {30, 25}, {30, 20}})
	for i := 1; i < len(taut); i++ {
		if !f.Clear(taut[i-1], taut[i]) {
			t.Errorf("segment %d of %v is not clear", i, taut)
		}
	}
	if taut[0] != (orb.Point{10, 20}) || taut[len(taut)-1] != (orb.Point{30, 20}) || planar.Length(taut) > 23 {
		t.Errorf("%v is %.1f long; the shortest way is 20.9", taut, planar.Length(taut))
	}
}
