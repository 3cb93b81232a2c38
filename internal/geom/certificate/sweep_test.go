package certificate

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// A few straight strokes hardly overlap, so nothing sweeps its floor more cheaply.
func TestNoPathsDisproveTheBoundsOnTheFloorTheySweep(t *testing.T) {
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 0))
		side := 10 + random.IntN(300)
		s := Sweep{
			Floor: raster.NewMask(side, side), AnyStarts: seed%7 == 0,
			Reach: float64(random.IntN(12)) / 2, Resolution: 0.01 + random.Float64(),
		}
		for y := random.IntN(side); y < side; y++ {
			s.Floor.AddSpan(raster.Span{Y: y, To: side})
		}
		var costs []float64
		for range 1 + random.IntN(3) {
			robot := Robot{Speed: 0.5 + random.Float64(), Busy: float64(random.IntN(2) * 5), Open: random.IntN(2) == 0}
			path := orb.LineString{{float64(random.IntN(side)), float64(random.IntN(side))}}
			for range random.IntN(4) {
				next := path[len(path)-1]
				next[random.IntN(2)], next[random.IntN(2)] = float64(random.IntN(side)), float64(random.IntN(side))
				path = append(path, next)
			}
			s.Robots, s.Paths = append(s.Robots, robot), append(s.Paths, path)
			costs = append(costs, (planar.Length(path)*s.Resolution+robot.Busy)/robot.Speed)
		}
		if _, err := Ratio(costs, s.Bounds()); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestBoundsSeeTheAreaAndTheWayToIt(t *testing.T) {
	lane, thereAndBack := orb.LineString{{0, 20}, {1000, 20}}, orb.LineString{{0, 20}, {1000, 20}, {0, 20}}
	for name, test := range map[string]struct {
		path        orb.LineString
		from        int
		open, free  bool
		reach, want float64
	}{
		"a lane from anywhere":  {lane, 0, true, true, 10, 900},
		"a row from anywhere":   {lane, 0, true, true, 0, 949},
		"a far patch":           {lane, 950, true, false, 10, 965},
		"a far patch, and home": {thereAndBack, 950, false, false, 10, 1930},
		"only the way home":     {lane, 1001, false, false, 10, 999.9},
	} {
		s := Sweep{raster.NewMask(1001, 41), []Robot{{Speed: 1, Open: test.open}}, []orb.LineString{test.path}, test.free, test.reach, 1, false}
		for y := range 41 {
			s.Floor.AddSpan(raster.Span{Y: y, From: test.from, To: 1001})
		}
		if got, length := s.Bounds()[0], planar.Length(test.path); got < test.want || got > length {
			t.Errorf("%s: the bound is %g, want from %g to %g", name, got, test.want, length)
		}
	}
}
