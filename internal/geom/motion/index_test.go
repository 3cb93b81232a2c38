package motion

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func TestIndexMissesNothingAndRepeatsNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for range 30 {
		index, radius := NewIndex(0.1+random.Float64()), 0.5*random.Float64()
		var segments [][2]orb.Point
		for range 60 {
			a, b := randomPoint(random), randomPoint(random)
			near := index.AppendNear(nil, a, b, radius)
			slices.Sort(near)
			if len(slices.Compact(slices.Clone(near))) != len(near) {
				t.Fatalf("repeats in %v", near)
			}
			for id, s := range segments {
				if distance, _, _ := Nearest(a, b, s[0], s[1]); distance < radius && !slices.Contains(near, int32(id)) {
					t.Fatalf("%v is %g from %v-%v, and was missed within %g", s, distance, a, b, radius)
				}
			}
			index.Add(a, b)
			segments = append(segments, [2]orb.Point{a, b})
		}
	}
}
