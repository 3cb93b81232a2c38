package env_test

import (
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
)

func TestClockNeverRunsBackwards(t *testing.T) {
	for _, c := range []struct {
		name               string
		millis             []int64
		wantNow, wantJumps int
	}{
		{"the first reading gains nothing", []int64{5000}, 0, 0},
		{"jitter is not counted twice", []int64{0, 1000, 700, 1100}, 1100, 0},
		{"time goes on from a jump back", []int64{9000, 10000, 2000, 2500}, 1500, 1},
	} {
		var clock env.Clock
		jumps := 0
		for _, at := range c.millis {
			if clock.SetHostTime(time.UnixMilli(at)) {
				jumps++
			}
		}
		if int(clock.Now.Milliseconds()) != c.wantNow || jumps != c.wantJumps {
			t.Errorf("%s: %v with %d jumps, want %d ms with %d", c.name, clock.Now, jumps, c.wantNow, c.wantJumps)
		}
	}
}

func TestSimulatedTimeStandsStillWhileTheHostsRuns(t *testing.T) {
	var clock env.Clock
	clock.UseSimTime(true)
	clock.SetHostTime(time.Unix(100, 0))
	clock.SetHostTime(time.Unix(160, 0))
	if !clock.LacksSimTime() || clock.Now != 0 || clock.Steady() != time.Minute {
		t.Errorf("before /clock: now %v, steady %v, lacking %v", clock.Now, clock.Steady(), clock.LacksSimTime())
	}
	clock.SetSimTime(time.Unix(7, 0))
	clock.SetSimTime(time.Unix(9, 0))
	if clock.LacksSimTime() || clock.Now != 2*time.Second || clock.Stamp().Unix() != 9 {
		t.Errorf("after /clock: now %v, stamp %v, lacking %v", clock.Now, clock.Stamp(), clock.LacksSimTime())
	}
	if clock.SetHostTime(time.Unix(0, 0)) {
		t.Error("a jump of the host's clock counted as one of the robots'")
	}
}

func TestDebounceStartsAgainAfterABreak(t *testing.T) {
	var d env.Debounce
	for second, c := range []struct{ holds, want bool }{{true, false}, {true, false}, {true, true}, {false, false}, {true, false}, {true, false}, {true, true}} {
		if got := d.Lasted(c.holds, time.Duration(second)*time.Second, 2*time.Second); got != c.want {
			t.Errorf("at %d s: %v, want %v", second, got, c.want)
		}
	}
}

func TestThrottledDropsOnlyRecentRepeats(t *testing.T) {
	e := envtest.New()
	for i, c := range []struct {
		wait          time.Duration
		subject, text string
		wantLines     int
	}{
		{0, "map", "bad", 1},
		{9 * time.Second, "map", "bad", 1},
		{0, "zone", "bad", 2},
		{time.Second, "map", "bad", 3},
		{0, "map", "worse", 4},
	} {
		e.Wait(c.wait)
		if e.Throttled(env.Warn, c.subject, "%s", c.text); len(e.Warnings) != c.wantLines {
			t.Fatalf("after line %d the log is %q, want %d lines", i, e.Warnings, c.wantLines)
		}
	}
}

func TestSummary(t *testing.T) {
	for count, want := range map[int]string{0: "", 4: "a, b, c, d", 6: "a, b, c, d and 2 more"} {
		if got := env.Summary([]string{"a", "b", "c", "d", "e", "f"}[:count]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

type idleHost struct {
	env.Host
	job func()
}

func (h *idleHost) Run(job func()) { h.job = job }

func TestATaskIsDoneOnlyOnceItHasRun(t *testing.T) {
	var host idleHost
	task := env.Start(&env.Env{Host: &host}, func() int { return 7 })
	if task.Done() || (*env.Task[int])(nil).Done() {
		t.Fatal("done before any work")
	}
	go host.job()
	if task.Wait(); !task.Done() || task.Result != 7 {
		t.Errorf("done %v with %d, want 7", task.Done(), task.Result)
	}
}
