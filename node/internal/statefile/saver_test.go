package statefile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
)

// taskQueue holds tasks until the test runs them.
type taskQueue struct {
	env.Host
	jobs []func()
}

func (q *taskQueue) Run(job func()) { q.jobs = append(q.jobs, job) }

func newSaver(t *testing.T) (*Saver, State, *envtest.Env) {
	t.Helper()
	e := envtest.New()
	e.Settings.StateFile = filepath.Join(t.TempDir(), "state.json")
	saver, state, err := Resume(e.Env)
	if err != nil {
		t.Fatal(err)
	}
	return saver, state, e
}

func TestEachKindOfChangeIsSavedWithinAPeriod(t *testing.T) {
	for name, change := range map[string]func(*State){
		"floor": func(s *State) { s.Account = sample().Account },
		"dock":  func(s *State) { s.Docks["a"] = orb.Point{1, 2} },
		"zone":  func(s *State) { s.Zone = sample().Zone },
		"pause": func(s *State) { s.Paused = true },
	} {
		saver, state, e := newSaver(t)
		e.Wait(savePeriod)
		if saver.Tick(state); mustOpen(t, e.Settings.StateFile).State != nil {
			t.Fatal("saved with no change")
		}
		change(&state)
		saver.Tick(state)
		if _, resumed, err := Resume(e.Env); err != nil || !same(resumed, state) {
			t.Errorf("%s: resumed %+v, %v", name, resumed, err)
		}
	}
}

func TestWritesAreOneAtATimeAndCloseSavesTheLast(t *testing.T) {
	saver, state, e := newSaver(t)
	tasks := &taskQueue{Host: e.Host}
	e.Host = tasks
	for i, wantWrites := range []int{0, 1, 1} {
		state.Docks["a"] = orb.Point{float64(i), 0}
		if saver.Tick(state); len(tasks.jobs) != wantWrites {
			t.Fatalf("%d writes after %d periods, want %d", len(tasks.jobs), i, wantWrites)
		}
		e.Wait(savePeriod)
	}
	tasks.jobs[0]()
	if got := mustOpen(t, e.Settings.StateFile).State.Docks["a"]; got[0] != 1 {
		t.Errorf("wrote the dock %v, not the one from when the write began", got)
	}
	if saver.Close(state); !same(*mustOpen(t, e.Settings.StateFile).State, state) {
		t.Error("Close did not save the last state")
	}
}

func TestAFailedWriteIsReportedAndTriedAgain(t *testing.T) {
	saver, _, e := newSaver(t)
	folder := filepath.Dir(e.Settings.StateFile)
	if err := os.Remove(folder); err != nil {
		t.Fatal(err)
	}
	e.Wait(savePeriod)
	saver.Tick(sample())
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	e.Wait(savePeriod)
	saver.Tick(sample())
	if saved := mustOpen(t, e.Settings.StateFile).State; len(e.Warnings) != 1 || saved == nil || !same(*saved, sample()) {
		t.Errorf("logged %q and saved %+v", e.Warnings, saved)
	}
}
