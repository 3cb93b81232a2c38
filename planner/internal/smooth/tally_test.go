package smooth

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
		tally, before, after := newTally(wanted, 1+5*random.Float64()), randomPath(), randomPath()
		tally.add(randomPath())
		tally.add(after)
		want := -tally.none.Count()
		tally.add(before)
		tally.remove(after)
		want += tally.none.Count()
		most := tally.unsweptIn(after.Bound().Pad(tally.radius))
		if tally.gain(before, after, want, most) != want || tally.gain(before, after, want+1, most) > want {
			t.Fatalf("%v in place of %v gains %d pixels, which gains does not find", after, before, want)
		}
	}
}
