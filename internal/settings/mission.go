package settings

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner"
)

// The values of Mission.PoseSource.
const (
	SourceArray = "array"
	SourceAMCL  = "amcl_pose"
	SourcePose  = "pose"
	SourceOdom  = "odom"
	SourceTF    = "tf"
)

// The range of a robot's speed, in metres a second.
const slowest, fastest = 0.001, 1000

// Mission is node.Settings for the packages below node. The two convert to each other, so the compiler keeps them alike.
type Mission struct {
	Planner planner.Options
	Zone    orb.MultiPolygon
	Terrain *planner.Grid

	Boundary, Exclusions orb.MultiPolygon
	Rooms                []planner.Room
	RoomNames            []string

	Robots                           []string
	Speeds, Accelerations, TurnRates []float64
	Runtimes, ChargeTimes            []float64
	PoseSource                       string
	BaseFrames                       []string
	UseSimTime                       bool

	MaxSpeed                     float64
	SilenceTimeout, StuckTimeout time.Duration
	StrayDistance, MinArea       float64
	MissedPasses                 int

	PathSpacing    float64
	ProgressPeriod time.Duration
	StateFile      string
	AwaitJob       bool

	FollowPath                                     bool
	SectionLength, SectionClearance                float64
	ControllerID, GoalCheckerID, ProgressCheckerID string
}

// Node declares the node's own parameters, bound to s. Planner declares those of the plan.
func Node(s *Mission) Table {
	const day = 24 * time.Hour
	return Table{
		Strings("robots", &s.Robots, "the robots' names, which are also their namespaces; empty means robot1, robot2... for the poses on robot_poses"),
		Floats("speeds", &s.Speeds, "m/s", slowest, fastest, "speed of each robot, or one for all; empty means speed"),
		limits("accelerations", &s.Accelerations, "m/s²", "acceleration of each robot, or one for all; empty or 0 means acceleration"),
		limits("turn_rates", &s.TurnRates, "rad/s", "turn rate of each robot, or one for all; empty or 0 means turn_rate"),
		Floats("runtimes", &s.Runtimes, "s", 0, longestCharge, "runtime of each robot, or one for all; empty or 0 means runtime"),
		Floats("charge_times", &s.ChargeTimes, "s", 0, longestCharge, "charge time of each robot, or one for all; empty or 0 means charge_time"),
		Choice("pose_source", &s.PoseSource, Words(SourceArray, SourceAMCL, SourcePose, SourceOdom, SourceTF),
			"where poses come from: robot_poses, ROBOT/amcl_pose, ROBOT/pose, ROBOT/odom or TF"),
		Strings("base_frames", &s.BaseFrames, "each robot's frame when poses come from TF; empty means ROBOT/base_link, or else base_link"),
		Bool("use_sim_time", &s.UseSimTime, "take the time from /clock"),

		Strings("rooms", &s.RoomNames, "the rooms of rooms_file to sweep; empty means all the floor"),
		Bool("await_job", &s.AwaitJob, "start paused, until a goal on ~/cover or the resume command").AtStartOnly(),

		Float("max_speed", &s.MaxSpeed, "m/s", 0.01, 1000, "a pose that moves faster than this, and than twice its robot's speed, is a jump and sweeps nothing"),
		Seconds("silence_timeout", &s.SilenceTimeout, 0, day, "time without a pose after which a robot's floor goes to the others; 0 means never"),
		Seconds("stuck_timeout", &s.StuckTimeout, 0, day, "time standing still after which a working robot's floor goes to the others; 0 means never"),
		Float("stray_distance", &s.StrayDistance, "m", 0.05, 1e6, "distance from its path at which a robot gets a new one"),
		Float("min_area", &s.MinArea, "m²", 0.0001, 1e6, "smallest patch of new or missed floor that causes a replan"),
		Int("missed_passes", &s.MissedPasses, "", 0, 100, "times that the fleet goes back for missed floor at the end"),

		Float("path_spacing", &s.PathSpacing, "m", 0.01, 1000, "largest gap between the poses of a published path"),
		Seconds("progress_period", &s.ProgressPeriod, 0, day, "time between reports on ~/covered and /diagnostics"),
		String("state_file", &s.StateFile, "file that keeps the swept floor, the docks, the job and a pause across restarts").AtStartOnly(),

		Bool("follow_path", &s.FollowPath, "send the paths to each robot's Nav2 FollowPath server, which moves the robots"),
		Float("section_length", &s.SectionLength, "m", 0.5, 100, "longest FollowPath goal"),
		Float("section_clearance", &s.SectionClearance, "m", 0.05, 10, "how near a goal's path may come to itself; keep it above Nav2's xy_goal_tolerance"),
		String("controller_id", &s.ControllerID, "Nav2 controller plugin named in each goal"),
		String("goal_checker_id", &s.GoalCheckerID, "Nav2 goal checker plugin named in each goal"),
		String("progress_checker_id", &s.ProgressCheckerID, "Nav2 progress checker plugin named in each goal (Jazzy)"),
	}
}

// Validate holds every setting to its declaration, and checks the rules that span several.
func (s Mission) Validate() error {
	for _, setting := range slices.Concat(Planner(&s.Planner), Node(&s)) {
		if value := setting.Get(); setting.Name == "pose_source" && value == "" {
			return fmt.Errorf("pose_source must be %s, not %.60q", setting.Constraint(), s.PoseSource)
		} else if err := setting.Set(value); err != nil {
			return err
		}
	}
	if err := checkNames(s.Robots); err != nil {
		return err
	}
	switch named := len(s.Robots); {
	case named == 0 && s.PoseSource != SourceArray:
		return fmt.Errorf("pose_source %s needs the robots' names; set the parameter robots", s.PoseSource)
	case named > 0 && s.checkLists(named, true) != nil:
		return s.checkLists(named, true)
	case len(s.BaseFrames) > 0 && len(s.BaseFrames) != named:
		return fmt.Errorf("base_frames has %d names for %d robots; give one for each, or none", len(s.BaseFrames), named)
	}
	return s.CheckFloor()
}

// CheckFloor checks the polygons, rooms and terrain map, of which the planner is the judge.
func (s *Mission) CheckFloor() error {
	_, err := planner.Prepare(planner.Request{
		Map: &planner.Grid{Width: 1, Height: 1, Resolution: 1, Data: []int8{0}}, Zone: s.Zone, Terrain: s.Terrain, Options: s.Planner,
		Boundary: s.Boundary, Exclusions: s.Exclusions, Rooms: s.Rooms, RoomNames: s.RoomNames,
	})
	return err
}

// CheckFleetSize refuses a fleet in which some robot would have no speed, acceleration or turn rate of its own, as the others do.
func (s *Mission) CheckFleetSize(size int) error { return s.checkLists(size, false) }

func (s *Mission) checkLists(size int, exact bool) error {
	for i, list := range [][]float64{s.Speeds, s.Accelerations, s.TurnRates, s.Runtimes, s.ChargeTimes} {
		if len(list) > 1 && (len(list) < size || exact && len(list) > size) {
			return fmt.Errorf("%s has %d values for %d robots; give one for each, or one for all",
				[...]string{"speeds", "accelerations", "turn_rates", "runtimes", "charge_times"}[i], len(list), size)
		}
	}
	return nil
}

// Limits are those that are set for the fleet's index-th robot. The others are zero.
func (s *Mission) Limits(index int) motion.Limits {
	return motion.Limits{Speed: own(s.Speeds, index), Acceleration: own(s.Accelerations, index), TurnRate: own(s.TurnRates, index)}.
		Or(motion.Limits{Speed: s.Planner.Speed, Acceleration: s.Planner.Acceleration, TurnRate: s.Planner.TurnRate})
}

// Battery gives the runtime and charge time of the fleet's index-th robot.
func (s *Mission) Battery(index int) (runtime, chargeTime float64) {
	return cmp.Or(own(s.Runtimes, index), s.Planner.Runtime), cmp.Or(own(s.ChargeTimes, index), s.Planner.ChargeTime)
}

func own(list []float64, index int) float64 {
	if len(list) == 0 {
		return 0
	}
	return list[min(index, len(list)-1)]
}

// BatteryLists gives the values of runtimes and charge_times for some robots.
func BatteryLists(robots []planner.Robot) (runtimes, chargeTimes []float64) {
	for _, r := range robots {
		runtimes, chargeTimes = append(runtimes, r.Runtime), append(chargeTimes, r.ChargeTime)
	}
	return runtimes, chargeTimes
}

// LimitLists gives the values of speeds, accelerations and turn_rates for some robots. Each is empty if no robot has its own.
func LimitLists(robots []planner.Robot, speed float64) (speeds, accelerations, turnRates []float64) {
	list := func(of func(planner.Robot) float64, fallback float64) (values []float64) {
		if slices.ContainsFunc(robots, func(r planner.Robot) bool { return of(r) != 0 }) {
			for _, r := range robots {
				values = append(values, cmp.Or(of(r), fallback))
			}
		}
		return values
	}
	return list(func(r planner.Robot) float64 { return r.Speed }, cmp.Or(speed, 1)),
		list(func(r planner.Robot) float64 { return r.Acceleration }, 0), list(func(r planner.Robot) float64 { return r.TurnRate }, 0)
}

func limits(name string, variable *[]float64, unit, help string) Setting {
	setting := Floats(name, variable, unit, 0, fastest, help)
	setting.least = slowest
	return setting
}

// CheckSpeed holds a speed to the range of the parameter speeds.
func CheckSpeed(speed float64) error {
	return Float("speed", new(float64), "m/s", slowest, fastest, "").Set(speed)
}

// CheckSpeeds holds robots from flags and files to the ranges of the parameters.
func CheckSpeeds(robots []planner.Robot) error {
	for _, r := range robots {
		if err := cmp.Or(
			CheckSpeed(cmp.Or(r.Speed, 1)),
			limit("acceleration", new(float64), "m/s²", "").Set(r.Acceleration), limit("turn_rate", new(float64), "rad/s", "").Set(r.TurnRate),
		); err != nil {
			return fmt.Errorf("robot %q: %w", r.Name, err)
		}
	}
	return nil
}

// A name becomes the start of topic names, so it must be a relative ROS namespace.
var robotName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*$`)

func checkNames(names []string) error {
	const longest = 100
	if len(names) > planner.MaxRobots {
		return fmt.Errorf("%d robots are past the limit of %d; split the fleet among several nodes", len(names), planner.MaxRobots)
	}
	for i, name := range names {
		if len(name) > longest || !robotName.MatchString(name) {
			return fmt.Errorf("the robot name %.60q cannot be part of a ROS topic; use up to %d letters, digits and underscores, "+
				"with no digit first", name, longest)
		}
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("two robots are named %q; give each its own name", name)
		}
	}
	return nil
}
