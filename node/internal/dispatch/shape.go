package dispatch

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
)

// stretch is the part of a route that one goal drives.
type stretch struct {
	route    *polyline.Route
	from, to float64
	// stops says that the robot must stop at to, whatever comes after.
	stops bool
	// corner is set if the stretch only creeps up on that place, where a wall is ahead.
	corner float64
	// vehicle says that the robot has a footprint or a turning radius, and steered that it has the second.
	vehicle, steered bool
}

// tightCut is how far, in metres, a robot may be off its path beside an obstacle.
func (d *Dispatcher) tightCut() float64 { return max(d.env.Room/2, 0.01) }

// nextStretch is the longest from the robot's place, and not past a limit, that its controller will keep to.
// For one that aims far ahead, that comes to a straight leg.
func (d *Dispatcher) nextStretch(r *fleet.Robot, limit float64) stretch {
	s, floor := &d.env.Settings, d.world.View.Usable
	if floor.Spec.IsVehicle() {
		return d.vehicleStretch(r, limit)
	}
	next := stretch{route: r.Route, from: r.Progress}
	next.to = r.Route.SectionEnd(r.Progress, min(limit, r.Progress+s.SectionLength), s.SectionClearance)
	next.stops = next.to > r.NextStop()-fleet.Arrived
	for corner := range r.Route.Corners(r.Progress + fleet.Arrived) {
		if corner.At > next.to+fleet.Arrived {
			break
		}
		passes := r.Controller.Cut(r.Route, r.Progress, corner)
		cut, pixel := planar.Distance(passes, corner.Point), floor.ToPixels(passes)
		if cut > d.tightCut() && (cut > fleet.OpenCut || !floor.Clear(pixel, pixel)) {
			next.to, next.stops = corner.At, true
			break
		}
	}
	return d.creep(r, next)
}

// creep shortens a stretch whose run-on would lead into a wall, for a controller that would abort on seeing that.
// Such a one slows down near a goal's end, and looks less far ahead the slower it goes, so short goals get it closer.
func (d *Dispatcher) creep(r *fleet.Robot, s stretch) stretch {
	const step, probe = 0.07, 0.02
	c, options := r.Controller, &d.env.Settings.Planner
	if !c.SeesWallsEarly() {
		return s
	}
	end, yaw, body := s.route.At(s.to), s.arrival(r), options.RobotRadius+options.Margin-d.env.Room
	free := 0.0
	for free < c.RunOn() && d.world.View.Usable.Clearance(ahead(end, yaw, free+probe), body) >= body {
		free += probe
	}
	if short := max(s.to-c.RunOn()+free, s.from+step); short < s.to-probe {
		return stretch{route: s.route, from: s.from, to: short, stops: true, corner: s.to}
	}
	return s
}

func heading(from, to orb.Point) float64 { return math.Atan2(to[1]-from[1], to[0]-from[0]) }

func ahead(from orb.Point, yaw, metres float64) orb.Point {
	return orb.Point{from[0] + metres*math.Cos(yaw), from[1] + metres*math.Sin(yaw)}
}

func turnBetween(from, to float64) float64 { return math.Remainder(to-from, 2*math.Pi) }

// arrival is the heading with which the robot will come to the stretch's end.
func (s stretch) arrival(r *fleet.Robot) float64 {
	const tooNearToAim = 0.05
	end, horizon := s.route.At(s.to), r.Controller.Horizon()
	if s.vehicle {
		return s.route.Heading(max(s.to-fleet.Arrived, s.from))
	}
	if s.to-s.from < horizon && planar.Distance(r.Place(), end) > tooNearToAim {
		return heading(r.Place(), end)
	}
	return heading(s.route.At(max(s.from, s.to-max(horizon/2, tooNearToAim))), end)
}

// bearing is the turn after which the robot faces along the stretch.
func (s stretch) bearing(r *fleet.Robot) float64 {
	const farthestAim = 0.6
	if aim := s.from + min(r.Controller.Horizon(), farthestAim); aim < s.to {
		return turnBetween(r.Pose.Yaw, heading(r.Place(), s.route.At(aim)))
	}
	return turnBetween(r.Pose.Yaw, s.arrival(r))
}

// poses make the robot stop at the stretch's end, although its goal succeeds a tolerance early, and face what follows.
// Their stamps are zero: Nav2 looks the last pose up at its stamp, and only zero always works.
func (s stretch) poses(r *fleet.Robot, spacing float64) (poses []msgs.PoseStamped) {
	add := func(p orb.Point, yaw float64) {
		poses = append(poses, msgs.PoseStamped{Pose: msgs.NewPose(p[0], p[1], yaw)})
	}
	c := r.Controller
	if c.Kind == nav2.Pursuit {
		spacing = min(spacing, max(c.Lookahead/3, 0.02))
	}
	for place := range s.route.Walk(s.from, s.to, spacing) {
		add(place.Point, place.Yaw)
	}
	yaw, steps := s.arrival(r), math.Ceil(c.RunOn()/spacing)
	onward := yaw
	if s.route.Backward(s.from) {
		yaw += math.Pi
	}
	for step := 1.0; step <= steps; step++ {
		add(ahead(s.route.At(s.to), onward, c.RunOn()*step/steps), yaw)
	}
	if s.stops && !s.vehicle && s.corner == 0 && s.to < s.route.Length()-fleet.Arrived {
		next := heading(s.route.At(s.to), s.route.At(min(s.route.NextCorner(s.to+0.05), s.to+c.Horizon())))
		yaw += c.TurnOn(turnBetween(yaw, next))
	}
	poses[len(poses)-1].Pose.Orientation = msgs.NewQuaternion(yaw)
	return poses
}

// turnPoses turn a robot on the spot by an angle.
func turnPoses(r *fleet.Robot, angle float64) []msgs.PoseStamped {
	// A path needs two poses to have a direction.
	yaw := r.Pose.Yaw + r.Controller.TurnOn(angle)
	end := ahead(r.Place(), r.Pose.Yaw+angle, 0.001)
	return []msgs.PoseStamped{{Pose: msgs.NewPose(r.Pose.X, r.Pose.Y, yaw)}, {Pose: msgs.NewPose(end[0], end[1], yaw)}}
}
