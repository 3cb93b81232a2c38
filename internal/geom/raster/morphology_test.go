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

func TestDilationCrossesTheBandsOfALargeMask(t *testing.T) {
	// A mask this wide has bands of four rows.
	random, wide := rand.New(rand.NewPCG(5, 5)), NewMask(1<<16, 30)
	want := NewMask(wide.Width, wide.Height)
	for range 200 {
		p := Pixel{random.IntN(1000), random.IntN(wide.Height)}
		wide.Add(p)
		want.AddStroke(NewStroke(p.Centre(), p.Centre(), 6.5))
	}
	if got := wide.Dilated(6.5); got.Without(want).Count()+want.Without(got).Count() > 0 {
		t.Errorf("got %d pixels, want %d", got.Count(), want.Count())
	}
}

func TestHemmedInMatchesItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 20 {
		m := randomMask(random, 0.05)
		wantPixels(t, "HemmedIn", m.HemmedIn(), func(from Pixel) bool {
			sides := 0
			for _, step := range Steps {
				p := from.Add(step)
				for m.InBounds(p) && !m.Has(p) {
					p = p.Add(step)
				}
				if m.Has(p) {
					sides++
				}
			}
			return sides >= 3
		})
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
