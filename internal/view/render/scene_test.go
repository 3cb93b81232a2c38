package render

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/planner"
)

// sampleScene is a 10 x 6 m floor amid unknown space, with a wall at x = 5, and a robot on each side.
func sampleScene() Scene {
	grid := &planner.Grid{Width: 40, Height: 30, Resolution: 1, Origin: planner.Pose{X: -20, Y: -10}}
	grid.Data = slices.Repeat([]int8{-1}, 40*30)
	for row := 10; row < 16; row++ {
		copy(grid.Data[row*40+20:], []int8{0, 0, 0, 0, 0, 100, 0, 0, 0, 0})
	}
	rectangle := func(x, y, width, height float64) orb.Ring { return box(x, y, width, height).ToRing() }
	return Scene{
		Title: "hall", Map: grid, Options: planner.DefaultOptions(),
		Plan: &planner.Result{
			Assignments: []planner.Assignment{
				{
					Name: "amy", Start: planner.Pose{X: 1, Y: 1}, Path: orb.LineString{{1, 1}, {1, 5}, {1, 1}},
					Region: orb.MultiPolygon{{rectangle(0, 0, 5, 6), rectangle(3, 3, 1, 1)}},
				},
				{Name: "bo", Start: planner.Pose{X: 7, Y: 1}, Path: orb.LineString{{7, 1}, {9, 1}}, Region: orb.MultiPolygon{{rectangle(6, 0, 4, 4)}}},
			},
			Missed: []planner.MissedArea{{Outline: orb.Polygon{rectangle(6, 5, 4, 1)}, Reason: planner.MissNotWorthDetour}},
		},
	}
}

// wantColours draws a scene and checks its colours at points of the world.
func wantColours(t *testing.T, scene Scene, want map[orb.Point]colour) {
	t.Helper()
	page := newPicture(scene, 600)
	pixels := page.rasterise(1.5)
	for at, paint := range want {
		p := page.view.toPage(at)
		if got := pixels.At(int(p[0]*1.5), int(p[1]*1.5)); difference(got, paint) > 3 {
			t.Errorf("%v is %v, want %v", at, got, paint)
		}
	}
}

func difference(a, b color.Color) float64 {
	r1, g1, b1, _ := a.RGBA()
	r2, g2, b2, _ := b.RGBA()
	gap := func(x, y uint32) float64 { return math.Abs(float64(x)-float64(y)) / 257 }
	return max(gap(r1, r2), gap(g1, g2), gap(b1, b2))
}

func TestEverythingIsDrawnInItsPlace(t *testing.T) {
	wantColours(t, sampleScene(), map[orb.Point]colour{
		{5.5, 3}: wall, {-0.3, 3}: unexplored, {8, 4.5}: paper, {8, 5.5}: missReasons[0].colour,
		{1, 4}: palette.Robot(0), {8.7, 1}: palette.Robot(1), {0.85, 1}: palette.Robot(0),
		{2, 4}: mix(paper, palette.Robot(0), 0.22), {8, 3}: mix(paper, palette.Robot(1), 0.22),
		{3.5, 3.5}: paper, // a hole, though wound like its outline
	})
}

func TestATurnedMapIsDrawnInTheWorldsFrame(t *testing.T) {
	grid := &planner.Grid{Width: 3, Height: 2, Resolution: 1, Origin: planner.Pose{X: 10, Y: 5, Yaw: math.Pi / 2}, Data: []int8{0, 0, 100, 0, 0, 0}}
	wantColours(t, Scene{Map: grid}, map[orb.Point]colour{{9.5, 7.5}: wall, {8.5, 7.5}: paper, {9.5, 5.5}: paper})
}

func TestARunShowsTheSweptFloorAndKeepsEachRobotsColour(t *testing.T) {
	scene := sampleScene()
	scene.Swept = make([]bool, len(scene.Map.Data))
	scene.Swept[14*40+22] = true
	scene.Plan.Assignments = scene.Plan.Assignments[1:]
	scene.Bodies = []Body{{Name: "amy", Pose: planner.Pose{X: 3, Y: 1}, Failed: true}, {Name: "bo", Pose: planner.Pose{X: 8, Y: 3}}}
	scene.Tracks = []orb.LineString{{{1, 1}, {3, 1}}}
	wantColours(t, scene, map[orb.Point]colour{
		{2.5, 4.5}: sweptFloor, {9.5, 3.5}: paper, {2, 1}: palette.Robot(0), {2.85, 1}: failed, {7.85, 3}: palette.Robot(1),
		{8, 1}: mix(paper, palette.Robot(1), 0.35),
	})
}

func TestLayersAreDrawnByWorldPosition(t *testing.T) {
	layer := func(x float64) *planner.Grid {
		return &planner.Grid{Width: 2, Height: 1, Resolution: 2, Origin: planner.Pose{X: x}, Data: []int8{100, 0}}
	}
	page := newPicture(Scene{Map: sampleScene().Map, Keepout: layer(0), Terrain: layer(6)}, 600)
	pixels := page.rasterise(1)
	for at, marked := range map[orb.Point]bool{{1, 1}: true, {3, 1}: false, {1, 3}: false, {7, 1}: true, {9, 1}: false} {
		if p := page.view.toPage(at); (difference(pixels.At(int(p[0]), int(p[1])), paper) > 0) != marked {
			t.Errorf("%v: want marked = %v", at, marked)
		}
	}
}

func TestThePictureIsCroppedToTheKnownFloor(t *testing.T) {
	if got, want := crop(sampleScene()), box(-0.5, -0.5, 11, 7); !got.Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// svgTexts parses the drawing, and returns its elements' names and its text.
func svgTexts(t *testing.T, scene Scene) (elements, texts []string) {
	t.Helper()
	var file bytes.Buffer
	if err := WriteSVG(&file, scene); err != nil {
		t.Fatal(err)
	}
	for decoder := xml.NewDecoder(&file); ; {
		switch token, err := decoder.Token(); token := token.(type) {
		case xml.StartElement:
			elements = append(elements, token.Name.Local)
		case xml.CharData:
			texts = append(texts, string(token))
		case nil:
			if !errors.Is(err, io.EOF) {
				t.Fatal(err)
			}
			return elements, texts
		}
	}
}

func TestSVGKeepsNamesAsText(t *testing.T) {
	scene := sampleScene()
	scene.Title, scene.Plan.Assignments[0].Name = "</title><a>\x00", `<b>&"'`
	elements, texts := svgTexts(t, scene)
	slices.Sort(elements)
	if got := slices.Compact(elements); !slices.Equal(got, []string{"image", "path", "svg", "text", "title"}) {
		t.Errorf("elements: %v", got)
	}
	for _, want := range []string{`<b>&"'`, "bo", "1 m", "missed: not worth a detour"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestTheLegendHoldsALargeFleetWithoutOverlap(t *testing.T) {
	scene := sampleScene()
	scene.Plan.Assignments = nil
	colours := map[colour]bool{}
	for i := range 130 {
		scene.Plan.Assignments = append(scene.Plan.Assignments, planner.Assignment{Name: fmt.Sprint(i, strings.Repeat("w", i%40))})
		colours[palette.Robot(i)] = true
	}
	page := newPicture(scene, stillSide)
	var taken []orb.Bound
	for _, e := range page.legend.entries {
		area := box(e.at[0], e.at[1], e.width()-entryGap, swatchSide)
		if slices.ContainsFunc(taken, area.Intersects) || area.Max[0] > page.width || area.Max[1] > page.height {
			t.Errorf("%q at %v overlaps another or the page's edge", e.label, area)
		}
		taken = append(taken, area)
	}
	if len(colours) != 130 || page.legend.entries[mostListed].figure != "and 10 more" {
		t.Errorf("%d colours, and the list ends with %+v", len(colours), page.legend.entries[mostListed])
	}
}

func TestOddMapsStillDraw(t *testing.T) {
	for _, grid := range []*planner.Grid{
		{Width: 1, Height: 1, Resolution: 1e-6, Origin: planner.Pose{X: 1e9, Y: -1e9}, Data: []int8{0}},
		{Width: 5000, Height: 1, Resolution: 1, Data: make([]int8, 5000)},
		{Width: 1, Height: 2, Resolution: 1e6, Data: []int8{-1, 100}},
	} {
		scene := sampleScene()
		scene.Map, scene.Zone = grid, orb.MultiPolygon{box(-1e9, 0.5, 2e9, 1e9).ToPolygon()}
		if size := newPicture(scene, 200).rasterise(1).Rect; !size.In(image.Rect(0, 0, narrowestPage, 500)) {
			t.Errorf("%d x %d is drawn at %v", grid.Width, grid.Height, size)
		}
	}
}

func TestSaveRefusesOtherFormats(t *testing.T) {
	if err := Save(filepath.Join(t.TempDir(), "plan.jpg"), sampleScene()); err == nil {
		t.Error("a JPEG was promised")
	}
}
