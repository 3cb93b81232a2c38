package earth

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestLengthsAreTrue(t *testing.T) {
	// The metres in a degree of longitude and of latitude on WGS 84.
	for latitude, want := range map[float64]orb.Point{0: {111319.5, 110574.3}, 45: {78846.8, 111131.8}, -60: {55800.0, 111412.3}} {
		d := Datum{Latitude: latitude, Longitude: 179.9995}
		east, north := d.ToMetres(orb.Point{-179.9995, latitude}), d.ToMetres(orb.Point{179.9995, latitude + 0.001})
		if got := (orb.Point{1000 * east[0], 1000 * north[1]}); planar.Distance(got, want) > 0.2 {
			t.Errorf("at latitude %v a degree is %v m, want %v", latitude, got, want)
		}
	}
}

func TestYawTurnsTheFrame(t *testing.T) {
	d := Datum{Latitude: 45, Yaw: math.Pi / 2}
	if got := d.ToMetres(orb.Point{0, 45.001}); planar.Distance(got, orb.Point{111.132, 0}) > 1e-3 {
		t.Errorf("with x to the north, a place to the north is at %v", got)
	}
}

func TestToDegreesIsTheInverse(t *testing.T) {
	for _, d := range []Datum{{60, 10, 0}, {-33.9, 151.2, 1}, {0, -180, 0}, {89.99, 0, -2}} {
		for _, p := range []orb.Point{{}, {3, -700}, {-Range / 2, Range / 2}} {
			if got := d.ToMetres(d.ToDegrees(p)); planar.Distance(got, p) > 1e-5 {
				t.Errorf("%+v: %v comes back as %v", d, p, got)
			}
		}
	}
}
