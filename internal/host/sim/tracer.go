package sim

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// pivotLength is the longest goal of two poses that is a turn on the spot.
const pivotLength = 1.5e-3

// tracer is the exact follower. It turns on the spot and drives straight, from each point to the next.
type tracer struct {
	robot  *Robot
	points orb.LineString
	// pivots says that the goal is a turn to yaw. Other goals end facing along the path.
	pivots bool
	yaw    float64
}

func newTracer(r *Robot, g goal) *tracer {
	path := polyline.NewRoute(g.line)
	at, _ := path.Advance(0, path.Length(), r.place())
	return &tracer{r, path.Slice(at, path.Length()), len(g.line) == 2 && path.Length() < pivotLength, g.yaw}
}

func (t *tracer) left() float64 {
	if len(t.points) == 0 {
		return 0
	}
	return planar.Distance(t.robot.place(), t.points[0]) + planar.Length(t.points)
}

func (t *tracer) steer(seconds float64) (ended bool, fault string) {
	r := t.robot
	r.wanted = twist{}
	for ; len(t.points) > 0; t.points = t.points[1:] {
		from, to := r.place(), t.points[0]
		distance := planar.Distance(from, to)
		if distance < 1e-6 {
			continue
		}
		if !t.pivots || distance > pivotLength {
			if seconds = t.turn(bearing(r, to), seconds); seconds <= 0 {
				return false, ""
			}
		}
		share := r.Speed * seconds / distance
		if share < 1 {
			to = orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
		}
		if !r.moveTo(to) {
			return true, boxInTheWay
		}
		if share < 1 {
			return false, ""
		}
		seconds -= distance / r.Speed
	}
	return !t.pivots || t.turn(wrap(t.yaw-r.Pose.Yaw), seconds) > 0, ""
}

// turn gets as far through an angle as it can, and returns the seconds that are over.
func (t *tracer) turn(angle, seconds float64) float64 {
	t.robot.turn(approach(0, angle, t.robot.turnRate*seconds))
	return seconds - math.Abs(angle)/t.robot.turnRate
}
