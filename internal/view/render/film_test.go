package render

import (
	"image"
	"image/draw"
	"image/gif"
	"os"
	"path/filepath"
	"testing"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

func TestAFilmPlaysBackToItsLastScene(t *testing.T) {
	var film Film
	path := filepath.Join(t.TempDir(), "run.gif")
	if film.Save(path) == nil {
		t.Error("an empty film was saved")
	}
	scene := sampleScene()
	for _, x := range []float64{1, 2, 2} {
		scene.Bodies = []Body{{Pose: planner.Pose{X: x, Y: 3}}}
		film.Add(scene)
	}
	film.Add(Scene{Map: mapgen.Random(5, 20, 0.2, 1)}) // a map of another shape
	film.Add(scene)
	if err := film.Save(path); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	played, err := gif.DecodeAll(file)
	if err != nil || len(played.Image) != 5 {
		t.Fatal(err)
	}
	if moved, still := played.Image[1].Rect, played.Image[2].Rect; moved.Dx() > 200 || still.Dx() != 1 {
		t.Errorf("small changes took %v and %v", moved, still)
	}
	screen, want := image.NewRGBA(played.Image[0].Rect), newPicture(scene, filmSide).rasterise(1)
	for _, frame := range played.Image {
		draw.Draw(screen, frame.Rect, frame, frame.Rect.Min, draw.Over)
	}
	for y := range want.Rect.Dy() {
		for x := range want.Rect.Dx() {
			if difference(screen.At(x, y), want.At(x, y)) > 32 {
				t.Fatalf("(%d, %d) is %v, want %v", x, y, screen.At(x, y), want.At(x, y))
			}
		}
	}
}

func BenchmarkFilmFrame(b *testing.B) {
	var film Film
	scene := sampleScene()
	for i := 0; b.Loop(); i++ {
		scene.Bodies = []Body{{Pose: planner.Pose{X: float64(i % 5), Y: 3}}}
		film.Add(scene)
	}
}
