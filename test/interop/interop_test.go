// Package interop checks fleetcover's bags and goals against independent programs, in both directions.
package interop

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/host/replay"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// debianPython is the interpreter that sees Debian's packages.
const debianPython = "/usr/bin/python3"

// need skips a test whose peer is not installed, but fails it in CI.
func need(t *testing.T, peer string, probe ...string) {
	t.Helper()
	if err := exec.Command(probe[0], probe[1:]...).Run(); err != nil && os.Getenv("CI") != "" {
		t.Fatalf("%s is missing: %v", peer, err)
	} else if err != nil {
		t.Skipf("%s is missing; `make test` installs it", peer)
	}
}

func runPeer(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &stderr
	// Reading the script makes Go's test cache depend on it.
	if _, err := os.ReadFile(args[0]); err != nil {
		t.Fatal(err)
	}
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", args[0], err, &stderr)
	}
	return out
}

func writeMCAPs(t *testing.T) string {
	t.Helper()
	need(t, "npm's @mcap/core", "node", "-e", "require.resolve('@mcap/core')")
	folder := t.TempDir()
	runPeer(t, "node", "write-mcap.js", folder)
	return folder
}

func read(t *testing.T, path string, keep func(bag.Topic) bool) *bag.Recording {
	t.Helper()
	recording, err := bag.Read(t.Context(), path, keep)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { recording.Close() })
	return recording
}

func play(t *testing.T, recording *bag.Recording, hooks replay.Hooks) *replay.Result {
	t.Helper()
	script, err := replay.Prepare(recording, replay.Choices{})
	if err != nil {
		t.Fatal(err)
	}
	settings := node.DefaultSettings()
	settings.Planner.Effort, settings.Planner.ToolWidth = planner.EffortFast, 0.48
	result, err := script.Play(t.Context(), settings, hooks)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// checkRun checks the run that both peers write. On a map of 60 x 40 pixels of 0.1 m, whose last five columns are
// wall, robots drive from x = 1 to x = 5 in 4 s: a at y = 1.05 by amcl_pose, b at 2.05 by odometry, c at 3.05 by TF.
func checkRun(t *testing.T, path string, warnings int) {
	recording := read(t, path, replay.Choices{}.Wants)
	counts := map[string]int{}
	for _, topic := range recording.Topics {
		counts[topic.Name] = topic.Count
	}
	delete(counts, "/chatter")
	want := map[string]int{"/map": 1, "/tf_static": 1, "/a/amcl_pose": 41, "/b/odom": 41, "/tf": 41}
	if !maps.Equal(counts, want) || len(recording.Warnings) != warnings || recording.End.Unix() != 1_700_000_004 {
		t.Errorf("counts %v until %v with warnings %q, want %v and %d", counts, recording.End, recording.Warnings, want, warnings)
	}

	result := play(t, recording, replay.Hooks{})
	if row := result.Map.Data[:result.Map.Width]; len(row) != 60 || slices.Index(row, 100) != 55 || result.Map.Resolution != 0.1 {
		t.Errorf("the map's first row is %v at %v m a pixel", row, result.Map.Resolution)
	}
	for i, name := range []string{"a", "b", "c"} {
		if r := result.Robots[i]; r.Name != name || math.Abs(r.Driven-4) > 1e-6 {
			t.Errorf("robot %d is %+v, want %s with 4 m driven", i, r, name)
		}
	}
	// A lane reaches 0.29 m from its line: five rows of 40 pixels, and 3 + 2 x 3 + 2 x 2 more at each end.
	if want := 3 * (5*40 + 2*13) * 0.01; math.Abs(result.SweptArea-want) > 1e-6 {
		t.Errorf("swept %v m², want %v", result.SweptArea, want)
	}
}

func TestReadsWhatMCAPCoreWrites(t *testing.T) {
	folder := writeMCAPs(t)
	for _, layout := range []string{"plain", "unchunked", "unindexed", "zstd", "lz4"} {
		t.Run(layout, func(t *testing.T) { checkRun(t, filepath.Join(folder, layout+".mcap"), 0) })
	}
}

func TestReadsWhatPythonRosbagWrites(t *testing.T) {
	need(t, "Debian's python3-rosbag", debianPython, "-c", "import rosbag, roslz4, nav_msgs, tf2_msgs")
	folder := t.TempDir()
	runPeer(t, debianPython, "write_ros1.py", folder)
	for _, compression := range []string{"none", "bz2", "lz4"} {
		t.Run(compression, func(t *testing.T) { checkRun(t, filepath.Join(folder, compression+".bag"), 0) })
		t.Run(compression+" crashed", func(t *testing.T) { checkRun(t, filepath.Join(folder, compression+"-crashed.bag"), 1) })
	}
}

func TestMCAPCoreDecodesWhatWeWrite(t *testing.T) {
	input, folder := filepath.Join(writeMCAPs(t), "zstd.mcap"), filepath.Join(t.TempDir(), "out")
	recorder, err := replay.NewRecorder(folder)
	if err != nil {
		t.Fatal(err)
	}
	result := play(t, read(t, input, replay.Choices{}.Wants), replay.Hooks{Record: recorder.Record, Log: recorder.Log})
	// The other types that a replay passes on, and enough bytes for several chunks.
	for _, message := range []msgs.Message{
		&msgs.PoseArray{Poses: []msgs.Pose{msgs.NewPose(1, 2, 3)}}, &msgs.PoseStamped{}, &msgs.Clock{Clock: msgs.Time{Sec: 5, Nanosec: 6}},
		&msgs.PolygonStamped{Polygon: msgs.Polygon{Points: []msgs.Point32{{X: 0.1}}}}, &msgs.String{Data: strings.Repeat("é", 1<<20)},
	} {
		recorder.Record(result.End, message.TypeName(), message)
	}
	recorder.Log(result.End, replay.LevelWarning, "the last line")
	if err := recorder.Close(); err != nil {
		t.Fatal(err)
	}

	theirs := json.NewDecoder(bytes.NewReader(runPeer(t, "node", "read-mcap.js", filepath.Join(folder, "out_0.mcap"))))
	seen := map[string]bool{}
	for ours, err := range read(t, folder, func(bag.Topic) bool { return true }).Messages() {
		var line struct {
			Topic, Time string
			Message     any
		}
		message := msgs.New(ours.Topic.Type)
		if message == nil {
			message = new(rosmsg.Log)
		}
		for _, err := range []error{err, theirs.Decode(&line), ours.Decode(message)} {
			if err != nil {
				t.Fatal(err)
			}
		}
		if line.Topic != ours.Topic.Name || line.Time != strconv.FormatInt(ours.Time.UnixNano(), 10) || !equal(reflect.ValueOf(message).Elem(), line.Message) {
			t.Fatalf("we read %s at %v as %.300v\nand they %.300v", ours.Topic.Name, ours.Time, message, line)
		}
		seen[line.Topic] = true
	}
	if theirs.More() {
		t.Error("they read more messages than we did")
	}
	for _, topic := range []string{
		"/map", "/tf", "/a/coverage_path", "/coverage_planner/plan", "/coverage_planner/assignment", "/coverage_planner/covered",
		"/coverage_planner/markers", "/diagnostics", "/rosout",
	} {
		if !seen[topic] {
			t.Errorf("the bag has nothing on %s", topic)
		}
	}
}

// equal compares a message with its JSON form, field by field and by name.
func equal(ours reflect.Value, theirs any) bool {
	switch theirs := theirs.(type) {
	case map[string]any:
		for key, value := range theirs {
			name := strings.ReplaceAll(strings.Replace(key, "nsec", "nanosec", 1), "_", "")
			field := ours.FieldByNameFunc(func(field string) bool { return strings.EqualFold(field, name) })
			if !field.IsValid() || !equal(field, value) {
				return false
			}
		}
		return len(theirs) == ours.NumField()
	case []any:
		for i := range min(len(theirs), ours.Len()) {
			if !equal(ours.Index(i), theirs[i]) {
				return false
			}
		}
		return len(theirs) == ours.Len()
	case float64:
		return ours.Convert(reflect.TypeFor[float64]()).Float() == theirs
	}
	return ours.Interface() == theirs
}
