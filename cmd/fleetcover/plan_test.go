package main

import (
	"context"
	"image/png"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

const hallYAML = "image: hall.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"

// inHall moves the test beside hall.yaml: 8 x 4 m, with floor to x = 4, grey 205 to x = 7 and wall beyond.
func inHall(t *testing.T, files map[string]string) {
	t.Helper()
	row := strings.Repeat("\xfe", 40) + strings.Repeat("\xcd", 30) + strings.Repeat("\x00", 10)
	files["hall.yaml"], files["hall.pgm"] = hallYAML, "P5 80 40 255\n"+strings.Repeat(row, 40)
	inFolderWith(t, files)
}

// planFrom plans quickly and reads the plan file back.
func planFrom(t *testing.T, line string) (*planfile.Plan, outcome) {
	t.Helper()
	got := mustSucceed(t, strings.Fields("plan --effort fast -o plan.json "+line)...)
	plan, err := readPlan("plan.json")
	if err != nil {
		t.Fatal(err)
	}
	return plan, got
}

func reachOf(plan *planfile.Plan) orb.Bound {
	var paths orb.MultiLineString
	for _, robot := range plan.Robots {
		paths = append(paths, robot.Path)
	}
	return paths.Bound()
}

func TestAMapAndAStartGiveAPlanAPictureAndTheSettings(t *testing.T) {
	inHall(t, map[string]string{})
	plan, got := planFrom(t, "hall.yaml --robot zed=1,1,1.5 --robot amy=3,3 --tool_width 0.4 --overlap 0.25 --image plan.png")
	if len(plan.Robots) != 2 || plan.Robots[0].Name != "zed" || plan.Robots[0].Start != [3]float64{1, 1, 1.5} ||
		plan.Robots[1].Path[0] != (orb.Point{3, 3}) || plan.FrameID != "map" || plan.Summary.SweptFraction < 0.95 {
		t.Errorf("got %+v", plan)
	}
	if plan.ToolWidth != 0.4 || plan.Settings["overlap"] != 0.25 || plan.Settings["robot_radius"] != 0.2 ||
		!strings.Contains(got.stderr, "tool_width=0.4 robot_radius=0.2 overlap=0.25") {
		t.Errorf("the effective settings are %v in the file, and the user saw %q", plan.Settings, got.stderr)
	}
	if !strings.Contains(got.stdout, "\nzed ") || strings.Contains(got.stderr, "warning") {
		t.Errorf("got %+v", got)
	}
	if _, err := png.Decode(strings.NewReader(contentOf(t, "plan.png"))); err != nil {
		t.Error(err)
	}
}

func TestEqualInputGivesEqualBytes(t *testing.T) {
	inHall(t, map[string]string{})
	var runs [2]string
	for i := range runs {
		got := mustSucceed(t, "plan", "hall.yaml", "--count", "3", "--seed", "5", "-o", "plan.json", "--image", "plan.svg")
		runs[i] = got.stdout + contentOf(t, "plan.json") + contentOf(t, "plan.svg")
	}
	if runs[0] != runs[1] {
		t.Error("two runs differ")
	}
}

func TestThePlanFileCanTakeStandardOutput(t *testing.T) {
	inHall(t, map[string]string{})
	_, toFile := planFrom(t, "hall.yaml --robot 1,1")
	piped := mustSucceed(t, "plan", "hall.yaml", "--robot", "1,1", "--effort", "fast", "-o", "-")
	if piped.stdout != contentOf(t, "plan.json") || !strings.Contains(piped.stderr, toFile.stdout) {
		t.Errorf("got %+v", piped)
	}
}

func TestGridsHaveTheirOwnDefaults(t *testing.T) {
	inFolderWith(t, map[string]string{"strip.map": "type octile\nheight 2\nwidth 4\nmap\n....\n....\n", "strip.starts": "3 0\n"})
	plan, _ := planFrom(t, "strip.map --starts strip.starts")
	if robot := plan.Robots[0]; plan.ToolWidth != 1 || plan.RobotRadius != 0 || robot.Start != [3]float64{3.5, 1.5} || robot.Cost != 8 {
		t.Errorf("got %+v", plan)
	}
	// A flag holds even where it repeats the default of other maps.
	if plan, _ = planFrom(t, "strip.map --starts strip.starts --turn-cost 0.3"); plan.Robots[0].Cost <= 8 {
		t.Errorf("turns are free: %+v", plan)
	}
}

func TestGrey205GetsAWarningAndAWayOut(t *testing.T) {
	inHall(t, map[string]string{"saved.yaml": strings.Replace(hallYAML, "0.196", "0.25", 1)})
	plan, got := planFrom(t, "saved.yaml --robot a=1,1")
	if !strings.Contains(got.stderr, "12 m² of grey 205") || !strings.Contains(got.stderr, "--grey-unknown") || reachOf(plan).Max[0] < 6 {
		t.Errorf("as Nav2 reads it: reached %v and said %q", reachOf(plan), got.stderr)
	}
	plan, got = planFrom(t, "saved.yaml --robot a=1,1 --grey-unknown")
	if strings.Contains(got.stderr, "warning") || reachOf(plan).Max[0] > 4 {
		t.Errorf("with the flag: reached %v and said %q", reachOf(plan), got.stderr)
	}
}

func TestLayersReachThePlanner(t *testing.T) {
	coarse := strings.NewReplacer("hall.pgm", "mask.pgm", "0.1\n", "2\n").Replace(hallYAML)
	inHall(t, map[string]string{
		"mask.yaml": coarse, "mask.pgm": "P2 2 2 255  255 0  255 0",
		"blank.yaml":   strings.Replace(coarse, "mask", "blank", 1),
		"blank.pgm":    "P2 1 1 255 255",
		"zone.geojson": `{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 2], [0, 2]]]}`,
	})
	const line = "hall.yaml --robot a=1,1 --turn-cost 0 "
	if plan, _ := planFrom(t, line+"--keepout mask.yaml"); reachOf(plan).Max[0] > 2 {
		t.Errorf("entered the keep-out: %v", reachOf(plan))
	}
	if plan, _ := planFrom(t, line+"--zone zone.geojson"); reachOf(plan).Max[1] > 2.5 || reachOf(plan).Max[0] < 3.5 {
		t.Errorf("swept %v for the zone", reachOf(plan))
	}
	if plan, _ := planFrom(t, line+"--terrain mask.yaml"); plan.Robots[0].Cost < 1.5*plan.Robots[0].Length {
		t.Errorf("slow ground cost %v for %v m", plan.Robots[0].Cost, plan.Robots[0].Length)
	}
	if _, got := planFrom(t, line+"--keepout blank.yaml"); !strings.Contains(got.stderr, "forbids nothing") {
		t.Errorf("a blank mask got %q", got.stderr)
	}
}

func TestSpeedsComeFromTheFleetFileAndFlags(t *testing.T) {
	inHall(t, map[string]string{"fleet.yaml": "robots:\n- {name: a, start: [1, 1], speed: 0.5}\n- {name: b, start: [3, 1], speed: 0.5}\n"})
	plan, _ := planFrom(t, "hall.yaml --robot 2,3 --fleet fleet.yaml --speed b=2 --turn-cost 0")
	for i, want := range []planfile.Robot{{Name: "a", Speed: 0.5}, {Name: "b", Speed: 2}, {Name: "r3", Speed: 1}} {
		if got := plan.Robots[i]; got.Name != want.Name || got.Speed != want.Speed || math.Abs(got.Cost*got.Speed-got.Length) > 1e-3 {
			t.Errorf("%s at %v m/s takes %v for %v m; want %s at %v", got.Name, got.Speed, got.Cost, got.Length, want.Name, want.Speed)
		}
	}
}

func TestAStartNearAWallIsLedOutWithAWarning(t *testing.T) {
	inHall(t, map[string]string{})
	if plan, got := planFrom(t, "hall.yaml --robot a=3.95,2"); !strings.Contains(got.stderr, `warning: robot "a"`) || len(plan.Summary.Warnings) != 1 {
		t.Errorf("said %q and recorded %q", got.stderr, plan.Summary.Warnings)
	}
}

func TestDoubtfulFlagsGetAWarning(t *testing.T) {
	inHall(t, map[string]string{"pair.map": "height 1\nwidth 2\nmap\n..\n"})
	for line, want := range map[string]string{
		"hall.yaml --robot a=1,1,90":        "read as radians",
		"pair.map --count 1 --tool-width 3": "change no path",
	} {
		if _, got := planFrom(t, line); !strings.Contains(got.stderr, want) {
			t.Errorf("%s: said %q", line, got.stderr)
		}
	}
}

func TestBadInputGetsOneLineAndSparesTheOldPlan(t *testing.T) {
	inHall(t, map[string]string{
		"plan.json": "old", "cut.pgm": "P5 80 40 255\n\xfe", "huge.pgm": "P5 20000 20000 255\n",
		"cut.yaml":  strings.Replace(hallYAML, "hall", "cut", 1),
		"huge.yaml": strings.Replace(hallYAML, "hall", "huge", 1),
		"lost.yaml": strings.Replace(hallYAML, "hall", "lost", 1),
		"nan.yaml":  strings.Replace(hallYAML, "0.1\n", ".nan\n", 1),
	})
	for line, want := range map[string]string{
		"none.yaml --count 1":                          "none.yaml: file does not exist",
		"lost.yaml --count 1":                          "its image lost.pgm does not exist",
		"cut.yaml --count 1":                           "cut short",
		"huge.yaml --count 1":                          "limit of 100 million pixels",
		"nan.yaml --count 1":                           "line 2: resolution must be a finite number",
		"hall.yaml --robot a=NaN,1":                    "finite",
		"hall.yaml --robot a=-9,1":                     "off the map",
		"hall.yaml --robot a=7.6,2":                    "inside an obstacle",
		"hall.yaml --robot a=5.5,2":                    "unknown space",
		"hall.yaml --robot a=1,1 --robot a=2,2":        "two robots have this name",
		"hall.yaml --robot a\x1b[2J=1,1":               "cannot be printed",
		"hall.yaml --robot amy=1,1 --speed any=1":      `did you mean "amy"?`,
		"hall.yaml --robot a=1,1 --speed a=0":          "above 0 m/s",
		"hall.yaml --count 1001":                       "limit is 1000",
		"hall.yaml --fleet hall.yaml":                  `unknown key "image"`,
		"hall.yaml --count 1 --zone hall.yaml":         "not valid JSON",
		"hall.yaml --count 1 --image nowhere/plan.png": "there is no folder nowhere",
	} {
		mustRefuse(t, exitBadInput, want, strings.Fields("plan -o plan.json "+line)...)
	}
	for line, want := range map[string]string{
		"--robot a=1":                   "is not NAME=X,Y",
		"--robot a=1,5,2,5":             "is not NAME=X,Y",
		"--robot a=1,1 --speed quick":   "is not M_PER_S or NAME=M_PER_S",
		"--robot a=1,1 --image out.jpg": "must end in .png or .svg",
	} {
		mustRefuse(t, exitBadUsage, want, strings.Fields("plan hall.yaml -o plan.json "+line)...)
	}
	if got := contentOf(t, "plan.json"); got != "old" {
		t.Errorf("plan.json became %q", got)
	}
}

func TestOutputsNeverReplaceInputs(t *testing.T) {
	inFolderWith(t, nil)
	mustSucceed(t, "generate", "office", "--robots", "1", "-o", "office.yaml")
	if err := os.Symlink("office.png", "link.png"); err != nil {
		t.Fatal(err)
	}
	plan := []string{"plan", "office.yaml", "--fleet", "office-fleet.yaml"}
	for _, output := range []string{"--image office.png", "--image link.png", "-o ./office.yaml", "-o office-fleet.yaml"} {
		mustRefuse(t, exitBadInput, "is one of the inputs", slices.Concat(plan, strings.Fields(output))...)
	}
	mustRefuse(t, exitBadUsage, "would both go to", append(plan, "-o", "out.png", "--image", "./out.png")...)
	mustRefuse(t, exitBadUsage, "use --image", append(plan, "-o", "out.png")...)
}

func TestInterruptBeforeAnyPlanWritesNothing(t *testing.T) {
	inHall(t, map[string]string{})
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	got := runUnder(ctx, "plan", "hall.yaml", "--count", "1", "-o", "plan.json")
	if _, err := os.Stat("plan.json"); got.code != exitInterrupted || err == nil {
		t.Errorf("got %+v, and plan.json: %v", got, err)
	}
}

func TestInterruptDuringTheSearchKeepsTheBestPlan(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var stderr strings.Builder
	command := &cobra.Command{}
	command.SetContext(ctx)
	command.SetErr(&stderr)
	request := planner.Request{Map: mapgen.Random(40, 40, 0.1, 1), Count: 3, Options: planner.CellOptions()}
	request.Effort, request.Progress = planner.EffortBest, func(float64) { interrupt() }
	result, err := planWithProgress(command, request)
	if err != nil || result.SweptFraction != 1 || !strings.Contains(stderr.String(), "best plan so far") {
		t.Errorf("got %v and said %q", err, &stderr)
	}
}

func TestAFleetShutOutOfMuchOfTheFloorIsWarnedOf(t *testing.T) {
	// A 2 m room and a 6 m room, with a door 0.6 m wide between them.
	wall, door := strings.Repeat("\xfe", 20)+"\x00"+strings.Repeat("\xfe", 59), strings.Repeat("\xfe", 80)
	pixels := strings.Repeat(wall, 17) + strings.Repeat(door, 6) + strings.Repeat(wall, 17)
	inFolderWith(t, map[string]string{"hall.yaml": hallYAML, "hall.pgm": "P5 80 40 255\n" + pixels})
	for flags, want := range map[string]bool{"--robot 1,1 --margin 0.2": true, "--robot 1,1": false, "--robot 5,1 --margin 0.2": true} {
		if _, got := planFrom(t, "hall.yaml "+flags); strings.Contains(got.stderr, "have no way to another") != want {
			t.Errorf("%s: the user saw %q", flags, got.stderr)
		}
	}
}
