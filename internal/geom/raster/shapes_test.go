package raster

import (
	"iter"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"
)

const side = 30

func randomPoint(random *rand.Rand) orb.Point {
	return orb.Point{random.Float64()*(side+10) - 5, random.Float64()*(side+10) - 5}
}

func painted(spans iter.Seq[Span]) *Mask {
	m := NewMask(side, side)
	for s := range spans {
		m.AddSpan(s)
	}
	return m
}

func TestStrokeIsThePixelsNearItsSegment(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for i := range 400 {
		a, b, radius := randomPoint(random), randomPoint(random), random.Float64()*6
		b = []orb.Point{b, a, {b[0], a[1]}, {a[0], b[1]}, {b[0], a[1] + 1e-8}}[i%5]
		stroke := NewStroke(a, b, radius)
		m := painted(stroke.Spans(side))
		wantPixels(t, "stroke", m, func(p Pixel) bool { return planar.DistanceFromSegment(a, b, p.Centre()) <= radius })
		for p := range m.Pixels() {
			if m.Remove(p); m.Contains(stroke) {
				t.Fatalf("a mask without %v contains the stroke", p)
			}
			m.Add(p)
		}
	}
}

func TestContainsCountsTheOutsideAsMissing(t *testing.T) {
	full := NewMask(side, side).Complement()
	if !full.Contains(NewStroke(orb.Point{2, 2}, orb.Point{27, 9}, 2.9)) || full.Contains(NewStroke(orb.Point{2, 2}, orb.Point{27, 9}, 3)) {
		t.Error("a stroke must fit exactly while it holds no pixel beyond the bounds")
	}
}

func TestTileIsATurnedSquareCutByACircle(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for i := range 200 {
		sin, cos := math.Sincos(random.Float64() * float64(i%4))
		tile := Tile{randomPoint(random), orb.Point{cos, sin}, 5, 5 + 3*random.Float64()}
		wantPixels(t, "tile", painted(tile.Spans(side)), func(p Pixel) bool {
			x, y := float64(p.X)-tile.Centre[0], float64(p.Y)-tile.Centre[1]
			return max(math.Abs(x*cos+y*sin), math.Abs(y*cos-x*sin)) <= 5 && math.Hypot(x, y) <= tile.Radius
		})
	}
}

func TestTrianglesByCentreAndByOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 100 {
		corners := []orb.Point{randomPoint(random), randomPoint(random), randomPoint(random)}
		ring := orb.Ring{corners[0], corners[1], corners[2], corners[0]}
		inside, overlapped := NewMask(side, side), NewMask(side, side)
		inside.AddPolygon(orb.Polygon{corners})
		overlapped.AddOverlapped(corners)
		wantPixels(t, "AddPolygon", inside, func(p Pixel) bool { return planar.RingContains(ring, p.Centre()) })
		wantPixels(t, "AddOverlapped", overlapped, func(p Pixel) bool {
			return planar.Area(clip.Ring(p.Centre().Bound().Pad(0.5), ring.Clone())) != 0
		})
	}
}
