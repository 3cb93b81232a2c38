package sim

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// follower is a robot's controller for one path.
type follower interface {
	// steer drives for a short time.
	steer(seconds float64) (arrived, blocked bool)
	left() float64
}

func newFollower(r *Robot, line orb.LineString) follower {
	path := polyline.NewRoute(line)
	if r.fleet.model.Lookahead > 0 {
		return &pursuer{robot: r, path: path}
	}
	at, _ := path.Advance(0, path.Length(), r.place())
	return &tracer{r, path.Slice(at, path.Length())}
}

// bearing is the turn that makes a robot face a point.
func bearing(r *Robot, to orb.Point) float64 {
	return math.Remainder(math.Atan2(to[1]-r.Pose.Y, to[0]-r.Pose.X)-r.Pose.Yaw, 2*math.Pi)
}

func (r *Robot) turn(angle float64) { r.Pose.Yaw = math.Remainder(r.Pose.Yaw+angle, 2*math.Pi) }

// tracer turns on the spot and drives straight, from each point to the next.
type tracer struct {
	robot  *Robot
	points orb.LineString
}

func (t *tracer) left() float64 {
	return planar.Distance(t.robot.place(), t.points[0]) + planar.Length(t.points)
}

func (t *tracer) steer(seconds float64) (arrived, blocked bool) {
	r := t.robot
	for ; len(t.points) > 0; t.points = t.points[1:] {
		from, to := r.place(), t.points[0]
		distance := planar.Distance(from, to)
		if distance < 1e-6 {
			continue
		}
		angle := bearing(r, to)
		if most := r.turnRate * seconds; math.Abs(angle) >= most {
			r.turn(math.Copysign(most, angle))
			return false, false
		}
		r.turn(angle)
		seconds -= math.Abs(angle) / r.turnRate
		if share := r.Speed * seconds / distance; share < 1 {
			return false, !r.moveTo(orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])})
		}
		if !r.moveTo(to) {
			return false, true
		}
		seconds -= distance / r.Speed
	}
	return true, false
}

// pursuer is a pure-pursuit controller with the faults that users meet: it takes up the path wherever
// that is nearest, however far ahead, and it is done as soon as it is near the last pose.
type pursuer struct {
	robot *Robot
	path  *polyline.Route
	at    float64
}

func (p *pursuer) left() float64 { return p.path.Length() - p.at }

func (p *pursuer) steer(seconds float64) (arrived, blocked bool) {
	const turnOnSpot = math.Pi / 4
	r, model := p.robot, p.robot.fleet.model
	here := r.place()
	if planar.Distance(here, p.path.At(p.path.Length())) <= max(model.GoalTolerance, r.Speed*seconds) {
		return true, false
	}
	nearest := math.Inf(1)
	for place := range p.path.Walk(p.at, p.path.Length(), 0.05) {
		if distance := planar.DistanceSquared(here, place.Point); distance < nearest {
			nearest, p.at = distance, place.At
		}
	}
	carrot := p.path.At(p.at + model.Lookahead)
	angle := bearing(r, carrot)
	if math.Abs(angle) > turnOnSpot {
		r.turn(math.Copysign(min(r.turnRate*seconds, math.Abs(angle)), angle))
		return false, false
	}
	curvature := 2 * math.Sin(angle) / max(planar.Distance(here, carrot), 1e-6)
	distance := min(r.Speed, r.turnRate/math.Abs(curvature)) * seconds
	sin, cos := math.Sincos(r.Pose.Yaw + curvature*distance/2)
	r.turn(curvature * distance)
	return false, !r.moveTo(orb.Point{here[0] + distance*cos, here[1] + distance*sin})
}
