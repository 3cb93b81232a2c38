package nav2

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// Horizon is how far ahead the controller aims. One of which that is not known is taken to be as bad as DWB.
func (p Profile) Horizon() float64 {
	if p.Kind == Unknown {
		return 1.5
	}
	return p.Lookahead
}

// LeastArc is the radius of the tightest arc that the controller follows to 2 cm without a stop.
func (p Profile) LeastArc() float64 {
	const none, strays = 1000, 0.02
	switch p.Kind {
	case Exact:
		return 0
	case Pursuit:
		// It strays by a tenth of its look-ahead squared over the radius, and must not take the arc for a reason to turn on the spot.
		return max(p.Lookahead, 0.1*p.Lookahead*p.Lookahead/strays, p.Lookahead/(2*math.Sin(min(0.8*p.PivotAngle, math.Pi/2))))
	}
	return none
}

// Cut is where the robot will pass if it is not stopped at a corner of a route that it took up at the place from.
// Linearised, pure pursuit misses a corner of angle θ by 0.2 θ times its look-ahead, which this chord gives too.
func (p Profile) Cut(route *polyline.Route, from float64, of polyline.Corner) orb.Point {
	if p.Kind == Pursuit && of.Radius >= 0.8*p.LeastArc() {
		return of.Point
	}
	half, corner := p.Horizon()/2, of.At
	a, b, c := route.At(max(corner-half, from)), route.At(corner), route.At(corner+half)
	_, along, _ := motion.Nearest(a, c, b, b)
	return motion.Between(b, motion.Between(a, c, along), 0.8)
}

// Swerve is the largest angle at which the robot may set off to its path and stray no more than a distance from it.
func (p Profile) Swerve(distance float64) float64 {
	switch p.Kind {
	case Exact:
		return math.Inf(1)
	case Pursuit:
		// Pure pursuit strays by 0.32 times the angle and its look-ahead, unless it turns on the spot by itself.
		angle := max(distance/(0.32*p.Lookahead), 0.12)
		if angle >= p.PivotAngle {
			return math.Inf(1)
		}
		return angle
	}
	return 0.3
}

// RunOn is how far beyond a place a goal must end for the robot to stop there.
func (p Profile) RunOn() float64 {
	const rolls = 0.01
	return max(p.GoalTolerance-rolls, 0)
}

// SeesWallsEarly says that the controller aborts well before it gets to a wall that it is heading for.
func (p Profile) SeesWallsEarly() bool { return p.Kind == Pursuit && p.Foresight*p.Speed > 0.1 }

// TurnOn is the turn to ask for so that the robot comes to rest having turned by an angle.
func (p Profile) TurnOn(angle float64) float64 {
	const negligible, nearlyHalfTurn = 0.04, 3.05
	size, spare := math.Abs(angle), min(p.YawTolerance, 0.5)
	if size < negligible {
		return angle
	}
	if p.Kind == Pursuit {
		// It is still turning fast when the goal succeeds, and takes as long to stop as it took to speed up.
		spare -= min(size/2, spare)
	}
	return math.Copysign(max(size, min(size+spare, nearlyHalfTurn)), angle)
}

// Complete fills in the limits that the user has not given with the controller's. Its acceleration is the one
// at which a stop would take as long as it does between two goals.
func (p Profile) Complete(given motion.Limits) motion.Limits {
	given.Speed = cmp.Or(given.Speed, p.Speed)
	if given.Timed() || p.Kind == Exact || p.Speed == 0 || p.TurnRate == 0 {
		return given
	}
	return given.Or(motion.Limits{Acceleration: given.Speed / p.stopSeconds(given.Speed), TurnRate: p.TurnRate})
}

// stopSeconds is what a stop adds to driving on, without the turn.
func (p Profile) stopSeconds(speed float64) float64 {
	// handOver is from a goal's end until the next takes effect.
	const handOver = 0.2
	seconds := handOver + speed/cmp.Or(p.Acceleration, 2.5) + p.TurnRate/cmp.Or(p.TurnAcceleration, math.Inf(1))
	if share := max(p.GoalTolerance, 0.01) / p.Approach; share < 1 {
		seconds += p.Approach / speed * (share - 1 - math.Log(share))
	}
	return seconds
}

// Timetable estimates when a robot with some limits gets to each place of a route. It is nil if nothing is known of
// its turns. The robot stops at the corners that it would cut by more than tolerance.
func (p Profile) Timetable(route *polyline.Route, limits motion.Limits, tolerance float64) *polyline.Timetable {
	if route == nil || p.Kind == Unknown && !limits.Timed() {
		return nil
	}
	drive := motion.Drive{Limits: limits.Or(motion.Limits{TurnRate: p.TurnRate})}
	if p.Kind == Pursuit || p.Kind == DWB {
		drive.Acceleration = min(cmp.Or(limits.Acceleration, math.Inf(1)), limits.Speed/p.stopSeconds(limits.Speed))
	}
	var line orb.LineString
	var times []float64
	from, now := 0.0, 0.0
	driveTo := func(to float64) {
		leg, metres := route.Slice(from, to), 0.0
		drive.Along(leg)
		for i, point := range leg {
			metres += planar.Distance(leg[max(i-1, 0)], point)
			line, times = append(line, point), append(times, now+drive.TimeAt(metres))
		}
		from, now = to, now+drive.Seconds()
	}
	for corner := range route.Corners(0) {
		if p.Known() && planar.Distance(p.Cut(route, from, corner), corner.Point) > tolerance {
			driveTo(corner.At)
			now += p.turnSeconds(math.Abs(corner.Turn), cmp.Or(drive.TurnRate, 1))
		}
	}
	driveTo(route.Length())
	return polyline.NewTimetable(line, times)
}

// turnSeconds is the time for a turn on the spot.
func (p Profile) turnSeconds(angle, rate float64) float64 {
	if p.Kind == DWB && p.YawTolerance > 0 {
		// It turns at the rate that would get it there in sim_time.
		return max(angle/rate, p.Foresight*math.Log(1+angle/p.YawTolerance))
	}
	return angle / rate
}
