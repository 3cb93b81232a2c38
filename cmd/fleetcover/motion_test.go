package main

import (
	"strings"
	"testing"
)

func TestARobotsOwnLimitsComeBeforeTheFleets(t *testing.T) {
	inHall(t, map[string]string{"fleet.yaml": "robots:\n- {name: a, start: [1, 1], speed: 0.3, turn_rate: 2}\n- {name: b, start: [3, 1]}\n- {name: c, start: [3, 3]}\n"})
	plan, got := planFrom(t, "hall.yaml --fleet fleet.yaml --speed c=0.7 --speed 0.5 --acceleration 0.4 --turn-rate 1")
	for i, want := range [][3]float64{{0.3, 0.4, 2}, {0.5, 0.4, 1}, {0.7, 0.4, 1}} {
		if r := plan.Robots[i]; [3]float64{r.Speed, r.Acceleration, r.TurnRate} != want || r.Cost != r.Seconds || r.Seconds <= r.Length/r.Speed {
			t.Errorf("%s has %v, %v and %v, want %v; it costs %v and takes %v s for %v m", r.Name, r.Speed, r.Acceleration, r.TurnRate, want, r.Cost, r.Seconds, r.Length)
		}
	}
	if !strings.Contains(got.stdout, "driving s") {
		t.Errorf("the table does not say that it is in seconds:\n%s", got.stdout)
	}
}

func TestSuggestedRobotsHaveTheFleetsSpeed(t *testing.T) {
	inHall(t, map[string]string{})
	if plan, _ := planFrom(t, "hall.yaml --count 2 --speed 0.25"); plan.Robots[1].Speed != 0.25 || plan.Summary.AllNormRatio < 1 {
		t.Errorf("the speed is %v and the ratio %v", plan.Robots[1].Speed, plan.Summary.AllNormRatio)
	}
}
