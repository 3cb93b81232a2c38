package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// randomPoint is often on a small lattice, which makes parallel, touching and empty segments common.
func randomPoint(random *rand.Rand) orb.Point {
	if random.IntN(3) > 0 {
		return orb.Point{float64(random.IntN(3)), float64(random.IntN(3))}
	}
	return orb.Point{4*random.Float64() - 1, 4*random.Float64() - 1}
}

func randomLeg(random *rand.Rand) Leg {
	start := 3 * random.Float64()
	return Leg{randomPoint(random), randomPoint(random), start, start + float64(1+random.IntN(3))}
}

func TestClosestMatchesSampling(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		a, b, sampled := randomLeg(random), randomLeg(random), math.Inf(1)
		for time := max(a.Start, b.Start); time <= min(a.End, b.End); time += 0.002 {
			sampled = min(sampled, planar.Distance(a.At(time), b.At(time)))
		}
		if got, _ := Closest(a, b); got > sampled+1e-9 || got < sampled-0.03 {
			t.Fatalf("%v and %v: got %g, sampled %g", a, b, got, sampled)
		}
	}
}

func TestDeparturesAreJustThoseThatComeTooNear(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for range 5000 {
		own, other, clearance := randomLeg(random), randomLeg(random), 0.1+random.Float64()
		duration := own.End - own.Start
		if own.Still() {
			duration = 0
		}
		if other.Still() && random.IntN(2) == 0 {
			other.End = math.Inf(1)
		}
		first, last, found := Departures(own.From, own.To, duration, other, clearance)
		for time := -4 + random.Float64(); time < 7; time += 0.03 {
			distance, _ := Closest(Leg{own.From, own.To, time, time + duration}, other)
			if barred := found && first < time && time < last; barred != (distance < clearance) {
				t.Fatalf("%v leaving at %g passes %v at %g: barred %t for a clearance of %g", own, time, other, distance, barred, clearance)
			}
		}
	}
}
