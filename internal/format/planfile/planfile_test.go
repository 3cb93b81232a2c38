package planfile

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

// samplePath holds sampleResult as format 1 wrote it. Later builds may only add keys.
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

func readJSON(t *testing.T, path string) (document any) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &document)
	}
	if err != nil {
		t.Fatal(err)
	}
	return document
}

// wantAllOf checks that got holds all of a JSON value. Its objects may have further keys.
func wantAllOf(t *testing.T, place string, got, want any) {
	t.Helper()
	object, _ := got.(map[string]any)
	list, isList := got.([]any)
	switch want := want.(type) {
	case map[string]any:
		for key, value := range want {
			wantAllOf(t, place+"."+key, object[key], value)
		}
	case []any:
		if !isList || len(list) != len(want) {
			t.Fatalf("%s is %v, want %v", place, got, want)
		}
		for i, item := range want {
			wantAllOf(t, place+"[]", list[i], item)
		}
	default:
		if got != want {
			t.Errorf("%s is %v, want %v", place, got, want)
		}
	}
}

func TestAFreshFileHoldsAllOfTheSample(t *testing.T) {
	fresh := filepath.Join(t.TempDir(), "plan.json")
	options := planner.DefaultOptions()
	options.TurnCost = 0.3
	if err := New(sampleResult(), options, "world").Save(fresh); err != nil {
		t.Fatal(err)
	}
	wantAllOf(t, "plan", readJSON(t, fresh), readJSON(t, samplePath))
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

func TestTheTourRatioIsWritten(t *testing.T) {
	if text := written(t, &planner.Result{TourRatio: 1.25}); !strings.Contains(text, `"tour_ratio": 1.25`) {
		t.Errorf("got %s", text)
	}
}
