package battery

import (
	"math"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestTheRealRuntimeIsLearntFromCoarseReadings(t *testing.T) {
	g := Gauge{Stated: 1000}
	read := func(level float64) {
		if err := g.Read(&msgs.BatteryState{Percentage: float32(math.Round(100*level) / 100)}); err != nil {
			t.Fatal(err)
		}
	}
	for second := range 350 {
		read(1 - float64(second)/700)
		g.Drive(1)
	}
	// What goes in a pause says nothing of driving.
	g.Rest()
	if read(0.3); math.Abs(g.Runtime()-700) > 40 || math.Abs(g.Level()-0.3) > 1e-6 {
		t.Errorf("the runtime is %.0f s, at the level %.2f", g.Runtime(), g.Level())
	}
}

func TestWithoutReadingsTheLevelIsReckoned(t *testing.T) {
	g := Gauge{Stated: 1000, ChargeTime: 100}
	if g.Drive(600); math.Abs(g.Level()-0.4) > 1e-9 {
		t.Errorf("the level is %v", g.Level())
	}
	if g.Dock(50); g.Charged(false) {
		t.Error("it is charged early")
	}
	if g.Dock(10); !g.Charged(false) {
		t.Error("it is not charged in time")
	}
}
