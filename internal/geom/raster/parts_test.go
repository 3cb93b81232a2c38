package raster

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestPartsAreConnectedThroughSidesOnly(t *testing.T) {
	parts := PartsOf(4, 2, []int16{
		7, -1, 7, 3,
		-1, 7, 7, 3,
	})
	for pixel, want := range map[Pixel]int{{0, 0}: 0, {1, 1}: 1, {2, 0}: 1, {3, 1}: 2, {1, 0}: -1, {4, 0}: -1, {0, 2}: -1} {
		if got := parts.At(pixel); got != want {
			t.Errorf("At(%v) = %d, want %d", pixel, got, want)
		}
	}
	if parts.Area[1] != 3 || parts.Label[2] != 3 || parts.First[1] != (Pixel{2, 0}) {
		t.Errorf("areas %v, labels %v, first pixels %v", parts.Area, parts.Label, parts.First)
	}
	if outlines := parts.Outlines(2); outlines[0] != nil || len(outlines[2][0]) != 5 {
		t.Errorf("outlines of two pixels or more are %v", outlines)
	}
}

func TestOutlinesAreValidPolygonsOfTheirParts(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 15 {
		parts := randomMask(random, 0.7).Parts()
		for part, outline := range parts.Outlines(1) {
			chosen := make([]bool, len(parts.Area))
			chosen[part] = true
			wantPixels(t, "outline", parts.Mask(chosen), func(p Pixel) bool { return planar.PolygonContains(outline, p.Centre()) })
			for i, ring := range outline {
				corners := map[orb.Point]bool{}
				for _, corner := range ring {
					corners[corner] = true
				}
				if !ring.Closed() || len(corners) != len(ring)-1 || (ring.Orientation() == orb.CCW) != (i == 0) {
					t.Fatalf("ring %d is open, touches itself or runs the wrong way: %v", i, ring)
				}
			}
		}
	}
}
