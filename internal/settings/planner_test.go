package settings

import (
	"math"
	"testing"

	"github.com/fleetcover/fleetcover/planner"
)

func TestPlannerDefaultsObeyTheirOwnRules(t *testing.T) {
	for _, options := range []planner.Options{planner.DefaultOptions(), planner.CellOptions()} {
		before := options
		for _, setting := range Planner(&options) {
			if err := setting.Set(setting.Get()); err != nil {
				t.Error(err)
			}
		}
		if options != before {
			t.Errorf("got %+v, want %+v", options, before)
		}
	}
}

func TestNorm(t *testing.T) {
	for _, c := range []struct {
		value any
		want  planner.Norm
		text  string
	}{
		{"all", planner.NormAll, "all"}, {"Max", planner.Norm(math.Inf(1)), "max"}, {"sum", 1, "sum"},
		{"2.5", 2.5, "2.5"}, {int64(2), 2, "2"}, {1.0, 1, "sum"},
	} {
		options := planner.Options{Norm: 9}
		table := Planner(&options)
		if err := table.Set("norm", c.value); err != nil || options.Norm != c.want || table.Values()["norm"] != c.text {
			t.Errorf("%v: got %v, %v, %v", c.value, options.Norm, table.Values()["norm"], err)
		}
	}
	for _, value := range []any{0, "0.5", "NaN", "longest", true} {
		if Planner(&planner.Options{}).Set("norm", value) == nil {
			t.Errorf("%v was accepted", value)
		}
	}
}

func TestAnglesAndLimitsAreReadAsPeopleTypeThem(t *testing.T) {
	options := planner.DefaultOptions()
	table := Planner(&options)
	angle, _ := table.Lookup("lane_angle")
	for value, want := range map[any]float64{0.35: 0.35, "0": 0, "20deg": math.Pi / 9, "-90 DEG": -math.Pi / 2, "45°": math.Pi / 4} {
		if err := angle.Set(value); err != nil || !options.FixLanes || math.Abs(options.LaneAngle-want) > 1e-12 {
			t.Errorf("%v gives %v, fixed %v, and %v", value, options.LaneAngle, options.FixLanes, err)
		}
	}
	if err := angle.Set("Auto"); err != nil || options != planner.DefaultOptions() {
		t.Errorf("auto gives %+v and %v", options, err)
	}
	for name, values := range map[string][]any{"lane_angle": {20, "north", "nan", "deg"}, "acceleration": {-1, 1e-9}, "passes": {0, 1.5}} {
		setting, _ := table.Lookup(name)
		for _, value := range values {
			if setting.Set(value) == nil {
				t.Errorf("%s takes %v", name, value)
			}
		}
	}
}
