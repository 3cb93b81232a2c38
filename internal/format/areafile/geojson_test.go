package areafile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

const (
	rings   = `[[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]], [[1, 1], [1, 2], [2, 2], [2, 1], [1, 1]]]`
	polygon = `{"type": "Polygon", "coordinates": ` + rings + `}`
	feature = `{"type": "Feature", "properties": {"name": "caf` + "\xe9" + `"}, "geometry": ` + polygon + `}`
)

func load(t *testing.T, text string) (orb.MultiPolygon, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "zone.geojson")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	drawing, err := new(Frame).Load(path)
	if err != nil {
		return nil, err
	}
	return drawing.Polygons, nil
}

func TestEveryFormGivesTheSamePolygon(t *testing.T) {
	want := orb.MultiPolygon{{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}, {{1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}}}
	for _, text := range []string{
		polygon, feature, "\ufeff" + polygon + "\r\n", strings.ToUpper(polygon), strings.ReplaceAll(polygon, "4", `"4.0"`),
		`{"type": "Feature", "properties": {"type": "aisle", "Type": 2}, "geometry": ` + polygon + `}`,
		`{"type": "MultiPolygon", "coordinates": [` + rings + `]}`,
		`{"type": "GeometryCollection", "geometries": [` + polygon + `]}`,
		`{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": null}, ` + feature + `]}`,
		`{"type": "Polygon", "coordinates": [[[0, 0, 9], [0, 4, 9], [4, 4, 9], [4, 0, 9]], [[1, 1], [2, 1], [2, 2], [1, 2]]]}`,
	} {
		if got, err := load(t, text); err != nil || !got.Equal(want) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestFeaturesAddUp(t *testing.T) {
	got, err := load(t, `{"type": "FeatureCollection", "features": [`+feature+`, `+strings.ReplaceAll(feature, "4", "3")+`]}`)
	if err != nil || len(got) != 2 || planar.Area(got) != 15+8 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestBadZones(t *testing.T) {
	edited := func(old, typed string) string { return strings.Replace(polygon, old, typed, 1) }
	for text, want := range map[string]string{
		edited("Polygon", "Polgon"):                                       `did you mean "Polygon"?`,
		edited("coordinates", "coordinate"):                               `unknown key "coordinate"; did you mean "coordinates"?`,
		`{"type": "LineString", "coordinates": [[0, 0], [4, 0], [4, 4]]}`: "a LineString encloses no floor",
		edited("Polygon", "MultiPolygon"):                                 "polygon 1: ring 1: point 1: expected [x, y]",
		edited("[4, 0]", "[4]"):                                           "ring 1: point 2: expected [x, y]",
		edited("[4, 0]", "[4,5, 0]"):                                      "point 2",
		edited("[4, 0]", `[4, "NaN"]`):                                    "point 2: y must be a finite number",
		edited("[4, 0]", `[null, 0]`):                                     "point 2: x must be a finite number",
		edited("[4, 0]", "\n[4, 0,]"):                                     "line 2: not valid JSON",
		edited(rings, "[[[0, 0], [1, 1], [2, 2]]]"):                       "encloses no area",
		edited(rings, rings+",\n\"coordinates\": "+rings):                 `line 2: the key "coordinates" is given twice`,
		edited(rings, rings+`, "Coordinates": `+rings):                    `line 1: the key "coordinates" is given twice`,
		polygon + "\n" + polygon:                                          "line 2: not valid JSON",
		`{"type": "GeometryCollection", "geometries": [` + polygon + `, ` + edited(rings, "null") + `]}`: "feature 2: expected a list of rings",
		edited(rings, "[]"): "no outline",
		rings:               "expected a GeoJSON object",
		`{"type": "FeatureCollection", "features": []}`:         "no polygon",
		polygon + strings.Repeat(" ", maxFile):                  "limit of 16 MiB",
		strings.Repeat(`{"type":"Feature","geometry":`, 20_000): "not valid JSON",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.100s: got %v, want %s", text, err, want)
		}
	}
}
