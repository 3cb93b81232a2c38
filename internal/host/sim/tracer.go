package sim

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// pivotLength is the longest goal of two poses that is a turn on the spot.
const pivotLength = 1.5e-3

// tracer is the exact follower. It keeps to its path, at the pace of the motion model.
type tracer struct {
	robot *Robot
	route *polyline.Route
	drive motion.Drive
	// The robot is at the place at, so many seconds into the drive.
	at, seconds float64
	// pivots says that the goal is a turn to yaw. Other goals end facing along the path.
	pivots bool
	yaw    float64
}

// newTracer takes over from a follower, if there is one, without stopping.
func newTracer(r *Robot, g goal, former follower) *tracer {
	path := polyline.NewRoute(g.line)
	at, _ := path.Advance(0, path.Length(), r.place())
	t := &tracer{robot: r, drive: motion.Drive{Limits: r.limits()}, pivots: g.isPivot(), yaw: g.yaw}
	line := polyline.Extend(orb.LineString{r.place()}, path.Slice(at, path.Length())...)
	if before, drives := former.(*tracer); drives && before.seconds > 0 {
		_, t.drive.Enter = before.drive.StateAt(before.seconds)
	}
	if t.pivots && planar.Length(line) <= pivotLength {
		line = line[:1]
	}
	t.route = polyline.NewRoute(line)
	t.drive.Along(line)
	return t
}

func (t *tracer) left() float64 { return t.route.Length() - t.at }

func (t *tracer) steer(seconds float64) (ended bool, fault string) {
	r, slice := t.robot, seconds
	r.wanted = twist{}
	if t.left() > 0 {
		if angle := wrap(t.route.Heading(0) - r.Pose.Yaw); t.seconds == 0 && (t.drive.Enter == 0 || math.Abs(angle) > math.Pi/2) {
			if seconds = r.turnFor(angle, seconds); seconds <= 0 {
				return false, ""
			}
		}
		t.seconds += seconds
		to, _ := t.drive.StateAt(t.seconds)
		if seconds = t.seconds - t.drive.Seconds(); seconds >= 0 {
			to = t.route.Length()
		}
		for _, point := range t.route.Slice(t.at, to)[1:] {
			if !r.moveTo(point) {
				return true, boxInTheWay
			}
		}
		if t.at = max(t.at, min(to, t.route.Length())); t.left() > 0 {
			r.turnFor(wrap(t.heading()-r.Pose.Yaw), slice)
			return false, ""
		}
	}
	return !t.pivots || r.turnFor(wrap(t.yaw-r.Pose.Yaw), seconds) > 0, ""
}

// heading swings round as the robot crawls through a corner.
func (t *tracer) heading() float64 {
	return direction(t.route.At(t.at-motion.CornerCut), t.route.At(t.at+motion.CornerCut))
}
