package main

import (
	"testing"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

func TestDefaultEffortIsNowhereAboveTheBestPeerAndAThirdShorterInAll(t *testing.T) {
	instances, err := loadInstances(shareddata.Path(t, "data", "grids"))
	if err != nil {
		t.Fatal(err)
	}
	var overPeer, overTrial, certified mean
	for _, in := range instances {
		// The large ones take long and have the most room.
		if testing.Short() && in.cells() > 10_000 {
			return
		}
		out, err := measure(in, planner.EffortDefault, 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		if out.makespan > in.peerMakespan {
			t.Errorf("%s: makespan %v, %s has %v", in.name, out.makespan, in.bestPeer, in.peerMakespan)
		}
		overPeer.add(out.makespan, in.peerMakespan)
		overTrial.add(out.makespan, in.reached)
		certified.add(out.ratio, 1)
	}
	if certified.count < 25 || overPeer.value() > 2.0/3 || overTrial.value() > 0.975 || certified.value() > 1.065 {
		t.Errorf("on %v instances, %.3f times the best peer, %.3f times the trial and certified within %.3f",
			certified.count, overPeer.value(), overTrial.value(), certified.value())
	}
}
