package dispatch

import (
	"math"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
)

const (
	// A long body is stopped to turn at a corner of more than sharpCorner radians, and turned until it is within squareOn.
	// A controller that turns on the move would swing it where the plan has not.
	sharpCorner, squareOn = 0.4, 0.12
	// longestTurn is the most that one goal turns, so that there is no doubt about the way round.
	longestTurn = 2.0
)

// vehicleStretch is nextStretch for a robot with a footprint or a turning radius. A goal goes one way only.
func (d *Dispatcher) vehicleStretch(r *fleet.Robot, limit float64) stretch {
	s, route := &d.env.Settings, r.Route
	next := stretch{route: route, from: r.Progress, vehicle: true, steered: s.Planner.TurningRadius > 0}
	// The tiny steps that show which way a turn on the spot goes are nothing that a real controller could drive.
	for r.Controller.Kind != nav2.Exact && !next.steered {
		corner := route.NextCorner(next.from + fleet.Arrived)
		if corner-next.from > 2*motion.Nudge || corner >= limit {
			break
		}
		next.from = corner
	}
	shift := route.NextShift(next.from)
	next.to = route.SectionEnd(next.from, min(limit, shift, next.from+s.SectionLength), s.SectionClearance)
	next.stops = next.to > min(r.NextStop(), shift)-fleet.Arrived
	if next.steered || r.Controller.Kind == nav2.Exact {
		return next
	}
	for corner := range route.Corners(next.from + fleet.Arrived) {
		if corner.At > next.to+fleet.Arrived {
			break
		}
		if math.Abs(corner.Turn) > sharpCorner || planar.Distance(r.Controller.Cut(route, next.from, corner), corner.Point) > d.tightCut() {
			next.to, next.stops = corner.At, true
			break
		}
	}
	return next
}

// swing is the turn on the spot that a vehicle must make before a stretch, or the next part of it. That may be the long way round.
func (s stretch) swing(r *fleet.Robot) float64 {
	if s.steered || r.Controller.Kind == nav2.Exact {
		return 0
	}
	angle, planned := turnBetween(r.Pose.Yaw, s.route.Facing(s.from)), 0.0
	for at := s.from; at > 0 && at > s.from-4*motion.Nudge; at -= motion.Nudge / 2 {
		planned += turnBetween(s.route.Facing(max(at-motion.Nudge/2, 0)), s.route.Facing(at))
	}
	if s.from <= 4*motion.Nudge {
		planned += turnBetween(r.Pose.Yaw, s.route.Facing(0))
	}
	if math.Abs(planned) > longestTurn && angle*planned < 0 && math.Abs(angle) > 2*sharpCorner {
		angle += math.Copysign(2*math.Pi, planned)
	}
	if math.Abs(angle) <= squareOn {
		return 0
	}
	return math.Copysign(min(math.Abs(angle), longestTurn), angle)
}

// advanceVehicle sends a stretch, or first the turns that it needs.
func (d *Dispatcher) advanceVehicle(r *fleet.Robot, c *client, next order) {
	// The longest turn takes three goals.
	const extraTurns = 2
	switch angle := next.swing(r); {
	case angle == 0 || c.turns >= maxTurns+extraTurns:
		c.turns = 0
		d.send(r, c, next, next.poses(r, d.env.Settings.PathSpacing))
	case d.env.Now >= c.restsAt:
		c.turns++
		d.send(r, c, order{purpose: turn}, turnPoses(r, angle))
	}
}
