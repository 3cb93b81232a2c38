package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestLocate(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	dir := filepath.Join(home, "maps")
	wanted := filepath.Join(dir, "Étage 1", "plan.pgm")
	err := errors.Join(os.MkdirAll(filepath.Dir(wanted), 0o755), os.WriteFile(wanted, nil, 0o644))
	if err != nil {
		t.Fatal(err)
	}
	file, _ := os.Stat(wanted)
	for _, name := range []string{
		"Étage 1/plan.pgm", `Étage 1\plan.pgm`, `.\étage 1\PLAN.PGM`, "E\u0301tage 1/plan.pgm",
		"../maps/Étage 1/plan.pgm", "~/maps/Étage 1/plan.pgm", wanted,
	} {
		path, found := Locate(dir, name)
		if info, err := os.Stat(path); !found || err != nil || !os.SameFile(info, file) {
			t.Errorf("%q: got %q, %v", name, path, found)
		}
	}
	if path, found := Locate(dir, `old\plan.pgm`); found || path != filepath.Join(dir, "old", "plan.pgm") {
		t.Errorf("a missing file gave %q, %v", path, found)
	}
}

func TestLocateDoesNotGuessBetweenTwo(t *testing.T) {
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(dir+"/Map.pgm", nil, 0o644), os.WriteFile(dir+"/MAP.pgm", nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	if files, _ := os.ReadDir(dir); len(files) == 1 {
		t.Skip("skipped: this file system ignores letter case")
	}
	if path, found := Locate(dir, "map.pgm"); found {
		t.Errorf("chose %s", path)
	}
}
