package settings

import (
	"math"
	"reflect"
	"testing"
	"time"
)

type sample struct {
	on      bool
	width   float64
	count   int
	wait    time.Duration
	frame   string
	source  string
	names   []string
	weights []float64
}

func newSample() (*sample, Table) {
	s := &sample{width: 0.5, count: 2, frame: "map", source: "tf"}
	return s, Table{
		Bool("on", &s.on, "a switch"),
		Float("lane_width", &s.width, "m", 0.1, 10, "a width"),
		Int("count", &s.count, "", 1, 9, "a count"),
		Seconds("wait", &s.wait, 0, time.Hour, "a wait"),
		String("frame", &s.frame, "a frame").AtStartOnly(),
		Choice("source", &s.source, Words("tf", "odom", "pose"), "a source"),
		Strings("names", &s.names, "some names"),
		Floats("weights", &s.weights, "kg", 0, 5, "some weights"),
	}
}

func TestSetAccepts(t *testing.T) {
	for _, c := range []struct {
		name        string
		value, want any
	}{
		{"on", true, true},
		{"lane_width", 0.1, 0.1},
		{"lane_width", int64(10), 10.0},
		{"lane_width", 3, 3.0},
		{"count", 4.0, int64(4)},
		{"wait", 1.5, 1.5},
		{"frame", "world", "world"},
		{"source", "ODOM", "odom"},
		{"names", []any{"a", "b"}, []string{"a", "b"}},
		{"weights", []int64{1, 2}, []float64{1, 2}},
		{"weights", []any{1, 2.5}, []float64{1, 2.5}},
		{"weights", []string{}, []float64{}},
	} {
		_, table := newSample()
		if err := table.Set(c.name, c.value); err != nil {
			t.Errorf("Set(%s, %v): %v", c.name, c.value, err)
		}
		if got := table.Values()[c.name]; !reflect.DeepEqual(got, c.want) {
			t.Errorf("Set(%s, %v) stored %#v, want %#v", c.name, c.value, got, c.want)
		}
	}
}

func TestSetRefusesWithTheReasonAndChangesNothing(t *testing.T) {
	for _, c := range []struct {
		name  string
		value any
		want  string
	}{
		{"on", int64(1), "on must be true or false, not 1"},
		{"lane_width", "wide", `lane_width must be a number, not "wide"`},
		{"lane_width", nil, "lane_width must be a number, not unset"},
		{"lane_width", 0.0, "lane_width must be from 0.1 to 10 m, not 0"},
		{"lane_width", math.NaN(), "lane_width must be from 0.1 to 10 m, not NaN"},
		{"count", 2.5, "count must be a whole number, not 2.5"},
		{"count", int64(10), "count must be from 1 to 9, not 10"},
		{"source", "gps", `source must be tf, odom or pose, not "gps"`},
		{"names", []any{"a", 1}, "names must be a list of texts, not [a 1]"},
		{"weights", []float64{1, 6}, "weights must be from 0 to 5 kg, not [1 6]"},
		{"lane_widht", 1.0, `there is no setting "lane_widht"; did you mean "lane_width"?`},
	} {
		values, table := newSample()
		if err := table.Set(c.name, c.value); err == nil || err.Error() != c.want {
			t.Errorf("Set(%s, %v) = %v, want %s", c.name, c.value, err, c.want)
		}
		if fresh, _ := newSample(); !reflect.DeepEqual(values, fresh) {
			t.Errorf("Set(%s, %v) left %+v", c.name, c.value, values)
		}
	}
}
