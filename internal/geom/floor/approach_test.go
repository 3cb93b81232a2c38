package floor

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

func TestApproach(t *testing.T) {
	// From the left: a slot too narrow to stand in, a thin wall, a room, and a thick wall.
	f := roomWith(3, func(x, _ int) bool { return x == 4 || x >= 25 })
	for name, test := range map[string]struct {
		x              float64
		found, cramped bool
		wantX          int
	}{
		"open floor":            {12.3, true, false, 12},
		"too near the wall":     {5.2, true, true, 8},
		"just inside the wall":  {26, true, true, 21},
		"deep inside the wall":  {30, false, false, 0},
		"behind the thin wall":  {3, false, false, 0},
		"between pixel centres": {7.3, true, false, 8},
	} {
		place := orb.Point{test.x, 20}
		approach, found := f.Approach(place, func(raster.Pixel) bool { return true })
		if found != test.found || approach.Cramped != test.cramped || approach.Pixel.X != test.wantX || found && approach.Way[0] != place {
			t.Errorf("%s: got %+v, %v", name, approach, found)
		}
	}
}

func TestApproachPrefersRoomyFloorToANearerPocket(t *testing.T) {
	approach, _ := roomWith(3, post).Approach(orb.Point{19, 20}, func(p raster.Pixel) bool { return p.Y > 22 })
	if approach.Pixel.Y <= 22 {
		t.Errorf("led out to %v", approach.Pixel)
	}
}

func TestApproachLeavesALonePixelByAClearWay(t *testing.T) {
	// The posts leave (20, 20) standable, and joined to the open floor only by its corner.
	posts := []raster.Pixel{{X: 23, Y: 18}, {X: 18, Y: 23}, {X: 16, Y: 20}, {X: 20, Y: 16}}
	f := roomWith(3, func(x, y int) bool { return slices.Contains(posts, raster.Pixel{X: x, Y: y}) })
	parts := f.Standable.Parts()
	roomy := func(p raster.Pixel) bool { return parts.Area[parts.At(p)] > 1 }
	if roomy(raster.Pixel{X: 20, Y: 20}) {
		t.Fatal("the pixel is not alone")
	}
	approach, found := f.Approach(orb.Point{20, 20}, roomy)
	if !found || approach.Cramped || approach.Pixel != (raster.Pixel{X: 21, Y: 21}) {
		t.Errorf("got %+v, %v", approach, found)
	}
}
