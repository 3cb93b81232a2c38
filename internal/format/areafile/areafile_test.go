package areafile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/earth"
)

// earthKML is a field of 6217 m² with a hole of 249 m², and a gate, laid out as Google Earth saves them.
const earthKML = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">
<Document><name>Farm</name><Style id="s"><PolyStyle><fill>0</fill></PolyStyle></Style>
<Folder><name>North</name>
<Placemark><name>Field</name><description><![CDATA[<b>Oats</b>]]></description>
	<LookAt><longitude>11</longitude><latitude>61</latitude></LookAt>
	<Polygon><tessellate>1</tessellate>
		<outerBoundaryIs><LinearRing><coordinates>
			10.0,60.0,0 10.001,60.0,0 10.001,60.001,0 10.0,60.001,0 10.0,60.0,0
		</coordinates></LinearRing></outerBoundaryIs>
		<innerBoundaryIs><LinearRing><coordinates>10.0004,60.0004,0 10.0006,60.0004,0 10.0006,60.0006,0 10.0004,60.0006,0</coordinates></LinearRing></innerBoundaryIs>
	</Polygon></Placemark>
<Placemark><name>Gate</name><Point><coordinates>10.0001,60.0001,0</coordinates></Point></Placemark>
</Folder></Document></kml>`

func zipped(t *testing.T, name, text string) string {
	t.Helper()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	file, err := w.Create(name)
	if err == nil {
		_, err = file.Write([]byte(text))
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return archive.String()
}

func loadInto(t *testing.T, frame Frame, name, text string) (*Drawing, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return frame.Load(path)
}

func TestKMLAsPeopleSaveIt(t *testing.T) {
	edited := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(earthKML) }
	for name, text := range map[string]string{
		"plain.kml":    earthKML,
		"packed.KMZ":   zipped(t, "doc.kml", earthKML),
		"named.json":   earthKML,
		"windows.kml":  "\ufeff" + edited("\n", "\r\n"),
		"latin1.kml":   edited("UTF-8", "ISO-8859-1", "Farm", "G\xe5rd"),
		"bare.kml":     edited("Farm", "Smith & Sons&nbsp;"),
		"spaced.kml":   edited(",60", ", 60", ",0 ", " ,0\n"),
		"flat.kml":     edited("60.001,0", "60.001"),
		"prefixed.kml": edited("<Polygon>", "<MultiGeometry><kml:Polygon>", "</Polygon>", "</kml:Polygon></MultiGeometry>"),
	} {
		got, err := loadInto(t, Frame{Unplaced: true}, name, text)
		if err != nil || math.Abs(planar.Area(got.Polygons)-5968) > 1 || len(got.Marks) != 1 || got.Marks[0].Name != "Gate" ||
			planar.Distance(got.Marks[0].At, orb.Point{5.58, 11.14}) > 0.01 || got.Warnings != nil {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestBadKML(t *testing.T) {
	edited := func(old, typed string) string { return strings.ReplaceAll(earthKML, old, typed) }
	for _, c := range [][3]string{
		{"f.kml", earthKML[:700], "cut short"},
		{"f.kml", edited("10.001,60.0,0", "10,001,60,0,0"), `line 10: point 2 is "10,001,60,0,0"`},
		{"f.kml", edited("10.001,60.0,0", "10°,60.0,0"), "point 2: the longitude must be a finite number"},
		{"f.kml", edited("innerB", "outerB"), "a Polygon has 2 outlines"},
		{"f.kml", edited(",60.", ",160."), "seem swapped"},
		{"f.kml", "<kml><NetworkLink><Link><href>map.kml</href></Link></NetworkLink></kml>", "only links"},
		{"f.kml", strings.Repeat("<a>", 300), "nested"},
		{"f.kmz", earthKML, "damaged"},
		{"f.kmz", zipped(t, "icon.png", "x"), "holds no .kml"},
		{"f.kmz", zipped(t, "doc.kml", strings.Repeat(" ", maxFile+1)), "limit of 16 MiB"},
	} {
		if _, err := loadInto(t, Frame{Unplaced: true}, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}

func square(x, y, side float64) string {
	return fmt.Sprintf(`{"type": "Polygon", "coordinates": [[[%v, %v], [%v, %[2]v], [%[3]v, %v], [%[1]v, %[4]v]]]}`, x, y, x+side, y+side)
}

func collection(system string, geometries ...string) string {
	return fmt.Sprintf(`{"type": "GeometryCollection", "crs": {"properties": {"name": %q}}, "geometries": [%s]}`, system, strings.Join(geometries, ","))
}

func TestUnitsAreWorkedOutOrAskedFor(t *testing.T) {
	const wgs84 = "urn:ogc:def:crs:OGC:1.3:CRS84"
	field, layer, placed := Frame{Unplaced: true}, Frame{}, Frame{Datum: &earth.Datum{Latitude: 60, Longitude: 10}}
	for _, c := range []struct {
		frame Frame
		text  string
		area  float64
		fault string
	}{
		{field, square(10, 60, 0.001), 6217, ""},
		{field, strings.ReplaceAll(square(179.9995, 60, 0.001), "180.0005", "-179.9995"), 6217, ""},
		{field, square(10, 60, 5), 25, ""},
		{field, collection(wgs84, square(10, 60, 5)), 25, ""},
		{field, collection("EPSG:32632", square(5e5, 6e6, 50)), 2500, ""},
		{field, collection("urn:ogc:def:crs:EPSG::3857", square(1e6, 8e6, 50)), 0, "Mercator"},
		{field, collection("urn:ogc:def:crs:EPSG::3418", square(1e6, 5e5, 50)), 0, "may be in feet"},
		{Frame{Unplaced: true, units: "metres"}, collection("EPSG:3418", square(1e6, 5e5, 50)), 2500, ""},
		{field, square(10, 60, 1), 0, "--units metres or --units degrees"},
		{Frame{Unplaced: true, units: "metres"}, square(10, 60, 1), 1, ""},
		{Frame{Unplaced: true, units: "degrees"}, square(500, 600, 1), 0, "is no longitude and latitude"},
		{field, square(37, -122, 0.001), 0, "write the longitude first, as in -122, 37"},
		{layer, square(1, 1, 0.5), 0.25, ""},
		{layer, square(10, 60, 0.001), 0, "--datum LAT,LON"},
		{placed, square(10, 60, 0.001), 6217, ""},
		{placed, square(1, 1, 0.5), 0.25, ""},
		{placed, square(60, 10, 0.001), 0, "seem swapped"},
		{placed, square(14, 60, 0.001), 0, "223 km from the map's origin"},
	} {
		got, err := loadInto(t, c.frame, "f.geojson", c.text)
		if c.fault != "" && (err == nil || !strings.Contains(err.Error(), c.fault)) ||
			c.fault == "" && (err != nil || math.Abs(planar.Area(got.Polygons)/c.area-1) > 1e-3) {
			t.Errorf("%s: got %+v, %v; want %v m² or %q", c.text, got, err, c.area, c.fault)
		}
	}
}

func TestRingsMayTouchButNotCross(t *testing.T) {
	for rings, want := range map[string]string{
		"[[0, 0], [4, 4], [4, 0], [0, 4]]":                                   "ring 1 crosses itself at (2.00, 2.00)",
		"[[0, 0], [4, 0], [4, 4], [2, 4], [2, -1], [0, -1]]":                 "ring 1 crosses itself at (2.00, 0.00)",
		"[[10, 60], [10.002, 60.002], [10.002, 60], [10, 60.002]]":           "crosses itself at (10.001000, 60.001000)",
		"[[0, 0], [4, 0], [4, 4], [0, 4]], [[3, 1], [5, 1], [5, 2], [3, 2]]": "rings 1 and 2 cross",
		"[[0, 0], [4, 0], [4, 0], [4, 4], [0, 4]], [[4, 1], [3, 1], [3, 2]]": "",
	} {
		_, err := loadInto(t, Frame{Unplaced: true}, "f.geojson", `{"type": "Polygon", "coordinates": [`+rings+`]}`)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", rings, err, want)
		}
	}
}

func TestAPolygonInsideAFieldIsAnObstacle(t *testing.T) {
	for second, want := range map[string]int{square(1, 1, 1): 0, square(2.5, 2.5, 1): 1, square(3, 3, 3): 0, polygon: 0} {
		got, err := loadInto(t, Frame{}, "f.geojson", collection("", polygon, second))
		if err != nil {
			t.Fatal(err)
		}
		if fence := got.Fence(); len(fence.Exclusions) != want || len(fence.Boundary) != 2-want || len(got.Warnings) != want {
			t.Errorf("%s: got %v, and %q", second, fence, got.Warnings)
		}
	}
}

func TestASmallPolygonOverAFieldsEdgeIsFloorWithAWarning(t *testing.T) {
	got, err := loadInto(t, Frame{}, "f.geojson", collection("", square(0, 0, 100), square(93, 40, 10)))
	if err != nil {
		t.Fatal(err)
	}
	if fence := got.Fence(); len(fence.Boundary) != 2 || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "polygon 2 lies partly") {
		t.Errorf("got %v, and %q", fence, got.Warnings)
	}
}

func TestAClosedLineIsAnOutlineOnlyWhereThereIsNoOther(t *testing.T) {
	const track = `{"type": "LineString", "coordinates": [[0, 0], [3, 0], [3, 3], [0, 0]]}`
	for text, want := range map[string][2]float64{track: {4.5, 0}, collection("", polygon, track): {15, 1}} {
		if got, err := loadInto(t, Frame{}, "f.geojson", text); err != nil || [2]float64{planar.Area(got.Polygons), float64(len(got.Warnings))} != want {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
}

func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		drawing, err := (&Frame{Unplaced: true}).parse("f", []byte(text))
		if err != nil {
			return
		}
		for _, polygon := range drawing.Polygons {
			if len(polygon) == 0 || !polygon[0].Closed() || polygon[0].Orientation() == orb.CW {
				t.Errorf("accepted %v", polygon)
			}
		}
		if fence := drawing.Fence(); len(fence.Boundary) == 0 {
			t.Errorf("%v has no boundary", drawing.Polygons)
		} else if grid, err := fence.Grid(10, 100_000); err == nil && len(grid.Data) > 100_000 {
			t.Errorf("the grid has %d pixels", len(grid.Data))
		}
	})
}

func FuzzGeoJSON(f *testing.F) {
	fuzz(f, feature, collection("EPSG:4326", square(10, 60, 0.001), `{"type": "Point", "coordinates": [10, 60]}`))
}

func FuzzKML(f *testing.F) {
	fuzz(f, earthKML, "<kml><LineString><coordinates>0,0 0.001,0 0,0.001 0,0</coordinates></LineString></kml>")
}
