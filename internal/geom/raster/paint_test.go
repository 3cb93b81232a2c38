package raster

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

func TestWipingAndClaimingTakeAStrokesPixels(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 100 {
		m := randomMask(random, []float64{0.01, 0.5, 1}[random.IntN(3)])
		point := func() orb.Point { return orb.Point{random.Float64()*160 - 10, random.Float64()*20 - 5} }
		stroke, under := NewStroke(point(), point(), 3), NewMask(m.Width, m.Height)
		under.AddStroke(stroke)
		wiped, claimed, labels, want := m.Clone(), m.Clone(), make([]int16, m.Width*m.Height), m.Intersection(under)
		if count := wiped.Wipe(stroke); count != want.Count() || m.Meets(stroke) != (count > 0) {
			t.Fatalf("Wipe = %d and Meets = %v, for %d pixels", count, m.Meets(stroke), want.Count())
		}
		for span := range stroke.Spans(m.Height) {
			claimed.Claim(span, labels, 7)
		}
		wantPixels(t, "Wipe", wiped, m.Without(under).Has)
		wantPixels(t, "Claim", claimed, wiped.Has)
		wantPixels(t, "labels", MaskOf(m.Width, m.Height, labels, func(label int16) bool { return label == 7 }), want.Has)
	}
}
