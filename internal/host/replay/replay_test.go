package replay

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

var epoch = time.Unix(1_700_000_000, 0)

func at(seconds float64) time.Time { return epoch.Add(time.Duration(seconds * float64(time.Second))) }

// recorded is a message of a test's bag.
type recorded struct {
	seconds float64
	topic   string
	message msgs.Message
}

func on(topic string, message msgs.Message) recorded { return recorded{0, topic, message} }

// hall is free, 4 m deep and as many metres wide as asked, at 0.1 m a pixel.
func hall(width int) *planner.Grid {
	return &planner.Grid{Width: 10 * width, Height: 40, Resolution: 0.1, Data: make([]int8, 400*width)}
}

func grid(frame string, width int) *msgs.OccupancyGrid {
	return gridmsg.FromGrid(msgs.Header{FrameID: frame}, hall(width))
}

func stamped(frame string, x, y float64) *msgs.PoseStamped {
	return &msgs.PoseStamped{Header: msgs.Header{FrameID: frame}, Pose: msgs.NewPose(x, y, 0)}
}

func amcl(x, y float64) msgs.Message {
	return &msgs.PoseWithCovarianceStamped{Header: msgs.Header{FrameID: "map"}, Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(x, y, 0)}}
}

func odom(frame string, x, y float64) msgs.Message {
	return &msgs.Odometry{Header: msgs.Header{FrameID: frame}, Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(x, y, 0)}}
}

// array holds poses at y = 1.
func array(xs ...float64) msgs.Message {
	message := &msgs.PoseArray{Header: msgs.Header{FrameID: "map"}}
	for _, x := range xs {
		message.Poses = append(message.Poses, msgs.NewPose(x, 1, 0))
	}
	return message
}

func link(parent, child string, x, y float64) msgs.Message {
	return &msgs.TFMessage{Transforms: []msgs.TransformStamped{{
		Header: msgs.Header{FrameID: parent}, ChildFrameID: child,
		Transform: msgs.Transform{Translation: msgs.Vector3{X: x, Y: y}, Rotation: msgs.NewQuaternion(0)},
	}}}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readBack(t *testing.T, folder string, keep func(bag.Topic) bool) *bag.Recording {
	t.Helper()
	recording, err := bag.Read(t.Context(), folder, keep)
	check(t, err)
	t.Cleanup(func() { recording.Close() })
	return recording
}

func prepare(t *testing.T, choices Choices, messages ...recorded) (*Script, error) {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "bag")
	writer, err := bag.Create(folder)
	check(t, err)
	for _, m := range messages {
		writer.Record(at(m.seconds), m.topic, m.message, false)
	}
	check(t, writer.Close())
	return Prepare(readBack(t, folder, choices.Wants), choices)
}

func quickSettings() node.Settings {
	settings := node.DefaultSettings()
	settings.Planner.Effort = planner.EffortFast
	return settings
}

func replayed(t *testing.T, choices Choices, messages ...recorded) (*Script, *Result) {
	t.Helper()
	script, err := prepare(t, choices, messages...)
	check(t, err)
	result, err := script.Play(t.Context(), quickSettings(), Hooks{})
	check(t, err)
	return script, result
}

func wantChoiceError(t *testing.T, err error, phrase string) {
	t.Helper()
	if _, ok := errors.AsType[ChoiceError](err); !ok || !strings.Contains(err.Error(), phrase) {
		t.Errorf("error = %v, want a ChoiceError with %q", err, phrase)
	}
}

// wantWarning checks that a script has one warning with the phrase, or none if that is empty.
func wantWarning(t *testing.T, script *Script, phrase string) {
	t.Helper()
	if !slices.EqualFunc(script.Warnings, filter([]string{phrase}, func(s string) bool { return s != "" }), strings.Contains) {
		t.Errorf("warnings = %q, want %q", script.Warnings, phrase)
	}
}

func TestWantsOnlyWhatAReplayMayUse(t *testing.T) {
	choices := Choices{PoseTopics: []string{"a=goal_tracker"}}
	for topic, want := range map[bag.Topic]bool{
		{Name: "/camera", Type: "sensor_msgs/msg/Image", Encoding: "cdr"}:                      false,
		{Name: "/particlecloud", Type: "geometry_msgs/PoseArray", Encoding: "ros1"}:            false,
		{Name: "/coverage_planner/covered", Type: "nav_msgs/OccupancyGrid", Encoding: "cdr"}:   false,
		{Name: "/robot_description", Type: "std_msgs/msg/String", Encoding: "cdr"}:             false,
		{Name: "/map", Type: "nav_msgs/msg/OccupancyGrid", Encoding: "json"}:                   false,
		{Name: "map", Type: "nav_msgs/OccupancyGrid", Encoding: "ros1"}:                        true,
		{Name: "/goal_tracker", Type: "geometry_msgs/msg/PoseStamped", Encoding: "cdr"}:        true,
		{Name: "/site/coverage_planner/command", Type: "std_msgs/msg/String", Encoding: "cdr"}: true,
	} {
		if got := choices.Wants(topic); got != want {
			t.Errorf("Wants(%+v) = %v", topic, got)
		}
	}
}

func TestOperatorsZoneAndCommandsAreReplayed(t *testing.T) {
	zone := &msgs.PolygonStamped{Polygon: msgs.Polygon{Points: []msgs.Point32{{}, {X: 2}, {X: 2, Y: 4}, {Y: 4}}}}
	_, result := replayed(t, Choices{}, on("/map", grid("map", 6)), on("/robot_poses", array(1)),
		recorded{2, "/coverage_planner/zone", zone}, recorded{4, "/coverage_planner/command", &msgs.String{Data: "replan"}})
	if r := result.Replans; len(r) != 3 || r[1].Area > 8 || !strings.Contains(r[1].Cause, "zone") || !strings.Contains(r[2].Cause, "command") {
		t.Errorf("replans = %+v, want the first, one of 8 m² for the zone, and one for the command", r)
	}
}

func TestTheBagsOwnPlanGivesSpeedsAndLengths(t *testing.T) {
	plan := &msgs.Plan{Assignments: []msgs.Assignment{{Name: "robot2", Speed: 3, Length: 77}}}
	script, result := replayed(t, Choices{}, on("/map", grid("map", 6)), on("/robot_poses", array(1, 2)), on("/coverage_planner/plan", plan))
	if fleet := script.Fleet(); len(fleet) != 2 || fleet[0].Speed != 0 || fleet[1].Speed != 3 {
		t.Errorf("fleet = %+v, want robot2 alone to have a speed, of 3", fleet)
	}
	if got := result.FirstPaths; got["robot2"] != 77 || got["robot1"] != result.Plan.Assignments[0].Length {
		t.Errorf("first paths = %v, want 77 m for robot2 and the replay's for robot1", got)
	}
}
