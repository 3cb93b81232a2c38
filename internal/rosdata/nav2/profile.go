// Package nav2 reads a Nav2 controller's parameters, and says what they mean for sweeping a floor.
package nav2

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// Parameters are those of one robot's controller_server by name, as in "FollowPath.plugin", and those of its
// local_costmap with CostmapPrefix before the name. A value is a bool, int64, float64, string or []string.
// What is absent has Nav2's default.
type Parameters map[string]any

// CostmapPrefix marks the local costmap's parameters.
const CostmapPrefix = "local_costmap/"

// Source is the optional part of a node.Host that knows the robots' controllers.
type Source interface {
	// Controller gives a robot's parameters, or nil. The map must not change afterwards.
	// Pending says that the host is still looking for them.
	Controller(robot string) (parameters Parameters, pending bool)
	// BodyGiven says that the user has set robot_radius, so that Nav2's does not replace it.
	BodyGiven() bool
}

// Behaviours is the optional part of a node.Host that can call Nav2's behaviour server.
type Behaviours interface {
	// Nudge drives a robot straight ahead, or backwards for negative metres, if its server offers that.
	// The host reports the end, and takes a cancellation, as for a goal with this ID.
	Nudge(id uint64, robot string, metres, speed float64) (offered bool)
}

// Kind is how a controller steers.
type Kind int

// The kinds of controller.
const (
	Unknown Kind = iota
	// Pursuit is Regulated Pure Pursuit, which steers for a point a look-ahead away.
	Pursuit
	// DWB makes for the last pose of the path that lies within its costmap.
	DWB
	// Exact is the simulator's follower that never leaves its path.
	Exact
)

// The names of the plugins that are known.
const (
	PursuitPlugin = "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
	DWBPlugin     = "dwb_core::DWBLocalPlanner"
	ExactPlugin   = "fleetcover::ExactFollower"
	shimPlugin    = "nav2_rotation_shim_controller::RotationShimController"
)

// Profile is what matters about a controller, in metres, radians and seconds. The zero value is one of which nothing is known.
type Profile struct {
	// Controller, GoalChecker and ProgressChecker are the plugins' names, which begin their parameters' names.
	Controller, GoalChecker, ProgressChecker string
	Plugin                                   string
	Kind                                     Kind
	// Misnamed says why the server will refuse every goal, or is empty.
	Misnamed string

	// Speed is 0 if the plugin's parameters do not tell.
	Speed, TurnRate, Acceleration, TurnAcceleration float64
	// Lookahead is how far along the path the controller aims. It turns on the spot for angles above PivotAngle.
	Lookahead, PivotAngle float64
	// Reverses says that it follows a path backwards. A plugin of which nothing is known is trusted to.
	Reverses bool
	// Approach is the distance from a goal's end at which it begins to slow down, in proportion.
	Approach float64
	// Foresight is how far ahead in time it looks for collisions, and Patience how long it bears one before it aborts.
	Foresight, Patience float64
	// GoalTolerance and YawTolerance say how near its end a goal succeeds.
	GoalTolerance, YawTolerance float64
	// StopDistance is how near that end DWB stops to turn, whatever the goal checker says.
	StopDistance float64
	// A goal aborts unless the robot moves ProgressRadius in ProgressTime.
	ProgressRadius, ProgressTime float64

	// Radius is that of the circle round the footprint, or 0 if the costmap is unknown. Nav2 adds Padding to it.
	Radius, Padding                float64
	CostmapSize, CostmapResolution float64
	// Footprint is the polygon in Nav2's spelling, if there is one that can be planned for. If there is another, BadFootprint says why not.
	Footprint, BadFootprint string
	// CostmapSilent says that the costmap is not published.
	CostmapSilent bool
}

// Known says that some parameters were read.
func (p Profile) Known() bool { return p.Controller != "" }

// Read finds the plugins that goals with the given IDs would use. An empty ID picks the only one.
func Read(parameters Parameters, controllerID, goalCheckerID string) Profile {
	if parameters == nil {
		return Profile{}
	}
	var p Profile
	p.Controller = p.pick(parameters.names("controller_plugins", "FollowPath"), controllerID, "controller_id")
	p.GoalChecker = p.pick(parameters.names("goal_checker_plugins", "goal_checker"), goalCheckerID, "goal_checker_id")
	p.ProgressChecker = parameters.names("progress_checker_plugins", parameters.text("progress_checker_plugin", "progress_checker"))[0]
	p.GoalTolerance = parameters.number(p.GoalChecker+".xy_goal_tolerance", 0.25)
	p.YawTolerance = parameters.number(p.GoalChecker+".yaw_goal_tolerance", 0.25)
	p.ProgressRadius = parameters.number(p.ProgressChecker+".required_movement_radius", 0.5)
	p.ProgressTime = parameters.number(p.ProgressChecker+".movement_time_allowance", 10)
	p.Patience = parameters.number("failure_tolerance", 0)
	p.readCostmap(parameters)
	p.readController(parameters)
	return p
}

func (p *Profile) pick(offered []string, id, setting string) string {
	switch {
	case slices.Contains(offered, id):
		return id
	case id != "" || len(offered) > 1:
		p.Misnamed = "set " + setting + " to one of " + strings.Join(offered, ", ")
	}
	return offered[0]
}

func (p *Profile) readCostmap(parameters Parameters) {
	number := func(name string, fallback float64) float64 { return parameters.number(CostmapPrefix+name, fallback) }
	p.CostmapSize, p.CostmapResolution = min(number("width", 5), number("height", 5)), number("resolution", 0.1)
	p.Padding, p.CostmapSilent = number("footprint_padding", 0.01), number("publish_frequency", 1) == 0
	var corners [][2]float64
	// Like Nav2, take the radius where the footprint is no polygon.
	if json.Unmarshal([]byte(parameters.text(CostmapPrefix+"footprint", "")), &corners) != nil || len(corners) < 3 {
		p.Radius = number("robot_radius", 0)
		return
	}
	for _, corner := range corners {
		p.Radius = max(p.Radius, math.Hypot(corner[0], corner[1]))
	}
	if body, err := motion.ParseFootprint(parameters.text(CostmapPrefix+"footprint", "")); err != nil {
		p.BadFootprint = err.Error()
	} else {
		p.Footprint = body.String()
	}
}

func (p *Profile) readController(parameters Parameters) {
	number := func(name string, fallback float64) float64 { return parameters.number(p.Controller+"."+name, fallback) }
	if p.Plugin = parameters.text(p.Controller+".plugin", DWBPlugin); p.Plugin == shimPlugin {
		p.Plugin = parameters.text(p.Controller+".primary_controller", shimPlugin)
	}
	switch p.Plugin {
	case PursuitPlugin:
		p.Kind, p.Speed = Pursuit, number("desired_linear_vel", number("max_linear_vel", 0.5))
		p.TurnRate, p.TurnAcceleration = number("rotate_to_heading_angular_vel", 1.8), number("max_angular_accel", 3.2)
		p.Lookahead, p.PivotAngle = number("lookahead_dist", 0.6), number("rotate_to_heading_min_angle", 0.785)
		if parameters[p.Controller+".use_velocity_scaled_lookahead_dist"] == true {
			p.Lookahead = min(max(p.Speed*number("lookahead_time", 1.5), number("min_lookahead_dist", 0.3)), number("max_lookahead_dist", 0.9))
		}
		if parameters[p.Controller+".use_rotate_to_heading"] == false {
			// Nav2 lets it reverse only if it does not turn on the spot.
			p.PivotAngle, p.Reverses = math.Inf(1), parameters[p.Controller+".allow_reversing"] == true
		}
		p.Approach, p.Foresight = number("approach_velocity_scaling_dist", 0.6), number("max_allowed_time_to_collision_up_to_carrot", 1)
	case DWBPlugin:
		p.Kind, p.Speed, p.TurnRate = DWB, number("max_vel_x", 0), number("max_vel_theta", 0)
		p.Acceleration, p.TurnAcceleration = number("acc_lim_x", 0), number("acc_lim_theta", 0)
		p.Lookahead, p.Foresight = min(p.CostmapSize/2, number("forward_prune_distance", 2)), number("sim_time", 1.7)
		p.Approach, p.StopDistance = p.Speed*p.Foresight, number("xy_goal_tolerance", 0.25)
	case ExactPlugin:
		p.Kind, p.Speed, p.TurnRate, p.Reverses = Exact, number("speed", 0), number("turn_rate", 0), true
	default:
		p.Reverses = true
		// These are the names in MPPI and in the graceful controller.
		p.Speed, p.TurnRate = number("vx_max", number("v_linear_max", 0)), number("wz_max", number("v_angular_max", 0))
	}
}

// number passes over a value that makes no sense as a size, a speed or a time.
func (p Parameters) number(name string, fallback float64) float64 {
	value, isNumber := p[name].(float64)
	if whole, isWhole := p[name].(int64); isWhole {
		value, isNumber = float64(whole), true
	}
	if !isNumber || !(value >= 0 && value <= 1000) {
		return fallback
	}
	return value
}

func (p Parameters) text(name, fallback string) string {
	value, _ := p[name].(string)
	return cmp.Or(value, fallback)
}

func (p Parameters) names(name, fallback string) []string {
	if list, _ := p[name].([]string); len(list) > 0 && list[0] != "" {
		return list
	}
	return []string{fallback}
}
