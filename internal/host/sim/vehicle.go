package sim

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	// chordTurn is the most that the heading changes between two chords of an arc.
	chordTurn = 0.2
	// An exact follower is put on its path if it is within sideways metres and, if it is steered, askew radians.
	// That stands for the corrections that a real one would make on the way.
	sideways, askew = 0.25, 0.4

	tooTight   = "the path turns more tightly than the robot can"
	noReverse  = "the path goes backwards, which the robot cannot"
	offThePath = "the robot is too far off the path to steer onto it"
)

func (m Model) isVehicle() bool { return m.Footprint != "" || m.TurningRadius > 0 }

func poseOf(p planner.Pose) motion.Pose { return motion.Pose{At: placeOf(p), Yaw: p.Yaw} }

// shrunk is a body drawn in by up to some metres.
func shrunk(body *motion.Body, by float64) *motion.Body {
	return body.Scaled(max(1-by/body.Inner, 0.01))
}

// bodyMeets says whether a body, at a pose in the world, is over the centre of a pixel that is not open.
func (w *world) bodyMeets(open *raster.Mask, body *motion.Body, pose motion.Pose) bool {
	at, facing, scale := w.placement.ToPixels(pose.At), motion.Facing(pose.Yaw-w.placement.Origin.Yaw), w.placement.Resolution
	around := raster.NewStroke(at, at, body.Outer/scale)
	for y, last := around.Rows(); y <= last; y++ {
		span := around.Span(y)
		for x := span.From; x < span.To && open.CountSpan(span) < span.To-span.From; x++ {
			if seen := motion.Seen(orb.Point{float64(x) - at[0], float64(y) - at[1]}, facing); !open.Has(raster.Pixel{X: x, Y: y}) && body.Sweeps(seen[0]*scale, seen[1]*scale, 0) {
				return true
			}
		}
	}
	return false
}

// touches says whether the robot overlaps a wall or a box.
func (r *Robot) touches() bool {
	if f := r.fleet; f.body != nil {
		return f.world.bodyMeets(f.world.free, f.body, poseOf(r.Pose))
	}
	return r.fleet.world.touches(r.place(), r.fleet.model.Radius)
}

// noteTouch counts a bump if the robot has just come to touch something.
func (r *Robot) noteTouch() {
	touched := r.touching
	if r.touching = r.touches(); r.touching && !touched {
		r.fleet.Bumps++
	}
}

// blockedAt says whether a short move takes the robot into a box.
func (r *Robot) blockedAt(to orb.Point) bool {
	f, w := r.fleet, r.fleet.world
	if f.core != nil && len(w.boxes) > 0 && w.bodyMeets(w.unboxed, f.core, motion.Pose{At: to, Yaw: r.Pose.Yaw}) && !w.bodyMeets(w.unboxed, f.core, poseOf(r.Pose)) {
		return true
	}
	return w.blocks(r.place(), to, f.model.Radius)
}

// steerer is the exact follower of a vehicle. It drives arcs through, and where it can turn on the spot it stops to do so.
type steerer struct {
	robot *Robot
	fault string
	// legs lie between the stops. The first is being driven, and the robot is at the place at, so many seconds into it.
	legs        []*polyline.Route
	drive       motion.Drive
	at, seconds float64
	// reversal is a half turn if the goal goes backwards.
	reversal float64
}

// newSteerer takes over from a follower, if there is one, without stopping.
func newSteerer(r *Robot, g goal, former follower) *steerer {
	m, path := r.fleet.model, polyline.NewRoute(polyline.Extend(nil, g.line...))
	at, gap := path.Advance(0, path.Length(), r.place())
	s := &steerer{robot: r, drive: motion.Drive{Limits: r.limits()}}
	if g.backward {
		s.reversal = math.Pi
	}
	switch steered := m.TurningRadius > 0; {
	case g.backward && !m.Reverse:
		s.fault = noReverse
	case gap > sideways || steered && at < path.Length() && math.Abs(wrap(path.Heading(at)+s.reversal-r.Pose.Yaw)) > askew:
		s.fault = offThePath
	}
	from := at
	for corner := range path.Corners(at + 1e-6) {
		// A goal's first and last chords may be cut short, so their corners seem tighter than they are.
		whole := corner.At > path.NextCorner(0) && path.NextCorner(corner.At) < path.Length()
		if m.TurningRadius > 0 && (math.Abs(corner.Turn) > chordTurn || whole && corner.Radius < 0.9*m.TurningRadius) {
			s.fault = tooTight
		}
		// The motion model takes a slight corner at speed, and so does this robot.
		if slight := r.acceleration > 0 && corner.Radius*r.turnRate > r.Speed/2; math.Abs(corner.Turn) > chordTurn && (!slight || math.Abs(corner.Turn) > 3*chordTurn) {
			s.legs, from = append(s.legs, polyline.NewRoute(path.Slice(from, corner.At))), corner.At
		}
	}
	s.legs = append(s.legs, polyline.NewRoute(path.Slice(from, path.Length())))
	if before, drives := former.(*steerer); drives && before.seconds > 0 && before.reversal == s.reversal {
		_, s.drive.Enter = before.drive.StateAt(before.seconds)
	}
	s.begin()
	return s
}

func (s *steerer) begin() {
	s.at, s.seconds = 0, 0
	s.drive.Along(s.legs[0].Slice(0, s.legs[0].Length()))
}

func (s *steerer) left() (metres float64) {
	for _, leg := range s.legs {
		metres += leg.Length()
	}
	return metres - s.at
}

func (s *steerer) steer(seconds float64) (ended bool, fault string) {
	r := s.robot
	if r.wanted = (twist{}); s.fault != "" {
		return true, s.fault
	}
	for len(s.legs) > 0 {
		leg := s.legs[0]
		if angle := wrap(leg.Heading(0) + s.reversal - r.Pose.Yaw); s.seconds == 0 && leg.Length() > 0 && r.fleet.model.TurningRadius == 0 && math.Abs(angle) > 1e-9 {
			if s.drive.Enter > 0 && math.Abs(angle) > chordTurn {
				s.drive.Enter = 0
				s.begin()
			}
			if s.drive.Enter == 0 {
				if seconds = r.turnFor(angle, seconds); seconds <= 0 {
					return false, ""
				}
			}
		}
		s.seconds += seconds
		to, _ := s.drive.StateAt(s.seconds)
		if seconds = s.seconds - s.drive.Seconds(); seconds >= 0 {
			to = leg.Length()
		}
		line := leg.Slice(s.at, to)
		for i, point := range line {
			if i > 0 {
				r.turn(wrap(direction(line[i-1], point) + s.reversal - r.Pose.Yaw))
			}
			if planar.Distance(r.place(), point) > 1e-6 && !r.moveTo(point) {
				return true, boxInTheWay
			}
		}
		if s.at = max(s.at, min(to, leg.Length())); seconds < 0 {
			return false, ""
		}
		if s.legs, s.drive.Enter, s.at = s.legs[1:], 0, 0; len(s.legs) > 0 {
			s.begin()
		}
	}
	return true, ""
}
