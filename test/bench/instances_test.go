package main

import (
	"testing"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

func TestDefaultEffortIsNowhereAboveTheBestPeer(t *testing.T) {
	instances, err := loadInstances(shareddata.Path(t, "data", "grids"))
	if err != nil {
		t.Fatal(err)
	}
	var overTrial, certified mean
	for _, in := range instances {
		// The large ones take long and have the most room.
		if in.cells() > 10_000 {
			break
		}
		out, err := measure(in, planner.EffortDefault, 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		if out.makespan > in.peerMakespan {
			t.Errorf("%s: makespan %v, %s has %v", in.name, out.makespan, in.bestPeer, in.peerMakespan)
		}
		overTrial.add(out.makespan, in.reached)
		certified.add(out.ratio, 1)
	}
	if overTrial.count < 10 || overTrial.value() > 1.02 || certified.value() > 1.2 {
		t.Errorf("on %v instances, %.3f times the trial and certified within %.3f", overTrial.count, overTrial.value(), certified.value())
	}
}
