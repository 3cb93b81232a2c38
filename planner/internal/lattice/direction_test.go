package lattice

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
)

func TestDirectionFollowsTheWalls(t *testing.T) {
	for _, degrees := range []float64{0, 1.3, 17, 30, 44, 45, 63.7, 90} {
		f := frameAt(degrees * degree)
		building := drawn(400, 400, func(x, y float64) bool {
			p := f.toLattice(orb.Point{x - 200, y - 200})
			return math.Abs(p[0]) < 160 && math.Abs(p[1]) < 70 && math.Hypot(p[0]-30, p[1]) > 40
		})
		if got := dominantDirection(building.Rim()) / degree; math.Abs(math.Remainder(got-degrees, 90)) > 0.15 {
			t.Errorf("a building at %g degrees gets lanes at %.2f", degrees, got)
		}
	}
}
