package roomfile

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
)

const square = `{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 4], [0, 4]]]}`

func collection(properties ...string) string {
	features := make([]string, len(properties))
	for i, text := range properties {
		features[i] = fmt.Sprintf(`{"type": "Feature", "properties": %s, "geometry": %s}`, text, square)
	}
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + `]}`
}

func load(t *testing.T, text string) ([]rooms.Room, []string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rooms.geojson")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(&areafile.Frame{}, path)
}

func TestWhatIsWrittenIsRead(t *testing.T) {
	at := func(x float64) orb.Polygon {
		return orb.Bound{Min: orb.Point{x, 0}, Max: orb.Point{x + 3, 3}}.ToPolygon()
	}
	want := []rooms.Room{
		{Name: `<b>"Küche" & {台所}\`, Outline: orb.MultiPolygon{at(0)}, Passes: 2, LaneAngle: new(0.0)},
		{Name: "hall", Outline: orb.MultiPolygon{at(4), at(8)}},
	}
	var text bytes.Buffer
	if err := Write(&text, want); err != nil {
		t.Fatal(err)
	}
	if got, warnings, err := load(t, text.String()); err != nil || len(warnings) > 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v, %v from\n%s", got, warnings, err, &text)
	}
}

func TestFilesAreReadAsPeopleEditThem(t *testing.T) {
	got, warnings, err := load(t, "\ufeff"+collection(`{"Name": " lab ", "PASSES": "2", "lane_angle": "90deg", "fill": "#f00"}`,
		`{"name": 101, "passes": null, "lane_angle": "auto"}`, `{"name": "lab", "passes": 2.0, "lane_angle": ""}`, `{"name": "store", "pases": 3}`))
	if err != nil || len(got) != 3 {
		t.Fatalf("got %v, %v", got, err)
	}
	if lab := got[0]; lab.Name != "lab" || len(lab.Outline) != 2 || lab.Passes != 2 || math.Abs(*lab.LaneAngle-math.Pi/2) > 1e-9 {
		t.Errorf("got %+v", lab)
	}
	if numbered := got[1]; numbered.Name != "101" || numbered.Passes != 0 || numbered.LaneAngle != nil {
		t.Errorf("got %+v", numbered)
	}
	if len(warnings) != 2 || !strings.Contains(warnings[0], "are one room") || !strings.Contains(warnings[1], `did you mean "passes"`) {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestFaultsNameTheRoomAndTheCure(t *testing.T) {
	for text, want := range map[string]string{
		square:                                                                 "must be a GeoJSON Feature",
		collection(`null`):                                                     "the room at (2.0, 2.0): it has no name",
		collection(`{"name": ["a"]}`):                                          "give it one text or number",
		collection(`{"name": "a", "name": "b"}`):                               "given twice",
		collection(`{"name": "a\nb"}`):                                         "one line of plain text",
		collection("{\"name\": \"K\xfcche\"}"):                                 "save the file as UTF-8",
		collection(`{"name": "a", "passes": 0}`):                               `room "a": passes must be`,
		collection(`{"name":"a", "passes": 1.5}`):                              `room "a": passes must be`,
		collection(`{"name": "a", "lane_angle": "north"}`):                     `room "a": lane_angle must be`,
		collection(`{"name": "a", "passes": 1}`, `{"name": "a", "passes": 2}`): "make them agree",
	} {
		if _, _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestSimplifyingMakesNoSidesCross(t *testing.T) {
	// Straightening the bottom side would take it through the hole.
	list := []rooms.Room{{Name: "a", Outline: orb.MultiPolygon{{
		{{0, 0}, {2, -0.07}, {4, 0}, {4, 2}, {4, 4}, {0, 4}, {0, 0}}, {{2, -0.04}, {1, 2}, {3, 2}, {2, -0.04}},
	}}}}
	Simplify(list, 0.05)
	var text bytes.Buffer
	if err := Write(&text, list); err != nil {
		t.Fatal(err)
	}
	if got, _, err := load(t, text.String()); err != nil || len(got[0].Outline[0][0]) != 6 {
		t.Errorf("got %v, %v", got, err)
	}
}
