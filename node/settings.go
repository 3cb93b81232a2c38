package node

import (
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// Settings are the node's parameters. Start from DefaultSettings.
type Settings struct {
	Planner planner.Options
	// Zone is the floor to sweep while none has come on ~/zone, and Terrain marks slow ground, both as in
	// planner.Request. Neither is a ROS parameter.
	Zone    orb.MultiPolygon
	Terrain *planner.Grid
	// Boundary and Exclusions bind the body as in planner.Request. With a Boundary and no map on the topic,
	// the Mission makes a map from them and publishes it on ~/map.
	Boundary, Exclusions orb.MultiPolygon
	// Rooms and RoomNames are as in planner.Request, until a Job names others.
	Rooms     []planner.Room
	RoomNames []string

	// Robots names the fleet. With the "array" source it may be empty, for robot1, robot2 and so on.
	Robots []string
	// Speeds, Accelerations and TurnRates each hold one value a robot, one for all, or none for that in Planner.
	Speeds, Accelerations, TurnRates []float64
	// Runtimes and ChargeTimes are such lists too, in seconds.
	Runtimes, ChargeTimes []float64
	// PoseSource is "array", "amcl_pose", "pose", "odom" or "tf".
	PoseSource string
	// BaseFrames holds each robot's frame for the "tf" source. Empty means ROBOT/base_link, or else base_link.
	BaseFrames []string
	// UseSimTime takes the time from /clock.
	UseSimTime bool

	// MaxSpeed, in metres a second, tells driving from a localisation jump.
	MaxSpeed float64
	// SilenceTimeout is how long a robot may send no pose. Zero means for ever.
	SilenceTimeout time.Duration
	// StuckTimeout is how long a robot with work to do may stand still. Zero means for ever.
	StuckTimeout time.Duration
	// StrayDistance is how far, in metres, a robot may be from its place on its path.
	StrayDistance float64
	// MinArea is the smallest patch of new or missed floor, in square metres, that causes a replan.
	MinArea float64
	// MissedPasses is how many times the fleet goes back for missed floor.
	MissedPasses int

	// PathSpacing is the largest gap between the poses of a published path, in metres.
	PathSpacing float64
	// ProgressPeriod is the time between reports on ~/covered and /diagnostics.
	ProgressPeriod time.Duration
	// StateFile, if set, keeps the job across restarts.
	StateFile string
	// AwaitJob starts the mission paused, unless StateFile holds a job.
	AwaitJob bool

	// FollowPath hands the paths to Nav2, which moves the robots.
	FollowPath bool
	// SectionLength is the longest goal, in metres.
	SectionLength float64
	// SectionClearance is how near a goal's path may come to itself, in metres.
	SectionClearance float64
	// ControllerID, GoalCheckerID and ProgressCheckerID pick Nav2's plugins.
	ControllerID, GoalCheckerID, ProgressCheckerID string
}

// DefaultSettings plan for the poses on robot_poses and move no robot.
func DefaultSettings() Settings {
	return Settings{
		Planner:          planner.DefaultOptions(),
		PoseSource:       settings.SourceArray,
		MaxSpeed:         2,
		SilenceTimeout:   5 * time.Second,
		StuckTimeout:     30 * time.Second,
		StrayDistance:    1,
		MinArea:          0.25,
		MissedPasses:     2,
		PathSpacing:      0.1,
		ProgressPeriod:   time.Second,
		SectionLength:    20,
		SectionClearance: 0.5,
	}
}

// Validate says what is wrong with the settings, using the parameters' names. The ranges are theirs too.
func (s Settings) Validate() error { return settings.Mission(s).Validate() }

func (s Settings) clone() settings.Mission {
	s.Robots, s.Speeds, s.BaseFrames = slices.Clone(s.Robots), slices.Clone(s.Speeds), slices.Clone(s.BaseFrames)
	s.Accelerations, s.TurnRates = slices.Clone(s.Accelerations), slices.Clone(s.TurnRates)
	s.Runtimes, s.ChargeTimes = slices.Clone(s.Runtimes), slices.Clone(s.ChargeTimes)
	s.Rooms, s.RoomNames = slices.Clone(s.Rooms), slices.Clone(s.RoomNames)
	return settings.Mission(s)
}
