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
