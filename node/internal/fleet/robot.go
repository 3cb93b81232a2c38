package fleet

import (
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

const (
	// Arrived is the length in metres that is not worth a goal.
	Arrived = 1e-4
	// OpenCut is the metres by which a robot may cut a corner that has room for it.
	OpenCut = 0.03
)

// Robot is what the parts share about one robot. Each keeps the rest to itself.
type Robot struct {
	Name string
	motion.Limits
	State state.Robot
	// Controller is what is known of the robot's, and ControllerPending says that it is worth waiting for.
	Controller        nav2.Profile
	ControllerPending bool
	tracker.Track
	tracker.Course
	// Commanded says that the robot has a goal of ours, and CommandedAt when it was given its last.
	Commanded   bool
	CommandedAt time.Duration
	health
	power

	env *env.Env
}

// Advance moves the robot's progress up to its pose.
func (r *Robot) Advance() {
	if r.Route == nil {
		return
	}
	limit := r.Route.Length()
	if r.env.Settings.FollowPath {
		limit = r.Released
	} else if r.Leapt && !r.Underway {
		limit = 0
	}
	if r.Follow(r.Place(), limit); r.Offset <= tracker.PoseSlack {
		r.Leapt = false
	}
	// The margin covers a robot that is this far behind where it is taken to be.
	r.Confirmed = max(r.Confirmed, r.Progress-max(r.Offset-r.env.Settings.Planner.Margin-0.01, 0))
	if math.Abs(r.Done()-r.advancedTo) >= tracker.Stride {
		r.advancedTo, r.advancedAt = r.Done(), r.env.Now
	}
}

// Arrive says that the robot is as near the end of its goal as it will get.
func (r *Robot) Arrive() {
	r.Progress = r.Released
	r.Advance()
}

// AtEnd says that the robot has nothing left to drive.
func (r *Robot) AtEnd() bool {
	if r.env.Settings.FollowPath {
		return r.Left() < Arrived && !r.Commanded
	}
	return r.Left() < tracker.PoseSlack
}

// EndsAway says that the robot's route does not lead to the dock that it should.
func (r *Robot) EndsAway() bool {
	return r.Dock != nil && (r.Tires() || !r.env.Settings.Planner.Open) && !tracker.Near(r.Route.At(r.Route.Length()), *r.Dock, tracker.Departure)
}

// fellShort says that the end of a robot's route was skipped, and not driven. Once it has finished, it may go where it likes.
func (r *Robot) fellShort() bool {
	s := &r.env.Settings
	return s.FollowPath && !s.Planner.Open && r.State != state.Finished && r.Offset > tracker.Departure
}

// Reroute gives the robot a route, or none. Unless it continues the present one, it begins at the robot.
func (r *Robot) Reroute(route *polyline.Route, continues bool, timetable *polyline.Timetable) {
	if r.Strayed && r.Underway {
		r.restFromStraying()
		r.Excuse()
	}
	if !continues {
		r.Restart()
	}
	r.Route, r.Timetable, r.Epoch = route, timetable, r.env.Stamp()
	r.Estimate = r.Controller.Timetable(route, r.Limits, OpenCut)
	r.Offset, r.Strayed, r.Balked, r.straying = 0, false, false, env.Debounce{}
	r.Advance()
	r.settle()
}

// settle brings the robot's state into step with its course.
func (r *Robot) settle() {
	switch {
	case r.Route == nil:
		r.State.Fire(state.Unassign)
	case !r.AtEnd():
		r.State.Fire(state.Assign)
	case !r.EndsAway() && !r.fellShort():
		r.State.Fire(state.Arrive)
	case r.State.Fire(state.Strand):
		r.env.Warnf("%s has no way to its dock, and ends at (%.2f, %.2f)", r.Name, r.Pose.X, r.Pose.Y)
	}
}

// Path gives what is left of the route as poses that face as the body will, or no poses if there is no route.
// Under a schedule each is stamped with the time at which the robot is due to leave it.
func (r *Robot) Path(frame string) *msgs.Path {
	path := &msgs.Path{Header: msgs.Header{Stamp: msgs.NewTime(r.env.Stamp()), FrameID: frame}}
	if r.Route == nil {
		return path
	}
	spacing := r.env.Settings.PathSpacing
	// Each straight has at most one pose more than its length calls for.
	path.Poses = make([]msgs.PoseStamped, 0, int(r.Left()/spacing)+len(r.Route.Slice(r.Progress, r.Route.Length())))
	for place := range r.Route.Walk(r.Progress, r.Route.Length(), spacing) {
		pose := msgs.PoseStamped{Header: path.Header, Pose: msgs.NewPose(place.Point[0], place.Point[1], place.Yaw)}
		if r.Timetable != nil {
			pose.Header.Stamp = msgs.NewTime(r.Epoch.Add(time.Duration(r.Timetable.Leaves(place.At) * float64(time.Second))))
		}
		path.Poses = append(path.Poses, pose)
	}
	if len(path.Poses) == 1 {
		path.Poses[0].Pose.Orientation = msgs.NewQuaternion(r.Pose.Yaw)
	}
	return path
}

// Assume says that the robot, which is in a recording, was really given a path. One that is not finite is ignored.
func (r *Robot) Assume(path []msgs.Point) {
	const farthest = 1e7
	line := make(orb.LineString, len(path))
	for i, p := range path {
		if line[i] = (orb.Point{p.X, p.Y}); !tracker.Near(line[i], orb.Point{}, farthest) {
			return
		}
	}
	if len(line) > 0 {
		r.Record(polyline.NewRoute(line))
		r.TakeRecorded(r.Place(), r.env.Settings.StrayDistance)
	}
}
