package floors

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner"
)

// driveAsVehicle finds what is wrong with a vehicle's path, by the plan's Reverse ranges and with no code of the planner's.
// It moves the body in steps of a fifth of a pixel, and the body may graze a wall pixel's centre by a quarter of one.
func driveAsVehicle(r planner.Request, a planner.Assignment) (faults []string) {
	fault := func(what string, p orb.Point) { faults = append(faults, fmt.Sprintf("%s %s at %.3f", a.Name, what, p)) }
	var body orb.Ring
	reach, c := max(r.RobotRadius, r.Map.Resolution/2), canvas{r.Map}
	if json.Unmarshal([]byte(r.Footprint), &body) == nil {
		body = append(body, body[0])
		for _, corner := range body {
			reach = max(reach, math.Hypot(corner[0], corner[1]))
		}
	}
	grace, fine := r.Map.Resolution/4, r.Map.Resolution/5
	// walls holds the closed pixels that the step in hand could meet first.
	var walls []orb.Point
	isFree := func(x, y int) bool { return c.inside(x, y) && c.Data[y*c.Width+x] == 0 }
	stand := func(p orb.Point, yaw float64) {
		sin, cos := math.Sincos(yaw)
		for _, wall := range walls {
			x, y := wall[0]-p[0], wall[1]-p[1]
			if len(faults) > 0 || x*x+y*y > (reach-grace)*(reach-grace) {
				continue
			}
			if seen := (orb.Point{x*cos + y*sin, y*cos - x*sin}); body == nil || planar.RingContains(body, seen) && planar.DistanceFrom(body, seen) > grace {
				fault("touches a wall", p)
			}
		}
	}
	yaw, before, wasBackward := a.Start.Yaw, 0.0, false
	for i := 1; i < len(a.Path); i++ {
		from, to := a.Path[i-1], a.Path[i]
		length, facing := planar.Distance(from, to), heading(from, to)
		if length == 0 {
			continue
		}
		backward := slices.ContainsFunc(a.Reverse, func(on [2]int) bool { return on[0] < i && i <= on[1] })
		if backward {
			facing += math.Pi
		}
		turn := math.Remainder(facing-yaw, 2*math.Pi)
		half := math.Abs(turn) / 2
		switch {
		case backward && !r.Reverse:
			fault("reverses", from)
		case r.TurningRadius == 0:
		case before == 0 || backward != wasBackward:
			if 2*half > 0.2 || before == 0 && 2*half > 0.12 {
				fault("turns on the spot", from)
			}
		case min(0.01/(1/math.Cos(half)-1), min(before, length)/2/math.Tan(half)) < 0.985*r.TurningRadius:
			fault("turns too tightly", from)
		}
		walls = walls[:0]
		near(c.pixel(from), c.pixel(to), reach/c.Resolution, func(x, y int) {
			if !isFree(x, y) && (isFree(x-1, y) || isFree(x+1, y) || isFree(x, y-1) || isFree(x, y+1)) {
				walls = append(walls, c.world(x, y))
			}
		})
		for turned := 0.0; turned < 2*half && body != nil; turned += fine / reach {
			stand(from, yaw+math.Copysign(turned, turn))
		}
		samples(orb.LineString{from, to}, fine, func(p orb.Point) { stand(p, facing) })
		yaw, before, wasBackward = facing, length, backward
	}
	return faults
}

// drivenPlan plans, and fails the test if a vehicle cannot drive its path or less than the given share is swept.
func drivenPlan(t tester, r planner.Request, leastSwept float64) *planner.Result {
	t.Helper()
	result := mustPlan(t, r)
	checkDriven(t, r, result)
	if result.SweptFraction < leastSwept {
		t.Errorf("swept %.4f, want at least %.4f", result.SweptFraction, leastSwept)
	}
	return result
}

func checkDriven(t tester, r planner.Request, result *planner.Result) {
	t.Helper()
	for _, a := range result.Assignments {
		if faults := driveAsVehicle(r, a); len(faults) > 0 {
			t.Errorf("%s", faults[0])
		}
	}
}

func TestDriverFindsFaults(t *testing.T) {
	for name, c := range map[string]struct {
		radius  float64
		path    orb.LineString
		reverse [][2]int
		faulty  bool
	}{
		"along a wall":          {0, orb.LineString{{1, 0.3}, {3, 0.3}}, nil, false},
		"nose into a wall":      {0, orb.LineString{{1, 1}, {3.6, 1}}, nil, true},
		"swinging into a wall":  {0, orb.LineString{{1, 0.3}, {2, 0.3}, {2, 1}}, nil, true},
		"a corner":              {0, orb.LineString{{1, 1}, {2, 1}, {2, 2}}, nil, false},
		"a corner when steered": {0.3, orb.LineString{{1, 1}, {2, 1}, {2, 2}}, nil, true},
		"off its heading":       {0.3, orb.LineString{{1, 1}, {2, 2}}, nil, true},
		"backing up":            {0.3, orb.LineString{{1, 1}, {2, 1}, {1, 1}}, [][2]int{{1, 2}}, false},
		"not saying so":         {0.3, orb.LineString{{1, 1}, {2, 1}, {1, 1}}, nil, true},
	} {
		r := request(room(4, 4))
		r.Footprint, r.TurningRadius, r.Reverse = scrubber, c.radius, true
		if faults := driveAsVehicle(r, planner.Assignment{Path: c.path, Reverse: c.reverse}); c.faulty != (len(faults) > 0) {
			t.Errorf("%s: the faults are %q", name, faults)
		}
	}
}
