package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb/planar"
)

func TestNearestAndEntryMatchSampling(t *testing.T) {
	const step = 0.002
	random := rand.New(rand.NewPCG(3, 1))
	for range 3000 {
		a, b, c, d := randomPoint(random), randomPoint(random), randomPoint(random), randomPoint(random)
		clearance, least, entered := 0.1+random.Float64(), math.Inf(1), math.Inf(1)
		for share := 0.0; share <= 1; share += step {
			distance := planar.DistanceFromSegment(c, d, Between(a, b, share))
			if least = min(least, distance); distance < clearance {
				entered = min(entered, share)
			}
		}
		distance, s, u := Nearest(a, b, c, d)
		if distance > least+1e-9 || math.Abs(planar.Distance(Between(a, b, s), Between(c, d, u))-distance) > 1e-9 {
			t.Fatalf("%v %v %v %v: nearest %g at %g and %g, sampled %g", a, b, c, d, distance, s, u, least)
		}
		if Apart(a, b, c, d, clearance) && distance < clearance {
			t.Fatalf("%v %v %v %v are not %g apart", a, b, c, d, clearance)
		}
		share, found := Entry(a, b, c, d, clearance)
		if found != (distance < clearance) || share > entered || (entered <= 1 && share < entered-step-1e-9) {
			t.Fatalf("%v %v %v %v: entry %g (%t) into %g, sampled %g", a, b, c, d, share, found, clearance, entered)
		}
	}
}
