package raster

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestDilationAndErosionMatchTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		m, radius := randomMask(random, []float64{0.02, 0.6, 0.98}[random.IntN(3)]), float64(random.IntN(11))/2
		anyNear := func(p Pixel, member bool) bool {
			for i := range 11 * 11 {
				if step := (Pixel{i%11 - 5, i/11 - 5}); m.Has(p.Add(step)) == member && math.Hypot(float64(step.X), float64(step.Y)) <= radius {
					return true
				}
			}
			return false
		}
		wantPixels(t, "Dilated", m.Dilated(radius), func(p Pixel) bool { return anyNear(p, true) })
		wantPixels(t, "Eroded", m.Eroded(radius), func(p Pixel) bool { return !anyNear(p, false) })
		wantPixels(t, "Rim", m.Rim(), m.Without(m.Eroded(1)).Has)
	}
}

func TestNearestIsTheNearestWithinTheRadius(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		m, p := randomMask(random, 0.02), orb.Point{random.Float64()*100 - 5, random.Float64()*20 - 5}
		want := math.Inf(1)
		for pixel := range m.Pixels() {
			want = min(want, planar.Distance(p, pixel.Centre()))
		}
		if got, found := m.Nearest(p, 8); found != (want <= 8) || found && planar.Distance(p, got.Centre()) != want {
			t.Fatalf("Nearest(%v) = %v, %v; the nearest is %g away", p, got, found, want)
		}
	}
}
