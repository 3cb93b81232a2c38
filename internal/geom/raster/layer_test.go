package raster

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func stripe(p Placement, a, b orb.Point) *Mask {
	m := p.NewMask()
	m.AddStroke(NewStroke(p.ToPixels(a), p.ToPixels(b), 0.3/p.Resolution))
	return m
}

func TestALayerOutlivesAnyRunOfMaps(t *testing.T) {
	var layer Layer
	first := Placement{Width: 200, Height: 100, Resolution: 0.1}
	want := stripe(first, orb.Point{1, 1}, orb.Point{19, 1.4})
	if !layer.Add(first, want) || layer.Add(first, want) {
		t.Error("only the first addition is new")
	}
	for i := range 50 {
		layer.On(Placement{20, 20, 0.07, Pose{X: 0.013 * float64(i), Yaw: 0.1 * float64(i)}})
	}
	if got := layer.On(first); !slices.Equal(got.Flags(), want.Flags()) {
		t.Errorf("%d pixels became %d", want.Count(), got.Count())
	}
}

func TestPixelsOfALaterMapSurvivePacking(t *testing.T) {
	for _, resolution := range []float64{0.04, 0.1, 0.2} {
		var layer Layer
		layer.AddSpan(Placement{Width: 10, Height: 10, Resolution: 0.1}, Span{0, 0, 1})
		later := Placement{int(20 / resolution), int(20 / resolution), resolution, Pose{-10.03, -12, 0.2}}
		added := stripe(later, orb.Point{-6, -5}, orb.Point{3, -5})
		layer.Add(later, added)
		restored := Layer{Lattice: layer.Lattice}
		if err := restored.Unpack(layer.Pack()); err != nil {
			t.Fatal(err)
		}
		if want, got := later.Area(added), later.Area(restored.On(later).Intersection(added)); want < 4.5 || math.Abs(got-want) > 0.1*want {
			t.Errorf("at %g m a pixel, %.2f of %.2f m² came back", resolution, got, want)
		}
	}
}
