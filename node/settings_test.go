package node_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/node"
)

func TestValidate(t *testing.T) {
	for want, changes := range map[string][]func(*node.Settings){
		"": {fleet("array"), fleet("tf", "tb3_0", "_x", "floor1/a")},
		"cannot be part of a ROS topic": {
			fleet("array", ""), fleet("array", "r-1"), fleet("array", "1r"), fleet("array", "a b"), fleet("array", "/a"), fleet("array", "a/"),
			fleet("array", "~"), fleet("array", "../a"), fleet("array", "é"), fleet("array", "a\n"), fleet("array", strings.Repeat("a", 101)),
		},
		`two robots are named "a"`:       {fleet("array", "a", "b", "a")},
		"set the parameter robots":       {fleet("odom")},
		"pose_source must be":            {fleet("gps", "a")},
		"speeds has 2 values":            {func(s *node.Settings) { s.Robots, s.Speeds = []string{"a", "b", "c"}, []float64{1, 2} }},
		"speeds must be from":            {func(s *node.Settings) { s.Speeds = []float64{math.NaN()} }},
		"base_frames has 1 names":        {func(s *node.Settings) { s.BaseFrames = []string{"base"} }},
		"tool_width must be":             {func(s *node.Settings) { s.Planner.ToolWidth = 0 }},
		"path_spacing":                   {func(s *node.Settings) { s.PathSpacing = 0 }},
		"path_spacing must be from 0.01": {func(s *node.Settings) { s.PathSpacing = 1e-12 }},
		"_timeout must be from 0":        {func(s *node.Settings) { s.StuckTimeout = -1 }, func(s *node.Settings) { s.SilenceTimeout = -time.Second }},
		"missed_passes":                  {func(s *node.Settings) { s.MissedPasses = -1 }},
		"a ring of the zone":             {func(s *node.Settings) { s.Zone = orb.MultiPolygon{{{{0, 0}}}} }},
		"section_clearance":              {func(s *node.Settings) { s.SectionClearance = 0 }},
	} {
		for _, change := range changes {
			settings := node.DefaultSettings()
			change(&settings)
			if err := settings.Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("robots %q: got %v, want %q", settings.Robots, err, want)
			}
		}
	}
}
