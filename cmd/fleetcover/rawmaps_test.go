package main

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// runCase runs a command line in which @ stands for the folder testdata, and reads the plan file back.
func runCase(t *testing.T, line string) (*planfile.Plan, outcome) {
	t.Helper()
	args := strings.Fields(line + " --effort fast -o plan.json")
	for i, arg := range args {
		if name, isCase := strings.CutPrefix(arg, "@"); isCase {
			args[i] = testdata(t, name)
		}
	}
	got := mustSucceed(t, args...)
	plan, err := readPlan("plan.json")
	if err != nil {
		t.Fatal(err)
	}
	return plan, got
}

func areaOf(plan *planfile.Plan) (area float64) {
	for _, robot := range plan.Robots {
		area += planar.Area(robot.Region.Coordinates)
	}
	return area
}

func TestMapsAsPeopleBringThem(t *testing.T) {
	inFolderWith(t, nil)
	for _, c := range []struct {
		line    string
		area    float64
		warning string
	}{
		{"replay @graded-map/run.db3", 16, "no way to another 7.6 m²"},
		{"replay @graded-map/run.db3 --inflated", 16, "inflated is ignored"},
		{"replay @graded-map/run.db3 --free-threshold 0", 8.2, "15.4 m² are likely free"},
		{"plan @specks/map.yaml --robot a=1,0.6", 5, "9.4 m² lie behind a gap of 0.35 m at (4.0, 0.6)"},
		{"plan @specks/unknown.yaml --robot a=11,0.6", 9.7, "4.7 m² lie behind a gap of 0.35 m at (4.0, 0.6)"},
		{"plan @specks/unknown.yaml --robot a=11,0.6", 9.7, "pass --despeckle 1"},
		{"plan @specks/map.yaml --robot a=1,0.6 --despeckle 2", 14.4, "takes 2 specks"},
		{"plan @specks/unknown.yaml --robot a=11,0.6 --despeckle 2", 14.4, "takes 2 specks"},
		{"simulate @specks/map.yaml --robot a=1,0.6 --despeckle 2", 14.4, "takes 2 specks"},
		{"plan @specks/map.yaml --count 1", 9.7, "in 2 pieces"},
		{"plan @white-margin/map.yaml --count 1", 32.6, "105.0 m² round the building"},
		{"plan @white-margin/map.yaml --robot a=1,1", 105, "paper round a drawing"},
		{"plan @white-margin/map.yaml --robot a=7,5", 32.6, ""},
		{"plan @jpeg/png.yaml --robot a=3,3", 22.6, ""},
		{"plan @jpeg/jpeg.yaml --robot a=3,3", 94.3, "grey 206"},
		{"plan @jpeg/jpeg.yaml --robot a=3,3 --grey-unknown", 22.6, ""},
		{"plan @nan-yaw/map.yaml --count 1", 12, "yaw of -nan, which is taken as 0"},
		{"plan @grey-keepout/map.yaml --keepout @grey-keepout/mask.yaml --robot a=1,1", 30.8, "values of up to 90 on 4.0 m²"},
		{"plan @lawn/map.yaml --boundary @lawn/lawn.geojson --robot a=2,10 --robot b=3,10", 68, ""},
		{"plan @field/field.geojson --count 1 --tool-width 1", 1914, ""},
		{"plan @field/with-dock.geojson", 200, ""},
		{"plan @lawn/map.yaml --zone @field/with-dock.geojson --count 1", 120, ""},
	} {
		plan, got := runCase(t, c.line)
		if math.Abs(areaOf(plan)-c.area) > max(0.15, c.area/1000) || !strings.Contains(got.stderr, c.warning) || strings.Contains(got.stderr, "warning") != (c.warning != "") {
			t.Errorf("%s: %.2f m², want %v and %q; the user saw:\n%s", c.line, areaOf(plan), c.area, c.warning, got.stderr)
		}
	}
}

func TestInflatedLeadsThroughNoWallOfASLAMMap(t *testing.T) {
	inFolderWith(t, nil)
	plan, _ := runCase(t, "replay @graded-map/run.db3 --inflated")
	if room := (orb.Bound{Min: orb.Point{0.17, 0.17}, Max: orb.Point{3.83, 3.83}}); room.Union(reachOf(plan)) != room {
		t.Errorf("the path spans %v", reachOf(plan))
	}
}

func TestTheShareOfAllFloorIsSaidEverywhere(t *testing.T) {
	inFolderWith(t, nil)
	for _, command := range []string{"plan", "simulate"} {
		plan, got := runCase(t, command+" @specks/map.yaml --robot a=1,0.6 --image plan.svg")
		if s := plan.Summary; math.Abs(s.FloorFraction-5/14.4) > 0.01 || s.SweptFraction < 0.97 || len(s.Pinches) != 1 {
			t.Fatalf("%s: got %+v", command, s)
		}
		share := percent(plan.Summary.FloorFraction)
		wantLines(t, got.stdout, "floor +"+share, `pinch 1 +0\.35 m wide at 4\.0,0\.6, with 9\.4 m²`)
		if picture := contentOf(t, "plan.svg"); !strings.Contains(picture, share+" of all floor") || !strings.Contains(picture, "1: 0.35 m") {
			t.Errorf("%s: the picture lacks the share or the pinch point", command)
		}
	}
}

func TestAGradedKeepoutIsDearer(t *testing.T) {
	inFolderWith(t, nil)
	plan, _ := runCase(t, "plan @grey-keepout/map.yaml --keepout @grey-keepout/mask.yaml --robot a=1,1 --turn-cost 0")
	// Sweeping its 4 m² takes about 8 m, each 3.6 m dearer.
	if extra := plan.Robots[0].Cost - plan.Robots[0].Length; extra < 20 || extra > 35 {
		t.Errorf("the path costs %v more than its length", extra)
	}
}

func TestTheMarginsCostOnARealMap(t *testing.T) {
	args := shareddata.CaseNamed(t, "nobleo_basement").Args()
	inFolderWith(t, nil)
	plan, got := runCase(t, "plan --margin 0.1 "+strings.Join(args, " "))
	if share := plan.Summary.MarginArea / 301; share < 0.14 || share > 0.19 || !strings.Contains(got.stderr, "without the margin") {
		t.Errorf("the margin costs %v of the floor, and the user saw %q", share, got.stderr)
	}
}
