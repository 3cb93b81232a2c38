package statefile

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const samplePath = "testdata/format1.json"

// sample is what the committed file holds.
func sample() State {
	state := State{Docks: map[string]orb.Point{"a": {-4, 3}}, Zone: orb.Ring{{-5, 2}, {5, 2}, {5, 4}, {-5, 2}}, Paused: true}
	state.Account.Sweep(&raster.Grid{Placement: placement, Data: make([]int8, 2000)}, orb.Point{-4, 3}, orb.Point{4, 3}, 0.45, false)
	return state
}

var placement = raster.Placement{Width: 100, Height: 20, Resolution: 0.1, Origin: raster.Pose{X: -5, Y: 2}}

func same(a, b State) bool {
	content := func(s State) []any {
		return []any{s.Docks, s.Zone, s.Paused, s.Account.Swept.On(placement), s.Account.Job.On(placement), s.Account.Promised.On(placement)}
	}
	return reflect.DeepEqual(content(a), content(b))
}

func mustOpen(t *testing.T, path string) *File {
	t.Helper()
	file, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestTheCommittedSampleLoads(t *testing.T) {
	if state, err := load(samplePath); err != nil || !same(*state, sample()) {
		t.Errorf("got %+v, %v", state, err)
	}
}

func TestSaveThenOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state.json")
	file := mustOpen(t, path)
	state := sample()
	state.Account.Job.AddSpan(placement, raster.Span{Y: 3, From: 5, To: 90})
	state.Account.Promised.AddSpan(placement, raster.Span{Y: 3, From: 7, To: 9})
	if err := file.Save(state); err != nil || file.State != nil {
		t.Fatalf("a new file held %v, and saving gave %v", file.State, err)
	}
	if again := mustOpen(t, path); !same(*again.State, state) || again.Damage != nil {
		t.Errorf("got %+v", again)
	}
}

func TestAFileThatCannotBeReadIsNeverWrittenTo(t *testing.T) {
	good, err := os.ReadFile(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{nil, "damaged"},
		{good[:len(good)/2], "damaged"},
		{[]byte(`{"image": "map.pgm"}`), "not a state file"},
		{bytes.Replace(good, []byte("[-4,3]"), []byte("[-4,8]"), 1), "checksum"},
		{bytes.Replace(good, []byte(`"format":1`), []byte(`"format":2`), 1), "format 2"},
	} {
		path := filepath.Join(t.TempDir(), "state.json")
		if err := os.WriteFile(path, c.content, 0o600); err != nil {
			t.Fatal(err)
		}
		file := mustOpen(t, path)
		if err := file.Save(sample()); err != nil || file.State != nil || !strings.Contains(strings.Join(file.Damage, ""), c.want) {
			t.Errorf("got %+v and %v, want %q", file, err, c.want)
		}
		if kept, err := os.ReadFile(path); err != nil || !bytes.Equal(kept, c.content) {
			t.Errorf("%s: the file was changed (%v)", c.want, err)
		}
		if mustOpen(t, path).State == nil || os.Remove(path) != nil || mustOpen(t, path).State == nil {
			t.Errorf("%s: the stand-in was not read, with or without the damaged file", c.want)
		}
	}
}

func TestAPlaceThatCannotBeWrittenIsRefusedAtOnce(t *testing.T) {
	for path, want := range map[string]string{t.TempDir(): "not a plain file", t.TempDir() + "/none/state.json": "no folder"} {
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
