package node

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// The values of Settings.PoseSource.
const (
	sourceArray = "array"
	sourceAMCL  = "amcl_pose"
	sourcePose  = "pose"
	sourceOdom  = "odom"
	sourceTF    = "tf"
)

// Settings are the node's parameters. Start from DefaultSettings.
type Settings struct {
	Planner planner.Options
	// Zone is the floor to sweep while none has come on ~/zone, and Terrain marks slow ground, both as in
	// planner.Request. Neither is a ROS parameter.
	Zone    orb.MultiPolygon
	Terrain *planner.Grid

	// Robots names the fleet. With the "array" source it may be empty, for robot1, robot2 and so on.
	Robots []string
	// Speeds holds metres a second: one a robot, one for all, or none for 1.
	Speeds []float64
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
		PoseSource:       sourceArray,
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

// Validate says what is wrong with the settings, using the parameters' names.
func (s Settings) Validate() error {
	for _, setting := range settings.Planner(&s.Planner) {
		if err := setting.Set(setting.Get()); err != nil {
			return err
		}
	}
	if err := checkNames(s.Robots); err != nil {
		return err
	}
	named := len(s.Robots)
	switch {
	case !slices.Contains([]string{sourceArray, sourceAMCL, sourcePose, sourceOdom, sourceTF}, s.PoseSource):
		return fmt.Errorf("pose_source must be array, amcl_pose, pose, odom or tf, not %.60q", s.PoseSource)
	case named == 0 && s.PoseSource != sourceArray:
		return fmt.Errorf("pose_source %s needs the robots' names; set the parameter robots", s.PoseSource)
	case named > 0 && len(s.Speeds) > 1 && len(s.Speeds) != named:
		return fmt.Errorf("speeds has %d values for %d robots; give one for each, or one for all", len(s.Speeds), named)
	case len(s.BaseFrames) > 0 && len(s.BaseFrames) != named:
		return fmt.Errorf("base_frames has %d names for %d robots; give one for each, or none", len(s.BaseFrames), named)
	case slices.ContainsFunc(s.Speeds, notPositive):
		return errors.New("speeds must be above 0")
	case slices.ContainsFunc([]float64{s.MaxSpeed, s.StrayDistance, s.MinArea, s.PathSpacing, s.SectionLength, s.SectionClearance}, notPositive):
		return errors.New("max_speed, stray_distance, min_area, path_spacing, section_length and section_clearance must be above 0")
	}
	return nil
}

func notPositive(value float64) bool { return !(value > 0) || math.IsInf(value, 0) }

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

// speed is that of the fleet's index-th robot.
func (s Settings) speed(index int) float64 {
	switch {
	case len(s.Speeds) == 1:
		return s.Speeds[0]
	case index < len(s.Speeds):
		return s.Speeds[index]
	}
	return 1
}

func (s Settings) clone() Settings {
	s.Robots, s.Speeds, s.BaseFrames = slices.Clone(s.Robots), slices.Clone(s.Speeds), slices.Clone(s.BaseFrames)
	return s
}
