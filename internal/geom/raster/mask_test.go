package raster

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomMask is wide enough for spans to cross words.
func randomMask(random *rand.Rand, density float64) *Mask {
	m := NewMask(1+random.IntN(140), 1+random.IntN(20))
	for p := range m.Complement().Pixels() {
		if random.Float64() < density {
			m.Add(p)
		}
	}
	return m
}

// wantPixels compares a mask with a rule, on every pixel and one beyond the bounds.
func wantPixels(t *testing.T, name string, m *Mask, rule func(Pixel) bool) {
	t.Helper()
	count := 0
	for y := -1; y <= m.Height; y++ {
		for x := -1; x <= m.Width; x++ {
			p := Pixel{x, y}
			if m.Has(p) != (m.InBounds(p) && rule(p)) {
				t.Fatalf("%s: Has(%v) is %v", name, p, m.Has(p))
			}
			if m.Has(p) {
				count++
			}
		}
	}
	if listed := len(slices.Collect(m.Pixels())); m.Count() != count || listed != count {
		t.Fatalf("%s: counts %d and lists %d of %d pixels", name, m.Count(), listed, count)
	}
}

func TestSpansAreClippedToTheMask(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		m := randomMask(random, 0.5)
		s := Span{random.IntN(m.Height+2) - 1, random.IntN(m.Width+20) - 10, random.IntN(m.Width+20) - 10}
		inSpan := func(p Pixel) bool { return p.Y == s.Y && p.X >= s.From && p.X < s.To }
		added, removed := m.Clone(), m.Clone()
		added.AddSpan(s)
		removed.RemoveSpan(s)
		wantPixels(t, "AddSpan", added, func(p Pixel) bool { return m.Has(p) || inSpan(p) })
		wantPixels(t, "RemoveSpan", removed, func(p Pixel) bool { return m.Has(p) && !inSpan(p) })
		wantPixels(t, "Without", added.Without(m), func(p Pixel) bool { return !m.Has(p) && inSpan(p) })
		wantPixels(t, "Intersection", added.Intersection(removed), removed.Has)
		if got, want := m.CountSpan(s), m.Count()-removed.Count(); got != want {
			t.Fatalf("CountSpan(%v) = %d, want %d", s, got, want)
		}
	}
}
