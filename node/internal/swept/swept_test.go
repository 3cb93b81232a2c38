package swept

import (
	"math"
	"reflect"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/planner"
)

func floor(side int, resolution float64, origin planner.Pose) *planner.Grid {
	return &planner.Grid{Width: side, Height: side, Resolution: resolution, Origin: origin, Data: make([]int8, side*side)}
}

func TestMarksOutliveAnyRunOfMaps(t *testing.T) {
	var record Record
	first := floor(100, 0.1, planner.Pose{})
	record.SetMap(first)
	record.Sweep(orb.Point{1, 1}, orb.Point{8, 6}, planner.DefaultOptions())
	before := record.On(first)
	for i := range 50 {
		record.SetMap(floor(20, 0.07, planner.Pose{X: 0.013 * float64(i), Yaw: 0.1 * float64(i)}))
	}
	record.SetMap(first)
	if !reflect.DeepEqual(record.On(first), before) || before.Count() < 500 {
		t.Errorf("%d pixels became %d", before.Count(), record.On(first).Count())
	}
}

func TestMarksMadeOnALaterMapAreKeptToo(t *testing.T) {
	for _, resolution := range []float64{0.04, 0.1, 0.2} {
		var record Record
		record.SetMap(floor(10, 0.1, planner.Pose{}))
		record.Sweep(orb.Point{}, orb.Point{}, planner.DefaultOptions())
		later := floor(int(20/resolution), resolution, planner.Pose{X: -10.03, Y: -12, Yaw: 0.2})
		record.SetMap(later)
		record.Sweep(orb.Point{-6, -5}, orb.Point{3, -5}, planner.DefaultOptions())

		var restored Record
		layer := record.Snapshot()
		if err := layer.Unpack(layer.Pack()); err != nil {
			t.Fatal(err)
		}
		restored.Restore(layer)
		restored.SetMap(later)
		want, got := survey.Area(record.On(later), later), survey.Area(restored.On(later).Intersection(record.On(later)), later)
		if want < 4.5 || math.Abs(got-want) > 0.1*want {
			t.Errorf("at %g m a pixel, %.2f of %.2f m² came back", resolution, got, want)
		}
	}
}

func TestFloorUnderAnObstacleIsNotSwept(t *testing.T) {
	var record Record
	g := floor(10, 0.1, planner.Pose{})
	g.Data[55] = 100
	record.SetMap(g)
	record.Sweep(orb.Point{0, 0.5}, orb.Point{1, 0.5}, planner.DefaultOptions())
	if flags := survey.Flags(record.On(g)); flags[55] || !flags[54] {
		t.Errorf("the obstacle is swept: %v; its neighbour: %v", flags[55], flags[54])
	}
}
