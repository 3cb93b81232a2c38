package mapfile

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner"
)

const (
	plainYAML = "image: map.pgm\nresolution: 0.05\norigin: [-1.5, 2, 0.5]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
	plainPGM  = "P5\n3 2\n255\n\xfe\x00\xcd\xfe\xfe\x00"
)

// plainGrid is what plainYAML and plainPGM mean.
func plainGrid() *planner.Grid {
	return &planner.Grid{
		Width: 3, Height: 2, Resolution: 0.05, Origin: planner.Pose{X: -1.5, Y: 2, Yaw: 0.5},
		Data: []int8{0, 0, 100, 0, 100, -1},
	}
}

func writeFile(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustLoad(t *testing.T, path string, options Options) *Map {
	t.Helper()
	loaded, err := Load(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got error %v, want one line with %q", err, want)
	}
}

func TestSavedMapsLoadUnchanged(t *testing.T) {
	graded := plainGrid()
	graded.Data[0] = 42
	cells := &planner.Grid{Width: 3, Height: 2, Resolution: 1, Data: []int8{0, 100, 100, 0, 0, 100}}
	for name, grid := range map[string]*planner.Grid{"plain: é #1.yaml": plainGrid(), "graded.yml": graded, "cells.MAP": cells} {
		path := filepath.Join(t.TempDir(), name)
		if err := Save(path, grid); err != nil {
			t.Fatal(err)
		}
		if got := mustLoad(t, path, Options{}); !reflect.DeepEqual(got.Grid, grid) || got.Cells != (grid == cells) {
			t.Errorf("%s: got %+v, want %+v", name, got.Grid, grid)
		}
	}
}

func TestWrongKindsOfPath(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{
		dir:                                    "it is a folder",
		filepath.Join(dir, "none.yaml"):        "does not exist",
		writeFile(t, dir, "map.pgm", plainPGM): "name the map's .yaml file",
		writeFile(t, dir, "big.yaml", plainYAML+strings.Repeat("#", 1<<20)): "limit of 1 MiB",
	} {
		_, err := Load(path, Options{})
		wantError(t, err, want)
	}
	wantError(t, Save(filepath.Join(dir, "map.txt"), plainGrid()), "must end in .yaml or .map")
}
