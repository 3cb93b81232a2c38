package job

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

// show puts a robot at the west end of a 6 x 2 m hall, which may be shut at x = 3.
func show(t *testing.T, j *Job, shut bool, obstacles ...world.Disc) {
	t.Helper()
	g, places := envtest.Hall(6, 2), []orb.Point{{1, 1}}
	for y := 0; shut && y < g.Height; y++ {
		g.Data[y*g.Width+30] = floor.Occupied
	}
	if err := j.world.ReceiveMap(gridmsg.FromGrid(msgs.Header{}, g)); err != nil {
		t.Fatal(err)
	}
	j.world.Refresh(world.Scene{Fleet: places, Working: places, Obstacles: obstacles})
}

// planned has a plan that promises the whole hall.
func planned(t *testing.T, underway bool) (*Job, *envtest.Env) {
	t.Helper()
	e := envtest.New()
	j := New(e.Env, world.New(e.Env))
	show(t, j, false)
	j.Adopt(j.world.View.Mapped.Placement, j.world.View.Mapped.Sweepable, underway)
	return j, e
}

func sweepTo(j *Job, x float64) {
	for y := 0.0; y <= 2; y += 0.25 {
		j.Sweep(orb.Point{0, y}, orb.Point{x, y})
	}
}

func TestTheVerdict(t *testing.T) {
	for _, c := range []struct {
		name      string
		sweptTo   float64
		shut      bool
		obstacles []world.Disc
		want      state.Job
		wantWords string
	}{
		{name: "all swept", sweptTo: 6, want: state.Complete, wantWords: "(100.0 %)"},
		{name: "half swept", sweptTo: 3, want: state.Incomplete, wantWords: floor.NotDriven},
		{name: "a door shuts", sweptTo: 3, shut: true, want: state.Incomplete, wantWords: floor.CutOff},
		{name: "a door shuts on swept floor", sweptTo: 6, shut: true, want: state.Complete, wantWords: "(100.0 %)"},
		{name: "an obstacle at the end", sweptTo: 4.7, obstacles: []world.Disc{{Centre: orb.Point{6, 1}, Radius: 1.2}}, want: state.Incomplete, wantWords: floor.Blocked},
	} {
		j, e := planned(t, true)
		sweepTo(j, c.sweptTo)
		show(t, j, c.shut, c.obstacles...)
		j.Update(true)
		j.End()
		j.End()
		wantWarnings := map[state.Job]int{state.Incomplete: 1}[c.want]
		if j.State != c.want || !strings.Contains(j.Verdict, c.wantWords) || len(e.Warnings) != wantWarnings {
			t.Errorf("%s: %s, %q, warnings %q; want %s with %q", c.name, j.State, j.Verdict, e.Warnings, c.want, c.wantWords)
		}
	}
}

func TestFloorStaysInTheJobOnlyOnceWorkHasBegun(t *testing.T) {
	for _, c := range []struct {
		name            string
		underway, reset bool
		wantArea        float64
	}{{"still trying maps", false, false, 6}, {"under way", true, false, 11.8}, {"after a reset", true, true, 6}} {
		j, _ := planned(t, c.underway)
		if show(t, j, true); c.reset {
			j.Reset()
		}
		j.Update(c.underway)
		if _, all := j.Areas(); math.Abs(all-c.wantArea) > 0.3 {
			t.Errorf("%s: the job is %.2f m², want about %.1f", c.name, all, c.wantArea)
		}
	}
}

func TestAnEndedJobIsJudgedAgainWhenMoreIsSwept(t *testing.T) {
	j, _ := planned(t, true)
	j.End()
	before := j.State
	sweepTo(j, 6)
	j.End()
	j.env.SetHostTime(j.env.Stamp().Add(6 * time.Second))
	if j.End(); before != state.Incomplete || j.State != state.Complete {
		t.Errorf("went from %s to %s", before, j.State)
	}
}
