package main

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

var allTrips = flag.Bool("all-trips", false, "plan trips on every scattered real map, and not only those with two robots")

func TestTripsOnRealMapsAddLittleDriving(t *testing.T) {
	var growths []float64
	for _, c := range shareddata.Cases(t) {
		if c.Docked || len(c.Robots) > 2 && !*allTrips {
			continue
		}
		judged := func(battery ...string) shareddata.Score {
			path := filepath.Join(t.TempDir(), "plan.json")
			mustSucceed(t, slices.Concat([]string{"plan", "-o", path, "--speed", "0.5", "--acceleration", "0.5", "--turn-rate", "1"}, c.Args(), battery)...)
			return shareddata.Judge(t, c.Map, path, battery...)
		}
		unlimited := judged()
		runtime := fmt.Sprint(0.4 * unlimited.JobSeconds)
		trips := judged("--runtime", runtime, "--charge-time", runtime)
		growths = append(growths, floats.Sum(trips.Seconds)/floats.Sum(unlimited.Seconds))
		if t.Logf("%s: swept %v with %.3f times the driving", c.Name, trips.Swept, growths[len(growths)-1]); trips.Swept < 0.975 {
			t.Errorf("%s is not swept", c.Name)
		}
	}
	if mean := stat.GeometricMean(growths, nil); math.IsNaN(mean) || mean > 1.1 {
		t.Errorf("driving grows %.3f times", mean)
	}
}
