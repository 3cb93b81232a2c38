package node_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/node"
)

func stateIn(path string) func(*node.Settings) {
	return func(s *node.Settings) { s.StateFile = path }
}

func TestARestartWithAChangedMapPlansOnlyWhatIsLeft(t *testing.T) {
	state := stateIn(filepath.Join(t.TempDir(), "job.json"))
	killed := startPair(t, state)
	whole := planar.Length(killed.path("a")) + planar.Length(killed.path("b"))
	killed.advance(whole/4, "a", "b")
	killed.wait(2 * time.Second)

	r := newRig(t, state, fleet("pose", "a", "b"))
	grown := hall(11, 4)
	grown.Origin.X--
	r.sendMap(grown)
	r.streamed = killed.streamed
	r.wait(time.Second)
	if before, after := killed.Report().SweptArea, r.Report().SweptArea; before < 15 || math.Abs(after-before) > 1e-6 {
		t.Errorf("the restart took the swept floor from %g to %g m²", before, after)
	}
	r.wantEnds("a", r.streamed["a"], orb.Point{1, 1})
	r.wantPlanned(box(-1, 0, 10, 4), "a", "b")
	if left := planar.Length(r.path("a")) + planar.Length(r.path("b")); left > 0.85*whole {
		t.Errorf("%.0f m are left of %.0f", left, whole)
	}
}

func TestZoneAndPauseSurviveARestart(t *testing.T) {
	state := stateIn(filepath.Join(t.TempDir(), "job.json"))
	first := startPair(t, state)
	first.send("~/zone", polygon("map", orb.Point{0, 0}, orb.Point{2, 0}, orb.Point{2, 4}, orb.Point{0, 4}))
	first.wait(tick)
	first.command("pause")
	first.Close(first.now)

	r := startPair(t, state, followPath)
	r.wait(time.Second)
	r.wantNumber("coverage", "sweepable_area", 8, 0.1)
	if len(r.goals) > 0 {
		t.Error("a paused fleet set off by itself")
	}
}

func TestADamagedStateFileIsReportedAndKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.json")
	if err := os.WriteFile(path, []byte(`{"format": 1, "sha`), 0o600); err != nil {
		t.Fatal(err)
	}
	r := startPair(t, stateIn(path))
	r.advance(5, "a")
	r.Close(r.now)
	r.wantLogged("cannot use the state file " + path)
	if content, err := os.ReadFile(path); err != nil || string(content) != `{"format": 1, "sha` {
		t.Errorf("the damaged file is now %q (%v)", content, err)
	}
	if again := startPair(t, stateIn(path)); again.Report().SweptArea != r.Report().SweptArea {
		t.Error("the work done since the damage was lost")
	}
}
