package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

func polygonText(t *testing.T, polygon orb.Polygon) string {
	t.Helper()
	text, err := json.Marshal(planfile.Geometry[orb.Polygon]{Type: "Polygon", Coordinates: polygon})
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// roomWithin is the least distance from a path to a polygon's sides. It is negative if the path is ever outside.
func roomWithin(polygon orb.Polygon, path orb.LineString, step float64) float64 {
	route, least := polyline.NewRoute(path), math.Inf(1)
	for place := range route.Walk(0, route.Length(), step) {
		if !planar.PolygonContains(polygon, place.Point) {
			return -1
		}
		least = min(least, planar.DistanceFrom(polygon, place.Point))
	}
	return least
}

func TestBodiesKeepWithinABoundaryAndOutOfDrawnKeepouts(t *testing.T) {
	lawn := orb.Polygon{{{1, 1}, {11, 1}, {11, 11}, {8, 11}, {8, 3}, {4, 3}, {4, 11}, {1, 11}, {1, 1}}, {{9, 5}, {10.03, 5.5}, {9.2, 7}, {9, 5}}}
	inFolderWith(t, map[string]string{"bed.geojson": polygonText(t, lawn[1:])})
	for _, command := range []string{"plan", "simulate"} {
		plan, _ := runCase(t, command+" @lawn/map.yaml --boundary @lawn/lawn.geojson --keepout bed.geojson --robot a=2,10 --robot b=3,10")
		for _, robot := range plan.Robots {
			if room := roomWithin(lawn, robot.Path, 0.02); room < 0.2 || plan.Summary.FloorFraction < 0.97 {
				t.Errorf("%s: %s keeps %v m from the fence, and %v is swept", command, robot.Name, room, plan.Summary.FloorFraction)
			}
		}
	}
}

func TestAFieldsPointIsItsStart(t *testing.T) {
	inFolderWith(t, nil)
	if plan, _ := runCase(t, "plan @field/with-dock.geojson --speed r1=2"); len(plan.Robots) != 1 || plan.Robots[0].Start != [3]float64{1, 1, 0} || plan.Robots[0].Speed != 2 {
		t.Errorf("got %+v", plan.Robots)
	}
	if plan, _ := runCase(t, "plan @field/with-dock.geojson --count 2"); len(plan.Robots) != 2 {
		t.Errorf("with a count there are %d robots", len(plan.Robots))
	}
}

// atSixty gives metres from 10 E, 60 N by the ellipsoid's two radii of curvature, independently of the product's projection.
func atSixty(degrees orb.Point) orb.Point {
	perLongitude := 55800.0 * math.Cos(degrees[1]*math.Pi/180) / 0.5
	return orb.Point{(degrees[0] - 10) * perLongitude, (degrees[1] - 60) * 111412.3}
}

func TestFortyHectaresWithAPond(t *testing.T) {
	field := orb.Polygon{{{10, 60}, {10.0125, 60.0004}, {10.0138, 60.0036}, {10.0090, 60.0062}, {10.0006, 60.0055}, {10, 60}}, nil}
	for i := range 25 {
		sin, cos := math.Sincos(-2 * math.Pi * float64(i%24) / 24)
		field[1] = append(field[1], orb.Point{10.005 + 0.001*cos, 60.003 + 0.0004*sin})
	}
	inFolderWith(t, map[string]string{"field.geojson": polygonText(t, field)})
	args := strings.Fields("plan field.geojson --tool-width 3 --robot-radius 1.5 --effort fast -o plan.geojson")
	for i := range 4 {
		args = append(args, "--robot", fmt.Sprintf("%.4f,60.0002", 10.0003+0.0001*float64(i)))
	}
	mustSucceed(t, args...)
	var plan struct {
		FloorFraction float64 `json:"floor_fraction"`
		Features      []struct {
			Properties struct{ Kind string }
			Geometry   struct{ Coordinates json.RawMessage }
		}
	}
	if err := json.Unmarshal([]byte(contentOf(t, "plan.geojson")), &plan); err != nil {
		t.Fatal(err)
	}
	field = project.Polygon(field, atSixty)
	area, paths, room := 0.0, 0, math.Inf(1)
	for _, feature := range plan.Features {
		var path orb.LineString
		var region orb.MultiPolygon
		if kind := feature.Properties.Kind; kind == "path" && json.Unmarshal(feature.Geometry.Coordinates, &path) == nil {
			paths, room = paths+1, min(room, roomWithin(field, project.LineString(path, atSixty), 0.5))
		} else if kind == "region" && json.Unmarshal(feature.Geometry.Coordinates, &region) == nil {
			area += planar.Area(project.MultiPolygon(region, atSixty))
		}
	}
	want := planar.Area(field)
	t.Logf("regions of %.0f m² in a field of %.0f m², %.4f swept, %.3f m from the edge", area, want, plan.FloorFraction, room)
	if want < 400_000 || paths != 4 || math.Abs(area/want-1) > 0.005 || plan.FloorFraction < 0.98 || room < 1.5 {
		t.Errorf("that is not good enough, or %d paths are not 4", paths)
	}
}

func TestBadFieldsAreRefusedInOneLine(t *testing.T) {
	box := func(x, y, side float64) string {
		return polygonText(t, orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon())
	}
	inHall(t, map[string]string{
		"field.geojson": box(10, 60, 0.0005), "vast.geojson": box(10, 60, 0.1), "swapped.geojson": box(37, -122, 0.001), "far.geojson": box(50, 50, 5),
		"crossed.geojson": polygonText(t, orb.Polygon{{{0, 0}, {9, 9}, {9, 0}, {0, 9}}}),
	})
	for line, want := range map[string]string{
		"plan crossed.geojson --count 1":                    "crosses itself at (4.50, 4.50)",
		"plan swapped.geojson --count 1":                    "seem swapped",
		"plan vast.geojson --count 1":                       "past the limit of 100 million pixels",
		"plan field.geojson --robot a=60.0002,10.0002":      "longitude first in both, as in 10.0002,60.0002",
		"plan field.geojson --robot a=10.002,60.0002":       "is off the map",
		"plan hall.yaml --count 1 --boundary field.geojson": "--datum LAT,LON",
		"plan hall.yaml --count 1 --boundary far.geojson":   "leave no free floor",
	} {
		mustRefuse(t, exitBadInput, want, strings.Fields(line)...)
	}
	for line, want := range map[string]string{
		"plan field.geojson":                          "say where the robots start",
		"plan field.geojson --count 1 --datum 122,37": "give the latitude first",
		"plan field.geojson --count 1 -o plan.kml":    "ends in .geojson",
		"plan hall.yaml --free-threshold 0.9":         "from 0 to 0.49",
	} {
		mustRefuse(t, exitBadUsage, want, strings.Fields(line)...)
	}
}

func TestAPointsNameIsKeptOrItsLossIsSaid(t *testing.T) {
	inFolderWith(t, map[string]string{"legacy.geojson": strings.Replace(contentOf(t, sample(t, "field.geojson")), "west", "v\xe4st", 1)})
	plan, got := runCase(t, "plan legacy.geojson --tool-width 6")
	if plan.Robots[0].Name != "r1" || plan.Robots[1].Name != "east" || !strings.Contains(got.stderr, "save the file as UTF-8") || plan.Datum[0] != 60 {
		t.Errorf("the robots are %s and %s, and the user saw %q", plan.Robots[0].Name, plan.Robots[1].Name, got.stderr)
	}
}
