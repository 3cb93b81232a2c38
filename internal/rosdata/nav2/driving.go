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

// Cut is where the robot will pass if it is not stopped at a corner of a route that it took up at the place from.
// Linearised, pure pursuit misses a corner of angle θ by 0.2 θ times its look-ahead, which this chord gives too.
func (p Profile) Cut(route *polyline.Route, from, corner float64) orb.Point {
	half := p.Horizon() / 2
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

// Timetable estimates when a robot with a top speed gets to each place of a route. It is nil for an unknown controller.
// The robot stops at the corners that it would cut by more than tolerance.
func (p Profile) Timetable(route *polyline.Route, speed, tolerance float64) *polyline.Timetable {
	if p.Kind == Unknown || route == nil {
		return nil
	}
	line, times := orb.LineString{route.At(0)}, []float64{0}
	at, now := 0.0, 0.0
	for corner := range route.Corners(0) {
		now += (corner.At - at) / speed
		stops := planar.Distance(p.Cut(route, 0, corner.At), corner.Point) > tolerance
		line, times = append(line, corner.Point), append(times, now)
		at, now = corner.At, now+p.cornerSeconds(math.Abs(corner.Turn), speed, stops)
		line, times = append(line, corner.Point), append(times, now)
	}
	return polyline.NewTimetable(append(line, route.At(route.Length())), append(times, now+(route.Length()-at)/speed))
}

// cornerSeconds is what a corner adds to driving past it at full speed.
func (p Profile) cornerSeconds(angle, speed float64, stops bool) float64 {
	// handOver is from a goal's end until the next takes effect.
	const handOver = 0.2
	rate, spinUp := cmp.Or(p.TurnRate, 1), cmp.Or(p.TurnAcceleration, math.Inf(1))
	turn := angle / rate
	if p.Kind == Exact || !stops && (p.Kind == DWB || angle <= p.PivotAngle) {
		return turn
	}
	if turn += rate / spinUp; angle < rate*rate/spinUp {
		turn = 2 * math.Sqrt(angle/spinUp)
	}
	if p.Kind == DWB && p.YawTolerance > 0 {
		// It turns at the rate that would get it there in sim_time.
		turn = max(turn, p.Foresight*math.Log(1+angle/p.YawTolerance))
	}
	if !stops {
		return turn
	}
	if share := max(p.GoalTolerance, 0.01) / p.Approach; share < 1 {
		turn += p.Approach / speed * (share - 1 - math.Log(share))
	}
	return turn + handOver + speed/cmp.Or(p.Acceleration, 2.5)
}
