package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

var reference = Limits{Speed: 0.5, Acceleration: 0.5, TurnRate: 1}

func TestDrivingTimes(t *testing.T) {
	straight, spike := orb.LineString{{0, 0}, {4, 0}, {4, 0}, {10, 0}}, orb.LineString{{0, 0}, {5, 0}, {0, 0}}
	for name, c := range map[string]struct {
		drive Drive
		path  orb.LineString
		want  float64
	}{
		"no limits but speed":       {Drive{Limits: Limits{Speed: 2}}, spike, 5},
		"from rest to rest":         {Drive{Limits: reference}, straight, 21},
		"flying start":              {Drive{Limits: reference, Enter: 9}, straight, 20.5},
		"too short for full speed":  {Drive{Limits: reference}, orb.LineString{{0, 0}, {0.125, 0}}, 1},
		"turning round":             {Drive{Limits: reference}, spike, 22 + math.Pi - 0.04},
		"turning with instant stop": {Drive{Limits: Limits{Speed: 1, TurnRate: 2}}, spike, 10 + math.Pi/2 - 0.02},
		"stopping with no turning":  {Drive{Limits: Limits{Speed: 1, Acceleration: 1}}, spike, 12 - 0.02},
		"slow ground":               {Drive{Limits: reference, Slowness: func(_, _ orb.Point) float64 { return 2 }}, straight, 40.5},
		"in pixels":                 {Drive{Limits: reference, Scale: 0.1}, straight, 3},
		"a lone point":              {Drive{Limits: reference}, straight[:1], 0},
	} {
		if got := c.drive.Along(c.path); math.Abs(got-c.want) > 2e-3 {
			t.Errorf("%s: %.4f s, want %.4f", name, got, c.want)
		}
	}
}

func TestAnArcInItsChordsTakesTheTimeOfTheArc(t *testing.T) {
	for _, radius := range []float64{0, 0.1, 0.25, 0.5, 3} {
		chords := Chords(math.Pi/2, radius)
		path, turn := orb.LineString{{-10, 0}}, math.Pi/2/float64(chords)
		for i := range chords {
			sin, cos := math.Sincos((float64(i) + 0.5) * turn)
			path = append(path, orb.Point{radius * (sin/math.Cos(turn/2) - 1), radius * (1 - cos/math.Cos(turn/2))})
		}
		drive := Drive{Limits: reference}
		if got, want := drive.Along(append(path, orb.Point{0, 10})), 41+reference.CornerSeconds(math.Pi/2, radius); math.Abs(got-want) > 0.01 {
			t.Errorf("with a radius of %v m in %d chords: %.3f s, want %.3f", radius, chords, got, want)
		}
	}
}

func TestPlacesAndTimesAgreeAndKeepTheLimits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		path := orb.LineString{{0, 0}}
		for heading := 0.0; len(path) < 12; heading += random.NormFloat64() {
			path = append(path, along(path[len(path)-1], orb.Point{math.Cos(heading), math.Sin(heading)}, random.ExpFloat64()/2))
		}
		drive, before := Drive{Limits: reference}, 0.0
		for time, end := 0.01, drive.Along(path); time < end; time += 0.01 {
			place, speed := drive.StateAt(time)
			if math.Abs(drive.TimeAt(place)-time) > 1e-6 || speed > 0.5+1e-9 || math.Abs(speed-before) > 0.005+1e-9 {
				t.Fatalf("at %v s it is %v m along at %v m/s, from %v; that place is due at %v s", time, place, speed, before, drive.TimeAt(place))
			}
			before = speed
		}
		if place, speed := drive.StateAt(drive.Seconds()); math.Abs(place-planar.Length(path)) > 1e-6 || speed != 0 {
			t.Fatalf("it ends %v m along at %v m/s", place, speed)
		}
	}
}
