package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// inFolderWithBag moves the test to a folder with the bag "run": from 1000 s, a free map 3 m square that grows to
// 6 m wide after 10 s, and robot a standing on it.
func inFolderWithBag(t *testing.T) {
	t.Helper()
	inFolderWith(t, nil)
	writer, err := bag.Create("run")
	if err != nil {
		t.Fatal(err)
	}
	for i, width := range []int{30, 60} {
		grid := &planner.Grid{Width: width, Height: 30, Resolution: 0.1, Data: make([]int8, width*30)}
		writer.Record(time.Unix(int64(1000+10*i), 0), "/map", gridmsg.FromGrid(msgs.Header{FrameID: "site"}, grid), true)
	}
	writer.Record(time.Unix(1000, 0), "/a/pose", &msgs.PoseStamped{Pose: msgs.NewPose(1, 1, 0)}, false)
	writer.Record(time.Unix(1000, 0), "/odd\tname", &msgs.String{}, false)
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
}

func wantLines(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(`(?m)^` + pattern).MatchString(text) {
			t.Errorf("no line matches %q in:\n%s", pattern, text)
		}
	}
}

func TestReplayList(t *testing.T) {
	inFolderWithBag(t)
	want := "/a/pose\tgeometry_msgs/msg/PoseStamped\t1\n/map\tnav_msgs/msg/OccupancyGrid\t2\n/odd name\tstd_msgs/msg/String\t1\n"
	if got := mustSucceed(t, "replay", "run", "--list"); got.stdout != want || got.stderr != "" {
		t.Errorf("got %+v, want only %q", got, want)
	}
}

func TestReplayReportsAndWrites(t *testing.T) {
	inFolderWithBag(t)
	got := mustSucceed(t, "replay", "run", "--effort=fast", "--speed=a=2", "-o=plan.json", "--image=plan.svg", "--swept-image=swept.svg", "--out-bag=out")
	wantLines(t, got.stderr, `map: /map \(2 messages\), in frame site`, `poses of a: /a/pose`)
	wantLines(t, got.stdout, `1 +0\.0 +1 .*the first plan`, `2 +10\.0 +1 .*new floor`, `no robot drove`)
	wantLines(t, contentOf(t, "plan.svg")+contentOf(t, "swept.svg"), `.*certified|.*within`, `.*0\.0 % swept`)
	wantLines(t, mustSucceed(t, "replay", "out", "--list").stdout, `/map\t.*\t2$`, `/a/coverage_path\t.*\t2$`)
	if plan, err := readPlan("plan.json"); err != nil || plan.FrameID != "site" || plan.Robots[0].Speed != 2 {
		t.Errorf("plan file %+v, %v; want frame site and speed 2", plan, err)
	}
}

func TestReplayAt(t *testing.T) {
	inFolderWithBag(t)
	for moment, want := range map[string]string{"0": "0.0", "2.5": "2.5", "1500ms": "1.5", "1004.5": "4.5", "1m": "10.0"} {
		got := mustSucceed(t, "replay", "run", "--effort=fast", "--at", moment)
		isWhole := want == "10.0"
		if wantLines(t, got.stderr, "replayed "+want+" s"); strings.Contains(got.stdout, "new floor") != isWhole || strings.Contains(got.stderr, "past the end") != isWhole {
			t.Errorf("--at %s: %+v", moment, got)
		}
	}
}

func TestReplayRefusals(t *testing.T) {
	inFolderWithBag(t)
	mustRefuse(t, exitBadUsage, "name a bag", "replay")
	mustRefuse(t, exitBadUsage, "--at must be a moment", "replay", "run", "--at=-3")
	mustRefuse(t, exitBadUsage, "--list and --output", "replay", "run", "--list", "-o=plan.json")
	mustRefuse(t, exitBadUsage, "--robot and --pose-topic", "replay", "run", "--robot=a=1,1", "--pose-topic=/a/pose")
	mustRefuse(t, exitBadUsage, "its own name", "replay", "run", "--image=a.png", "--swept-image=./a.png")
	mustRefuse(t, exitBadInput, "absent: no such file", "replay", "absent")
	mustRefuse(t, exitBadInput, "run is not empty", "replay", "run", "--out-bag=run")
	for _, input := range []string{"run/run_0.mcap", "run/metadata.yaml"} {
		mustRefuse(t, exitBadInput, "one of the inputs", "replay", "run", "-o", input)
	}
}

func TestReplayListsTheBagWhenItCannotChoose(t *testing.T) {
	inFolderWithBag(t)
	got := fleetcover(t, "replay", "run", "--map-topic=/mpa", "--out-bag=out")
	wantLines(t, got.stderr, `run holds 3 topics`, ` +/map +nav_msgs/msg/OccupancyGrid +2`, `error: --map-topic /mpa`)
	if _, err := os.Stat("out"); got.code != exitBadInput || err == nil {
		t.Errorf("exit %d and out's error %v; want exit 1 and no bag left", got.code, err)
	}
}

func TestSimulatedRunReplaysToTheSameSweptFloor(t *testing.T) {
	args := []string{"simulate", sample(t, "office.yaml"), "--fleet", sample(t, "office-fleet.yaml"), "--fail=r2@0.3"}
	inFolderWith(t, nil)
	mustSucceed(t, append(args, "--tool-width=0.7", "--effort=fast", "--out-bag=simulated")...)
	// Another seed gives other paths than those that the robots followed.
	got := mustSucceed(t, "replay", "simulated", "--effort=fast", "--seed=7", "--out-bag=replayed").stdout
	wantLines(t, got, `2 .* r2 fell silent`, `swept +9\d\.\d % .* m²`)
	if strings.Contains(got, "left its path") {
		t.Errorf("the replay has plans that the run had not:\n%s", got)
	}

	simulated, replayed := lastCovered(t, "simulated"), lastCovered(t, "replayed")
	differ := 0
	for i := range simulated {
		if simulated[i] != replayed[i] {
			differ++
		}
	}
	if differ > 0 {
		t.Errorf("%d pixels of the swept floor differ", differ)
	}
}

func lastCovered(t *testing.T, folder string) []int8 {
	t.Helper()
	recording, err := bag.Read(t.Context(), folder, func(topic bag.Topic) bool { return topic.Name == "/coverage_planner/covered" })
	if err != nil {
		t.Fatal(err)
	}
	defer recording.Close()
	var covered msgs.OccupancyGrid
	for message, err := range recording.Messages() {
		if err == nil {
			err = message.Decode(&covered)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(covered.Data) == 0 {
		t.Fatalf("%s has no swept floor", folder)
	}
	return covered.Data
}

func TestReplayOfAGrowingMapIsJudged(t *testing.T) {
	plan := filepath.Join(t.TempDir(), "plan.json")
	mustSucceed(t, "replay", shareddata.Path(t, "data", "bags", "sqlite_house_map"), "-o", plan)
	if score := shareddata.Judge(t, shareddata.CaseNamed(t, "aws_small_house").Map, plan); score.Swept < 0.97 {
		t.Errorf("swept %v, want 0.97 or more", score.Swept)
	}
}

func TestReplayOfRealBags(t *testing.T) {
	sandbox, depot := shareddata.CaseNamed(t, "nav2_tb3_sandbox").Map, shareddata.CaseNamed(t, "nav2_depot").Map
	for name, test := range map[string]struct{ args, want []string }{
		"sqlite_v5_turtlebot":              {[]string{"--map", sandbox}, []string{`time: /clock`, `robot +\S+ +4\.\d `}},
		"ros1_two_turtles/example-lz4.bag": {[]string{"--map", depot, "--at=3"}, []string{`poses of turtle1`, `poses of turtle2`}},
		"ros1_occupancy_grid":              {[]string{"--robot=a=0.3,0.3", "--robot-radius=0.05"}, []string{`map updates`, `2 .*blocked`}},
		"mcap_v9_nav2_costmap":             {[]string{"--robot=a=-1,-1"}, []string{`replayed .* inflated=true`, `total +2[45]\.\d `}},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustSucceed(t, append([]string{"replay", shareddata.Path(t, "data", "bags", name), "--effort=fast"}, test.args...)...)
			wantLines(t, got.stdout+got.stderr, test.want...)
		})
	}
}
