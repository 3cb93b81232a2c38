package replay

import (
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

var oneStart = []planner.Robot{{Name: "a", Start: planner.Pose{X: 1, Y: 1}}}

func TestChoiceOfMap(t *testing.T) {
	// The right map is always the one 3 m wide.
	right, wrong := grid("map", 3), grid("map", 5)
	raw := &costmap{Resolution: 0.1, SizeX: 30, SizeY: 40, Data: make([]uint8, 1200)}
	striped := func(values ...int8) *msgs.OccupancyGrid {
		g := grid("map", 3)
		for y := range int(g.Info.Height) {
			copy(g.Data[30*y+20:], values)
		}
		return g
	}
	for name, test := range map[string]struct {
		choices  Choices
		messages []recorded
		inflated bool
		warning  string
	}{
		"plain over namespaced": {messages: []recorded{on("/a/map", wrong), on("map", right)}},
		"namespaced over others": {messages: []recorded{
			on("/global_costmap/costmap", wrong), on("/projected_map", wrong), on("/site/map", right),
		}},
		"any name":                       {messages: []recorded{on("/floor", right), on("/speed_filter_mask", wrong), on("/coverage_planner/covered", wrong)}},
		"equal maps are one":             {messages: []recorded{on("/a/map", right), on("/b/map", right)}},
		"global over local":              {messages: []recorded{on("/local_costmap/costmap", wrong), on("/global_costmap/costmap_raw", raw)}, inflated: true},
		"local as last resort":           {messages: []recorded{on("/local_costmap/costmap", right)}, inflated: true, warning: "surroundings"},
		"costs called a map":             {messages: []recorded{on("/map", striped(40, 99, 99, 100, 99, 99, 40))}, inflated: true},
		"probabilities called a costmap": {messages: []recorded{on("/costmap", striped(5, 5, 85, 85, 5))}},
		"topic named":                    {Choices{MapTopic: "old"}, []recorded{on("/map", wrong), on("/old", right)}, false, ""},
		"file over the bag's":            {Choices{Map: hall(3)}, []recorded{on("/map", wrong)}, false, ""},
		"file for an empty bag":          {choices: Choices{Map: hall(3)}},
	} {
		t.Run(name, func(t *testing.T) {
			test.choices.Starts = oneStart
			script, result := replayed(t, test.choices, test.messages...)
			if result.Map.Width != 30 || script.Inflated != test.inflated {
				t.Errorf("chose %q, inflated %v", script.Notes, script.Inflated)
			}
			wantWarning(t, script, test.warning)
		})
	}
}

func TestUnclearMapIsLeftToTheUser(t *testing.T) {
	two := []recorded{on("/a/map", grid("map", 3)), on("/b/map", grid("map", 5))}
	_, err := prepare(t, Choices{}, two...)
	wantChoiceError(t, err, "(/a/map, /b/map); choose one with --map-topic")
	_, err = prepare(t, Choices{MapTopic: "/a/mpa"}, two...)
	wantChoiceError(t, err, "/a/map")
	_, err = prepare(t, Choices{}, on("/keepout_filter_mask", grid("map", 3)))
	wantChoiceError(t, err, "give one with --map")
	_, err = prepare(t, Choices{Until: at(1)}, on("/robot_poses", array(1)), recorded{2, "/map", grid("map", 3)})
	wantChoiceError(t, err, "up to --at, the bag has no map")
}

func TestUpdatesAndKeepoutFollowTheMap(t *testing.T) {
	mask := grid("site", 3)
	mask.Data[0] = 100
	_, result := replayed(t, Choices{MapFrame: "odom"},
		on("/x/map", grid("site", 3)), on("/x/keepout_filter_mask", mask), on("/odom", odom("odom", 1, 1)),
		recorded{1, "/x/map_updates", &msgs.OccupancyGridUpdate{X: 7, Width: 1, Height: 1, Data: []int8{100}}},
		recorded{1, "/other_updates", &msgs.OccupancyGridUpdate{X: 8, Width: 1, Height: 1, Data: []int8{100}}})
	if result.Frame != "odom" || result.Map.Data[7] != 100 || result.Map.Data[8] != 0 || result.Keepout == nil || result.Keepout.Data[0] != 100 {
		t.Errorf("frame %s, first row %v, keepout set %v", result.Frame, result.Map.Data[:9], result.Keepout != nil)
	}
}

func TestFrameOfAMapFile(t *testing.T) {
	file := Choices{Map: hall(6)}
	script, result := replayed(t, file, on("/odom", odom("odom", 1, 1)))
	if wantWarning(t, script, "taken to lie in odom"); result.Frame != "odom" {
		t.Errorf("frame = %s, want odom", result.Frame)
	}
	script, result = replayed(t, file, on("/odom", odom("odom", 1, 1)), on("/tf", link("world", "map", 0, 0)), on("/tf", link("world", "odom", 2, 0)))
	if wantWarning(t, script, ""); result.Frame != "map" || result.Plan.Assignments[0].Start.X != 3 {
		t.Errorf("frame %s and start %v, want map and x = 3", result.Frame, result.Plan.Assignments[0].Start)
	}
	_, err := prepare(t, file, on("/a/odom", odom("a/odom", 1, 1)), on("/b/odom", odom("b/odom", 1, 1)))
	wantChoiceError(t, err, `a transform from "map" to "a/odom"`)
}
