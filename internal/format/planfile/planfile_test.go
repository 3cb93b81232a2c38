package planfile

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

// samplePath holds sampleResult as format 1 wrote it. Later builds must still read it.
const samplePath = "testdata/format1.json"

func sampleResult() *planner.Result {
	square := orb.Polygon{{{0, 0}, {2, 0}, {2, 1}, {0, 1}, {0, 0}}}
	return &planner.Result{
		Assignments: []planner.Assignment{
			{
				Name: `a "{b}", \c: [`, Start: planner.Pose{X: 0.25, Y: 0.5, Yaw: 1.5}, Speed: 0.5, Length: 3, Cost: 6,
				Path: orb.LineString{{0.25, 0.5}, {1.75, 0.5}, {0.25, 0.5}}, Times: []float64{0, 3, 6}, Region: orb.MultiPolygon{square},
			},
			{Name: "idle", Start: planner.Pose{X: 5}, Speed: 1, Path: orb.LineString{{5, 0}}, Times: []float64{0}, Region: orb.MultiPolygon{}},
		},
		Makespan: 6, Total: 6, LowerBounds: []float64{4, 5}, AllNormRatio: 1.5, SweptFraction: 0.75,
		Missed:   []planner.MissedArea{{Area: 2, Outline: square, Reason: planner.MissTooNarrow}},
		Warnings: []string{"a note"},
	}
}

func written(t *testing.T, result *planner.Result) string {
	t.Helper()
	var text strings.Builder
	if err := New(result, planner.DefaultOptions(), DefaultFrame).Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestTheSampleAndAFreshFileBothLoad(t *testing.T) {
	fresh := filepath.Join(t.TempDir(), "plan.json")
	if err := New(sampleResult(), planner.DefaultOptions(), "world").Save(fresh); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{samplePath, fresh} {
		plan, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(plan.Result(), sampleResult()) || plan.FrameID != "world" || plan.ToolWidth != 0.5 ||
			plan.RobotRadius != 0.2 || plan.Settings["effort"] != "default" || plan.Robots[0].Region.Type != "MultiPolygon" {
			t.Errorf("%s: got %+v", path, plan)
		}
	}
}

func TestCoordinatesAreRoundedWithoutTouchingTheResult(t *testing.T) {
	path := orb.LineString{{1.23456789, math.Copysign(0, -1)}, {-0.00001, 1234567.00006}}
	text := written(t, &planner.Result{Assignments: []planner.Assignment{{Path: path}}})
	if !strings.Contains(text, `"path": [[1.2346,0],[0,1234567.0001]],`) || path[0][0] != 1.23456789 {
		t.Errorf("got %s from %v", text, path)
	}
	if strings.Contains(text, "null") || strings.Contains(text, "times") || !json.Valid([]byte(text)) {
		t.Errorf("empty lists are to be [], and absent times left out: %s", text)
	}
}

func TestBadPlans(t *testing.T) {
	sample, err := os.ReadFile(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		`{"format": 2, "robots": {}}`: "update fleetcover",
		`{"robots": []}`:              `lacks "format"`,
		string(sample[:200]):          "not a plan file",
		strings.Replace(string(sample), "[0,3,6]", "[0,3]", 1): "3 path points and 2 times",
	} {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func TestTheTourRatioSurvivesAFile(t *testing.T) {
	var text bytes.Buffer
	if err := New(&planner.Result{TourRatio: 1.25}, planner.DefaultOptions(), DefaultFrame).Write(&text); err != nil {
		t.Fatal(err)
	}
	if plan, err := parse(text.Bytes()); err != nil || plan.Result().TourRatio != 1.25 {
		t.Errorf("got %v from %s", err, &text)
	}
}
