package planner

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

func TestBadRequestsAreRefusedByName(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	square := func(left, bottom, side float64) orb.MultiPolygon {
		return orb.MultiPolygon{orb.Bound{Min: orb.Point{left, bottom}, Max: orb.Point{left + side, bottom + side}}.ToPolygon()}
	}
	for _, test := range []struct {
		words  string
		want   error
		change func(*Request)
	}{
		{"no map", ErrInvalidRequest, func(r *Request) { r.Map = nil }},
		{"0 x 80", ErrInvalidRequest, func(r *Request) { r.Map.Width = 0 }},
		{"5 values", ErrInvalidRequest, func(r *Request) { r.Map.Data = r.Map.Data[:5] }},
		{"crop it", ErrTooLarge, func(r *Request) { r.Map.Width = math.MaxInt }},
		{"resolution", ErrInvalidRequest, func(r *Request) { r.Map.Resolution = nan }},
		{"origin", ErrInvalidRequest, func(r *Request) { r.Map.Origin.Yaw = inf }},
		{"keepout mask", ErrInvalidRequest, func(r *Request) { r.Keepout = &Grid{} }},
		{"terrain map", ErrInvalidRequest, func(r *Request) { r.Terrain = &Grid{Width: 1, Height: 1, Data: []int8{0}} }},
		{"tool width", ErrInvalidRequest, func(r *Request) { r.Options = Options{} }},
		{"robot radius", ErrInvalidRequest, func(r *Request) { r.RobotRadius = -1 }},
		{"margin", ErrInvalidRequest, func(r *Request) { r.Margin = nan }},
		{"turn cost", ErrInvalidRequest, func(r *Request) { r.TurnCost = inf }},
		{"overlap", ErrInvalidRequest, func(r *Request) { r.Overlap = 1 }},
		{"finer map", ErrInvalidRequest, func(r *Request) { r.ToolWidth = 0.04 }},
		{"effort", ErrInvalidRequest, func(r *Request) { r.Effort = 9 }},
		{"norm", ErrInvalidRequest, func(r *Request) { r.Norm = 0.5 }},
		{"time limit", ErrInvalidRequest, func(r *Request) { r.TimeLimit = -1 }},
		{"no robots", ErrInvalidRequest, func(r *Request) { r.Robots = nil }},
		{"one or the other", ErrInvalidRequest, func(r *Request) { r.Count = 2 }},
		{"count is -1", ErrInvalidRequest, func(r *Request) { r.Count = -1 }},
		{"500 regions; ask for at most 96,", ErrInvalidRequest, func(r *Request) { r.Robots, r.Count = nil, 500 }},
		{"1001 robots", ErrTooLarge, func(r *Request) { r.Robots = make([]Robot, MaxRobots+1) }},
		{`robot "a": invalid request: two robots`, ErrInvalidRequest, func(r *Request) { r.Robots = slices.Repeat(r.Robots, 2) }},
		{"the start is (NaN, ", ErrInvalidRequest, func(r *Request) { r.Robots[0].Start.X = nan }},
		{"dock", ErrInvalidRequest, func(r *Request) { r.Robots[0].Dock = &orb.Point{inf, 0} }},
		{"speed", ErrInvalidRequest, func(r *Request) { r.Robots[0].Speed = -1 }},
		{"busy", ErrInvalidRequest, func(r *Request) { r.Robots[0].Busy = nan }},
		{"swept flags", ErrInvalidRequest, func(r *Request) { r.Swept = []bool{true} }},
		{"2 points", ErrInvalidRequest, func(r *Request) { r.Zone = orb.MultiPolygon{{{{0, 0}, {1, 1}}}} }},
		{"zone has a point", ErrInvalidRequest, func(r *Request) { r.Zone = square(nan, 0, 1) }},
		{"map's frame", ErrNothingToSweep, func(r *Request) { r.Zone = square(50, 50, 1) }},
		{"no robot has a way", ErrNothingToSweep, func(r *Request) {
			r.Zone = square(2, 3, 1)
			copy(r.Map.Data[40*120:], slices.Repeat([]int8{100}, 120))
		}},
		{"fits nowhere", ErrNothingToSweep, func(r *Request) { r.Robots, r.Count, r.RobotRadius = nil, 1, 3 }},
		{"no room for the body", ErrBlocked, func(r *Request) { r.RobotRadius = 3 }},
		{"keepout area", ErrBlocked, func(r *Request) { r.Keepout = &Grid{Width: 1, Height: 1, Resolution: 2, Data: []int8{100}} }},
		{"unknown space", ErrBlocked, func(r *Request) { r.Map.Data = slices.Repeat([]int8{30}, len(r.Map.Data)) }},
		{"4410000 cells", ErrTooLarge, func(r *Request) {
			r.Map, r.Options = &Grid{Width: 2100, Height: 2100, Resolution: 1, Data: make([]int8, 2100*2100)}, CellOptions()
		}},
	} {
		r := emptyRoom()
		test.change(&r)
		_, err := Plan(t.Context(), r)
		if !errors.Is(err, test.want) || !strings.Contains(err.Error(), test.words) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v; want one line of %q that says %q", err, test.want, test.words)
		}
	}
}
