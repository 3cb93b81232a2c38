package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

func TestPrintPlan(t *testing.T) {
	square := func(x, side float64) orb.Polygon {
		return orb.Bound{Min: orb.Point{x, 0}, Max: orb.Point{x + side, side}}.ToPolygon()
	}
	result := &planner.Result{
		Assignments: []planner.Assignment{
			{Name: "amy", Start: planner.Pose{X: 1, Y: -2}, Speed: 1, Length: 30, Cost: 33, Times: []float64{0, 35}, Region: orb.MultiPolygon{square(0, 4)}},
			{Name: "bo", Speed: 2, Length: 50, Cost: 28, Times: []float64{0, 29}, Region: orb.MultiPolygon{square(4, 5)}},
		},
		Makespan: 33, Total: 61, AllNormRatio: 1.0501, TourRatio: 1.02, SweptFraction: 0.99999,
		FloorFraction: 0.8865, MarginArea: 2, Pinches: []planner.Pinch{{At: orb.Point{9.5, 1}, Width: 0.35, Area: 4}},
		Missed: []planner.MissedArea{
			{Area: 4, Outline: square(10, 2), Reason: planner.MissUnreachable},
			{Area: 1, Outline: square(20, 1), Reason: planner.MissTooNarrow},
			{Area: 0.25, Outline: square(30, 0.5), Reason: planner.MissUnreachable},
		},
	}
	const want = `robot  start       speed m/s    area m²   length m       cost   finish s
amy    1.00,-2.00          1       16.0       30.0       33.0       35.0
bo     0.00,0.00           2       25.0       50.0       28.0       29.0
total                              41.0       80.0       61.0       35.0

makespan   33.0
certified  within 1.051 times the best plan that sweeps the same floor, in every norm
tours      at most 1.020 times their lower bounds on the cell graph, before straightening
swept      99.9 % of the floor that the tool can reach
floor      88.6 % of all the free floor
missed     4.25 m² in 2 places, the largest around 11.0,1.0: no robot can reach it
missed     1.00 m² around 20.5,0.5: too narrow
margin     costs 2.0 m², which the tool could reach without it
pinch 1    0.35 m wide at 9.5,1.0, with 4.0 m² behind it
`
	var got strings.Builder
	if err := printPlan(&got, result); err != nil || got.String() != want {
		t.Errorf("got %v\n%s\nwant\n%s", err, &got, want)
	}
}

func TestALargeFleetsTableStaysShortAndCountsEveryRobot(t *testing.T) {
	var got strings.Builder
	err := printPlan(&got, &planner.Result{Assignments: slices.Repeat([]planner.Assignment{{Name: "r", Speed: 1, Length: 2}}, 100)})
	if text := got.String(); err != nil || strings.Count(text, "\n") > 40 || !strings.Contains(text, "68 more") || !strings.Contains(text, "200.0") {
		t.Errorf("got %v\n%s", err, text)
	}
}
