package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

func randomPose(random *rand.Rand) Pose {
	return Pose{orb.Point{5 * random.Float64(), 5 * random.Float64()}, 7 * random.Float64()}
}

func shortest(from, to Pose, reverse bool) float64 {
	least := math.Inf(1)
	for _, curve := range AppendCurves(nil, from, to, 1, reverse) {
		length := 0.0
		for _, p := range curve {
			length += math.Abs(p.Length)
		}
		least = min(least, length)
	}
	return least
}

func TestKnownCurves(t *testing.T) {
	for name, c := range map[string]struct {
		to                  Pose
		forwards, eitherWay float64
	}{
		"straight on":    {Pose{orb.Point{3, 0}, 0}, 3, 3},
		"straight back":  {Pose{orb.Point{-3, 0}, 0}, 3 + 2*math.Pi, 3},
		"a quarter turn": {Pose{orb.Point{1, 1}, math.Pi / 2}, math.Pi / 2, math.Pi / 2},
		"a wide U":       {Pose{orb.Point{0, 5}, math.Pi}, 3 + math.Pi, 3 + math.Pi},
		"turning round":  {Pose{orb.Point{}, math.Pi}, 7 * math.Pi / 3, math.Pi},
	} {
		if forwards, eitherWay := shortest(Pose{}, c.to, false), shortest(Pose{}, c.to, true); math.Abs(forwards-c.forwards)+math.Abs(eitherWay-c.eitherWay) > 1e-6 {
			t.Errorf("%s takes %.4f forwards and %.4f either way; want %.4f and %.4f", name, forwards, eitherWay, c.forwards, c.eitherWay)
		}
	}
}

// If a family of curves were missing, some chain of random arcs and straights would beat those that are left.
func TestNoChainOfPiecesIsShorterThanTheShortestCurve(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 30_000 {
		to, length, reverse := Pose{}, 0.0, i%4 > 0
		for range 2 + random.IntN(4) {
			size := 1.6 * random.Float64()
			if length += size; reverse && random.IntN(2) == 0 {
				size = -size
			}
			to = to.After(Piece{size, size * float64(random.IntN(3)-1)})
		}
		if got := shortest(Pose{}, to, reverse); got > length+1e-6 {
			t.Fatalf("to %v takes %.4f, but a chain does it in %.4f (reverse: %v)", to, got, length, reverse)
		}
	}
}

func TestCurvesAreDrawnAsPathsThatCanBeSteered(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	drawn := 0
	for i := range 600 {
		from, to, steering := randomPose(random), randomPose(random), Steering{Reverse: i%2 == 0}
		curves, pen := AppendPivots(nil, from, to, steering.Reverse), Pen{math.Inf(1), Nudge}
		if i%3 > 0 {
			steering.TurningRadius = 0.1 + 3*random.Float64()
			curves, pen.Chord = AppendCurves(nil, from, to, steering.TurningRadius, steering.Reverse), Chord(steering.TurningRadius)
		}
		for _, curve := range curves {
			if end := from.After(curve[:]...); norm(minus(end.At, to.At))+math.Abs(Shorter(end.Yaw-to.Yaw)) > 1e-5 {
				t.Fatalf("%v from %v ends at %v, and not at %v", curve, from, end, to)
			}
			backwards, turned := 0.0, 0.0
			for _, p := range curve {
				backwards, turned = backwards+max(-p.Length, 0), turned+p.Turn
			}
			path, ok := pen.Draw(nil, from, Tidied(curve[:]), to.At)
			if !ok {
				continue
			}
			drawn++
			// The straights that a link lies between.
			path = append(path, to.After(Piece{Length: 1}).At)
			before := 1.0
			for step := range steering.Steps(path, from.Yaw) {
				if !steering.Takes(step.Turn, min(before, step.Length), step.Shifts) {
					t.Fatalf("%+v cannot take %+v of %v", steering, step, path)
				}
				if before, turned = step.Length, turned-step.Turn; step.Backward {
					backwards -= step.Length
				}
			}
			if math.Abs(backwards) > 0.05 || math.Abs(turned) > 1e-6 {
				t.Fatalf("the steps of %v are off by %.3f m backwards and %.3f rad", path, backwards, turned)
			}
		}
	}
	if drawn < 3000 {
		t.Errorf("only %d curves could be drawn", drawn)
	}
}

func TestAChangeOfDirectionTakesAStopAndNoTurn(t *testing.T) {
	path, steering := orb.LineString{{0, 0}, {2, 0}, {1, 0}, {1, 0}, {0, 0}, {3, 0}}, Steering{Reverse: true}
	if got := steering.Reversals(path, 0); len(got) != 1 || got[0] != [2]int{1, 4} {
		t.Errorf("the reversals are %v", got)
	}
	if got := steering.Reversals(path, math.Pi); len(got) != 2 || got[0] != [2]int{0, 1} {
		t.Errorf("from the other heading, the reversals are %v", got)
	}
	drive := Drive{Limits: Limits{0.5, 0.5, 1}, Reverses: true}
	if got := drive.Along(path); math.Abs(got-(7/0.5+3)) > 1e-6 {
		t.Errorf("7 m with three stops take %.3f s", got)
	}
}
