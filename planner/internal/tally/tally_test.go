package tally

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

func TestGainsForetellsTheTally(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	randomPath := func() orb.LineString {
		path := make(orb.LineString, 2+random.IntN(4))
		for i := range path {
			path[i] = orb.Point{60 * random.Float64(), 60 * random.Float64()}
		}
		return path
	}
	wanted := raster.NewMask(60, 60).Complement().Eroded(2)
	for range 300 {
		tally, before, after := New(wanted, 1+5*random.Float64()), randomPath(), randomPath()
		tally.Add(randomPath())
		tally.Add(after)
		want := -tally.Unswept.Count()
		tally.Add(before)
		tally.Remove(after)
		want += tally.Unswept.Count()
		if tally.Gain(before, after, want) != want || tally.Gain(before, after, want+1) > want {
			t.Fatalf("%v in place of %v gains %d pixels, which gains does not find", after, before, want)
		}
	}
}
