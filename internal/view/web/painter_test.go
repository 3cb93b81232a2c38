package web

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// viewer keeps a scene's parts as the page does.
type viewer struct {
	seen  uint64
	parts map[string][]json.RawMessage
	bytes int
}

func (v *viewer) catchUp(t *testing.T, scene *Scene) {
	t.Helper()
	news, _ := scene.since(v.seen)
	if v.parts == nil {
		v.parts = map[string][]json.RawMessage{}
	}
	for _, p := range news {
		var line struct {
			Part string
			Adds bool
			Data json.RawMessage
		}
		if err := json.Unmarshal(p.line, &line); err != nil {
			t.Fatal(err)
		}
		if v.seen, v.bytes = p.version, v.bytes+len(p.line); !line.Adds {
			v.parts[line.Part] = nil
		}
		v.parts[line.Part] = append(v.parts[line.Part], line.Data)
	}
}

func piecesOf[T any](t *testing.T, v *viewer, part string) []T {
	t.Helper()
	pieces := make([]T, len(v.parts[part]))
	for i, data := range v.parts[part] {
		if err := json.Unmarshal(data, &pieces[i]); err != nil {
			t.Fatal(err)
		}
	}
	return pieces
}

func (v *viewer) sweepers(t *testing.T) []int {
	pieces := piecesOf[struct {
		Width, Height int
		Runs          []int
	}](t, v, partSwept)
	pixels := make([]int, pieces[0].Width*pieces[0].Height)
	for _, piece := range pieces {
		at := 0
		for run := range slices.Chunk(piece.Runs, 3) {
			at += run[0]
			at += copy(pixels[at:], slices.Repeat(run[2:], run[1]))
		}
	}
	return pixels
}

func blank(width, height int) *planner.Grid {
	return &planner.Grid{Width: width, Height: height, Resolution: 0.1, Data: make([]int8, width*height)}
}

func sightOf(covered *planner.Grid, poses ...*planner.Pose) Sight {
	own := *covered
	own.Data = slices.Clone(own.Data)
	return Sight{Glance: node.Glance{Options: planner.DefaultOptions(), Poses: poses}, covered: gridmsg.FromGrid(msgs.Header{}, &own)}
}

func TestEarlyLateAndSlowViewersSeeTheSameSweptFloor(t *testing.T) {
	random, scene := rand.New(rand.NewPCG(1, 2)), NewScene()
	painter, covered := NewPainter(scene, Layers{}), blank(200, 150)
	var early, slow viewer
	for round := range 60 {
		if round == 40 {
			covered = blank(180, 190)
		}
		for range 6000 {
			covered.Data[random.IntN(len(covered.Data))] = []int8{-1, 0, 100, 100}[random.IntN(4)]
		}
		painter.Paint(sightOf(covered))
		viewers := []*viewer{&early, {}}
		if round%7 == 0 {
			viewers = append(viewers, &slow)
		}
		for i, v := range viewers {
			if i == 1 && round%10 != 9 {
				continue
			}
			v.catchUp(t, scene)
			if !slices.EqualFunc(v.sweepers(t), covered.Data, func(by int, value int8) bool { return (by != unswept) == (value == 100) }) {
				t.Fatalf("viewer %d is wrong in round %d", i, round)
			}
		}
	}
}

func TestSweptFloorHasItsRobotsColourAndKeepsItWhenTheMapGrows(t *testing.T) {
	scene, covered := NewScene(), blank(100, 1)
	painter := NewPainter(scene, Layers{})
	painter.Paint(sightOf(covered, &planner.Pose{X: 1}, &planner.Pose{X: 5}))
	covered.Data[15], covered.Data[55], covered.Data[95] = 100, 100, 100
	painter.Paint(sightOf(covered, &planner.Pose{X: 2}, &planner.Pose{X: 6}))
	grown := blank(110, 1)
	grown.Origin.X = -1
	copy(grown.Data[10:], covered.Data)
	painter.Paint(sightOf(grown, nil, nil))
	var v viewer
	v.catchUp(t, scene)
	if got := v.sweepers(t); got[25] != byFirstRobot || got[65] != byFirstRobot+1 || got[105] != byNobody {
		t.Errorf("got %v", got)
	}
}

func TestAMapThatIsSentAgainCostsNothing(t *testing.T) {
	scene := NewScene()
	painter := NewPainter(scene, Layers{})
	var v viewer
	paint := func(grid *planner.Grid) (bytes int) {
		painter.Paint(Sight{Glance: node.Glance{Map: grid, Options: planner.DefaultOptions()}})
		v.bytes = 0
		v.catchUp(t, scene)
		return v.bytes
	}
	changed := blank(50, 50)
	changed.Data[7] = 100
	if first, again, other := paint(blank(50, 50)), paint(blank(50, 50)), paint(changed); first == 0 || again != 0 || other == 0 {
		t.Errorf("got %d, %d and %d bytes", first, again, other)
	}
}

func TestTheLogKeepsItsLastLinesInOrder(t *testing.T) {
	scene := NewScene()
	painter := NewPainter(scene, Layers{})
	var lookout Lookout
	var v viewer
	for _, burst := range []int{1, 3, 150, 150, 150, 1000, 2} {
		for range burst {
			lookout.Log(0, 20, fmt.Sprint(lookout.sight.logged))
		}
		painter.Paint(lookout.sight)
		v.catchUp(t, scene)
		lines, all := slices.Concat(piecesOf[[]logLine](t, &v, partLog)...), lookout.sight.logged
		for i, line := range lines {
			if line.Text != fmt.Sprint(all-len(lines)+i) || len(lines) < min(all, mostLines) || len(lines) > 2*mostLines {
				t.Fatalf("of %d lines, %d are shown, with %q at %d", all, len(lines), line.Text, i)
			}
		}
	}
}

func TestAHugeMapIsShrunkWithoutLosingAWall(t *testing.T) {
	grid := gridmsg.Raster(blank(20_000, 3))
	grid.Data[2*20_000+19_999] = groundWall
	small := shrunk(grid)
	wall := raster.PixelAt(small.ToPixels(grid.ToWorld()(raster.Pixel{X: 19_999, Y: 2}.Centre())))
	if small.Width > 8192 || small.At(wall) != groundWall {
		t.Errorf("got %v, with %d at the wall", small.Placement, small.At(wall))
	}
}
