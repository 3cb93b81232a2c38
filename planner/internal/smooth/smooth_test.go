package smooth

import (
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// smootherOf has lanes 10 pixels wide on an empty floor, of which the rows below a height are wanted.
func smootherOf(height int, path orb.LineString) *Smoother {
	free, wanted := raster.NewMask(100, 100).Complement(), raster.NewMask(100, 100)
	for y := range height {
		wanted.AddSpan(raster.Span{Y: y, To: 100})
	}
	return New(floor.New(free, floor.Barrier{Open: free, Radius: 2}), wanted, 10, orb.Point{1, 0}, []orb.LineString{path})
}

func TestTransitIsStraightenedAndSweepingIsNot(t *testing.T) {
	path := orb.LineString{{5, 5}, {45, 5}, {45, 45}, {85, 45}, {85, 85}}
	for height, want := range map[int]orb.LineString{0: {{5, 5}, {85, 85}}, 100: path} {
		s := smootherOf(height, path.Clone())
		if s.Straighten(t.Context()); !s.paths[0].Equal(want) {
			t.Errorf("with %d rows wanted: got %v, want %v", height, s.paths[0], want)
		}
	}
}

func TestFitLengthensAUTurnAndKeepsItsLanes(t *testing.T) {
	s := smootherOf(20, orb.LineString{{4, 4.5}, {88, 4.5}, {88, 14.5}, {4, 14.5}})
	s.Fit(t.Context())
	if path := s.paths[0]; len(path) != 4 || path[1][0] < 94 || path[1][1] != 4.5 || path[2][1] != 14.5 {
		t.Errorf("got %v", path)
	}
}

func TestRescueSwervesOnlyWhenTooMuchIsLeft(t *testing.T) {
	s := smootherOf(10, orb.LineString{{4, 4.5}, {95, 4.5}})
	for y := 10; y < 13; y++ {
		for _, m := range []*raster.Mask{s.tally.wanted, s.tally.none} {
			m.AddSpan(raster.Span{Y: y, From: 48, To: 53})
		}
	}
	patch := raster.Pixel{X: 50, Y: 11}
	if s.Rescue(t.Context(), 100); len(s.paths[0]) != 2 {
		t.Errorf("with little left, the path became %v", s.paths[0])
	}
	s.tally.add(orb.LineString{{0, 0}, {99, 0}})
	if s.Rescue(t.Context(), 0); s.tally.none.Has(patch) {
		t.Errorf("the patch is still missed by %v", s.paths[0])
	}
}
