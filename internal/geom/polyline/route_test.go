package polyline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

func TestPlacesAlongARoute(t *testing.T) {
	r := NewRoute(orb.LineString{{0, 0}, {2, 0}}, orb.LineString{{2, 0}, {2, 1}})
	if r.Length() != 3 || r.At(-1) != (orb.Point{0, 0}) || r.At(2.5) != (orb.Point{2, 0.5}) || r.At(9) != (orb.Point{2, 1}) {
		t.Errorf("the route is %+v", r)
	}
	if r.Heading(1) != 0 || r.Heading(2) != math.Pi/2 || r.Heading(3) != math.Pi/2 || NewRoute(orb.LineString{{1, 1}}).Heading(0) != 0 {
		t.Error("a heading is wrong")
	}
	if got := r.Slice(1, 9); !got.Equal(orb.LineString{{1, 0}, {2, 0}, {2, 1}}) || len(r.Slice(2, 2)) != 1 {
		t.Errorf("the slice is %v", got)
	}
	want := []Place{{orb.Point{0.5, 0}, 0.5, 0}, {orb.Point{1.25, 0}, 1.25, 0}, {orb.Point{2, 0}, 2, math.Pi / 2}, {orb.Point{2, 1}, 3, math.Pi / 2}}
	if got := slices.Collect(r.Walk(0.5, 3, 1)); !slices.Equal(got, want) {
		t.Errorf("the walk is %v", got)
	}
}

func TestAdvanceKeepsToItsOwnLaneAndLap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, line := range map[string]orb.LineString{
		"loop":     {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}},
		"lanes":    {{0, 0}, {5, 0}, {5, 0.3}, {0, 0.3}, {0, 0.6}, {5, 0.6}},
		"dead end": {{0, 0}, {3, 0}, {3, 2}, {3, 0}, {6, 0}},
		"crossing": {{0, 0}, {3, 0}, {3, 1}, {2, 1}, {2, -2}},
	} {
		r, at := NewRoute(line), 0.0
		for truth := range r.Walk(0, r.Length(), 0.05) {
			at, _ = r.Advance(at, r.Length(), orb.Point{truth.Point[0] + 0.03*random.NormFloat64(), truth.Point[1] + 0.03*random.NormFloat64()})
			if math.Abs(at-truth.At) > 0.7 {
				t.Fatalf("%s: at %.2f m the robot is thought to be at %.2f", name, truth.At, at)
			}
		}
	}
}

func TestSectionsOfKnownShapes(t *testing.T) {
	for name, c := range map[string]struct {
		line orb.LineString
		want float64
	}{
		"corner":     {orb.LineString{{0, 0}, {2, 0}, {2, 2}}, 4},
		"dead end":   {orb.LineString{{0, 0}, {2, 0}, {0, 0}}, 2},
		"near lanes": {orb.LineString{{0, 0}, {2, 0}, {2, 0.3}, {0, 0.3}}, 2.3},
		"far lanes":  {orb.LineString{{0, 0}, {2, 0}, {2, 0.6}, {0, 0.6}}, 4.6},
		"loop":       {orb.LineString{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}, 15.5},
	} {
		if got := NewRoute(c.line).SectionEnd(0, 100, 0.5); math.Abs(got-c.want) > 1e-6 {
			t.Errorf("%s: the first section ends at %g m, want %g", name, got, c.want)
		}
	}
}

func TestSectionsOfRandomWalksNeverFoldAndAlwaysGetOn(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		line := orb.LineString{{}}
		for range 30 {
			last, reach := line[len(line)-1], 2*random.Float64()*random.Float64()
			line = append(line, orb.Point{last[0] + reach*random.NormFloat64(), last[1] + reach*random.NormFloat64()})
		}
		r := NewRoute(line)
		for from := 0.0; from < r.Length(); {
			end := r.SectionEnd(from, from+20, 0.5)
			if end <= from {
				t.Fatalf("no section leaves %g m of %v", from, line)
			}
			for place := range r.Walk(from, end, 0.02) {
				if end-place.At > 0.9 && planar.Distance(place.Point, r.At(end)) < 0.45 {
					t.Fatalf("the section from %g to %g m is near its end at %g m of %v", from, end, place.At, line)
				}
			}
			from = end
		}
	}
}

func TestPlacesFaceAsTheBodyDoesOnARouteThatReverses(t *testing.T) {
	route := NewRoute(orb.LineString{{0, 0}, {2, 0}, {1, 0}, {4, 0}}).DrivenBy(motion.Steering{Reverse: true}, 0)
	for place := range route.Walk(0.5, route.Length(), 0.3) {
		if math.Abs(place.Yaw) > 1e-9 {
			t.Errorf("at %.2f it faces %.2f", place.At, place.Yaw)
		}
	}
	for from, want := range map[float64]float64{0: 2, 2: 3, 2.5: 3, 3: 6, 6: 6} {
		if got := route.NextShift(from); got != want || route.Backward(from) != (want == 3) {
			t.Errorf("from %g the next change of direction is at %g, want %g", from, got, want)
		}
	}
}
