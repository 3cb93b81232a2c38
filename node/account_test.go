package node_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

var seeds = flag.Int("seeds", 12, "how many missions the account is checked on")

// crew drives the streaming robots along their goals at 1 m/s, and tells the mission how those end.
type crew struct {
	*rig
	driving map[string]*drive
}

type drive struct {
	id  uint64
	way *polyline.Route
	at  float64
}

func newCrew(r *rig) *crew { return &crew{r, map[string]*drive{}} }

func (c *crew) step() {
	for _, goal := range c.goals {
		c.driving[goal.Robot] = &drive{id: goal.ID, way: polyline.NewRoute(lineOf(goal.Path))}
	}
	cancelled := c.cancelled
	c.goals, c.cancelled = nil, nil
	for _, name := range c.settings.Robots {
		d := c.driving[name]
		if _, alive := c.streamed[name]; d == nil || !alive {
			continue
		}
		if stopped := slices.ContainsFunc(cancelled, func(g node.Goal) bool { return g.ID == d.id }); stopped || d.at >= d.way.Length() {
			delete(c.driving, name)
			c.GoalEnded(c.now, d.id, map[bool]node.GoalOutcome{true: node.GoalCanceled}[stopped], "")
			continue
		}
		d.at += tick.Seconds()
		c.streamed[name] = d.way.At(d.at)
	}
	c.wait(tick)
}

func (c *crew) runUntil(reached func() bool) {
	c.Helper()
	for i := 0; !reached(); i++ {
		if c.step(); i > 10_000 {
			c.Fatalf("it never came to that; the log is %q", c.lines)
		}
	}
}

func (c *crew) finish() {
	c.Helper()
	for range 20 {
		c.step()
	}
	c.runUntil(func() bool { return c.value("coverage", "state") == "done" })
}

func (r *rig) remove(name string) {
	r.settings.Robots = slices.DeleteFunc(slices.Clone(r.settings.Robots), func(n string) bool { return n == name })
	if err := r.Configure(r.now, r.settings); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) wantEnd(outcome, words string) {
	r.Helper()
	status := r.latest["/diagnostics"].(*msgs.DiagnosticArray).Status[0]
	if got := r.value("coverage", "outcome"); got != outcome || outcome == "incomplete" && status.Level != msgs.DiagnosticWarn ||
		!strings.Contains(status.Message, words) {
		r.Errorf("the job is %s at level %d with %q, want %s with %q; the log is %q", got, status.Level, status.Message, outcome, words, r.lines)
	}
}

// suite is rooms of 3 x 3 m in a row, with a door of 0.9 m between each and the next.
func suite(shut ...bool) *planner.Grid {
	var walls []orb.Bound
	for i, isShut := range shut {
		x := 3 * float64(i+1)
		if walls = append(walls, box(x, 0, x+0.1, 1), box(x, 1.9, x+0.1, 3)); isShut {
			walls = append(walls, box(x, 1, x+0.1, 1.9))
		}
	}
	return hall(3*float64(len(shut)+1), 3, walls...)
}

func startSuite(t *testing.T, g *planner.Grid, changes ...func(*node.Settings)) *crew {
	r := newRig(t, append(changes, followPath)...)
	r.sendMap(g)
	for i, name := range r.settings.Robots {
		r.streamed[name] = orb.Point{0.5, 0.5 + float64(i)}
	}
	r.wait(2 * time.Second)
	return newCrew(r)
}

func TestTheRoomBehindADeadRobotIsSweptOnceThatIsTakenAway(t *testing.T) {
	c := startSuite(t, suite(false), fleet("pose", "a", "b"))
	inDoor := func(name string) bool { return math.Abs(c.streamed[name][0]-3.05) < 0.08 }
	c.runUntil(func() bool { return inDoor("a") || inDoor("b") })
	dead := map[bool]string{true: "a", false: "b"}[inDoor("a")]
	delete(c.streamed, dead)
	c.finish()
	c.wantEnd("incomplete", "m² cut off")
	c.remove(dead)
	c.finish()
	c.wantEnd("complete", "swept")
	c.wantNumber("coverage", "share_done", 1, 0.02)
}

func TestADoorThatOpensAgainLetsTheJobBeFinished(t *testing.T) {
	c := startSuite(t, suite(false), fleet("pose", "a"))
	c.sendMap(suite(true))
	c.finish()
	c.wantEnd("incomplete", "8.7 m² cut off")
	c.wantNumber("coverage", "share_done", 0.5, 0.02)
	c.sendMap(suite(false))
	c.finish()
	c.wantEnd("complete", "swept")
}

func TestAStrandedRobotGoesHomeWhenTheDoorOpens(t *testing.T) {
	c := startSuite(t, suite(false), fleet("pose", "a"))
	c.send("~/zone", polygon("map", orb.Point{3.5, 0}, orb.Point{6, 0}, orb.Point{6, 3}, orb.Point{3.5, 3}))
	c.runUntil(func() bool { return c.streamed["a"][0] > 4 })
	c.sendMap(suite(true))
	c.finish()
	c.wantEnd("complete", "a is away from its dock")
	c.sendMap(suite(false))
	c.finish()
	if state := c.value("coverage: a", "state"); state != "finished" || planar.Distance(c.streamed["a"], orb.Point{0.5, 0.5}) > 0.01 {
		t.Errorf("the robot is %s at %v", state, c.streamed["a"])
	}
}

func TestFloorThatIsCutOffStaysInTheJobAcrossARestart(t *testing.T) {
	path := t.TempDir() + "/state.json"
	keep := func(s *node.Settings) { s.StateFile = path }
	c := startSuite(t, suite(false), fleet("pose", "a"), keep)
	c.sendMap(suite(true))
	c.finish()
	c.Close(c.now)
	c = startSuite(t, suite(true), fleet("pose", "a"), keep)
	c.finish()
	c.wantEnd("incomplete", "8.7 m² cut off")
	c.command("reset")
	c.finish()
	c.wantEnd("complete", "swept")
}

func TestThePlanAndTheMissionAgreeOnAKeepoutThatIsOffsetFromTheMap(t *testing.T) {
	for gap := 3; gap <= 7; gap++ {
		r := newRig(t, fleet("pose", "a"), followPath)
		mask := &planner.Grid{Width: 1, Height: 32, Resolution: 0.1, Origin: planner.Pose{X: 3.03, Y: -0.07}, Data: slices.Repeat([]int8{100}, 32)}
		clear(mask.Data[12 : 12+gap])
		r.sendMap(hall(6, 3))
		r.send("keepout_filter_mask", gridmsg.FromGrid(inFrame("map"), mask))
		r.streamed["a"] = orb.Point{1, 1}
		r.wait(2 * time.Second)
		planned := r.Report().Plan.SweptFraction
		newCrew(r).finish()
		r.wantNumber("coverage", "share_done", planned, 0.01)
	}
}

func TestEveryRobotOfAnArrayNeedsASpeed(t *testing.T) {
	r := newRig(t, func(s *node.Settings) { s.Speeds = []float64{0.3, 0.3} })
	r.sendMap(hall(6, 4))
	r.sendPoses(orb.Point{1, 1}, orb.Point{3, 2}, orb.Point{5, 3})
	r.wait(time.Second)
	r.wantLogged("speeds has 2 values for 3 robots")
	r.wantCauses()
	r.settings.Speeds = []float64{0.3}
	if err := r.Configure(r.now, r.settings); err != nil {
		t.Fatal(err)
	}
	r.wait(time.Second)
	r.wantCauses("first")
	if r.settings.Speeds = []float64{0.3, 0.3}; r.Configure(r.now, r.settings) == nil {
		t.Error("too few speeds were taken for the fleet that is there")
	}
}

// tally counts the floor by brute force, with none of the mission's code.
type tally struct {
	grid       *planner.Grid
	job, swept map[int]bool
}

func (y *tally) near(p orb.Point, radius float64, visit func(index int)) {
	col, row := y.grid.ToPixel(p)
	for r := max(int(row)-6, 0); r < min(int(row)+7, y.grid.Height); r++ {
		for c := max(int(col)-6, 0); c < min(int(col)+7, y.grid.Width); c++ {
			if math.Hypot(float64(c)-col, float64(r)-row)*resolution <= radius+1e-9 {
				visit(r*y.grid.Width + c)
			}
		}
	}
}

// include floods the standable floor from the robots, and adds what a tool touches from there.
func (y *tally) include(places map[string]orb.Point) {
	var queue []int
	for _, p := range places {
		y.near(p, resolution, func(i int) { queue = append(queue, i) })
	}
	for seen := map[int]bool{}; len(queue) > 0; queue = queue[1:] {
		i, fits := queue[0], true
		if seen[i] {
			continue
		}
		seen[i] = true
		if y.near(centreOf(y.grid, i), 0.2, func(k int) { fits = fits && y.grid.Data[k] == 0 }); fits {
			y.near(centreOf(y.grid, i), 0.25, func(k int) { y.job[k] = y.job[k] || y.grid.Data[k] == 0 })
			queue = append(queue, i-1, i+1, i-y.grid.Width, i+y.grid.Width)
		}
	}
}

func (y *tally) sweep(from, to orb.Point) {
	y.near(to, 0.5, func(i int) {
		y.swept[i] = y.swept[i] || y.grid.Data[i] == 0 && planar.DistanceFromSegment(from, to, centreOf(y.grid, i)) <= 0.299
	})
}

func (y *tally) areas() (swept, job float64) {
	for i, inJob := range y.job {
		if inJob && y.grid.Data[i] == 0 {
			if job += resolution * resolution; y.swept[i] {
				swept += resolution * resolution
			}
		}
	}
	return swept, job
}

func TestTheAccountAgreesWithACountWhateverHappens(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 11))
			shut := []bool{false, random.IntN(3) == 0}
			c := startSuite(t, suite(shut...), fleet("pose", "a", "b", "c"), func(s *node.Settings) { s.Planner.Schedule = seed%4 == 3 })
			y := &tally{suite(shut...), map[int]bool{}, map[int]bool{}}
			places := maps.Clone(c.streamed)
			y.include(places)
			check := func() node.Report {
				report, missed := c.Report(), 0.0
				for _, piece := range report.Missed {
					missed += piece.Area
				}
				if swept, job := y.areas(); math.Abs(report.SweptArea-swept) > 0.025 || math.Abs(report.JobArea-job) > 1e-6 || math.Abs(report.SweptArea+missed-job) > 1e-6 {
					t.Fatalf("%.2f m² swept and %.2f missed of %.2f; the count is %.2f of %.2f; the log is %q", report.SweptArea, missed, report.JobArea, swept, job, c.lines)
				}
				return report
			}
			step := func() {
				c.step()
				for name, to := range c.streamed {
					if to != places[name] {
						y.sweep(places[name], to)
					}
					places[name] = to
				}
			}
			setDoors := func() {
				y.grid = suite(shut...)
				c.sendMap(y.grid)
				y.include(places)
			}
			settle := func() node.Report {
				for i := 0; i < 100 || c.value("coverage", "state") != "done"; i++ {
					if step(); i > 5000 {
						t.Fatalf("the job never ends; the log is %q", c.lines)
					}
				}
				return check()
			}
			for range 12 {
				for range 10 + random.IntN(30) {
					step()
				}
				check()
				door, name := random.IntN(2), c.settings.Robots[random.IntN(len(c.settings.Robots))]
				_, alive := c.streamed[name]
				doorway := box(2.5+3*float64(door), 0, 3.6+3*float64(door), 3)
				switch event := random.IntN(5); {
				case event < 3 && !slices.ContainsFunc(slices.Collect(maps.Values(places)), doorway.Contains):
					shut[door] = !shut[door]
					setDoors()
				case event >= 3 && alive && len(c.streamed) > 1:
					delete(c.streamed, name)
				case event >= 3 && !alive:
					c.remove(name)
					delete(places, name)
				}
			}
			report := settle()
			if left := report.JobArea - report.SweptArea; left > 1 {
				c.wantEnd("incomplete", report.Shortfall)
			}

			// With every cause gone, the rest gets swept.
			clear(shut)
			setDoors()
			for name := range places {
				if _, alive := c.streamed[name]; !alive {
					c.remove(name)
					delete(places, name)
				}
			}
			if report := settle(); report.SweptFraction < 0.97 {
				t.Errorf("%.3f is swept: %s; the log is %q", report.SweptFraction, report.Shortfall, c.lines)
			}
		})
	}
}

func TestAStrayPoseInASealedRoomAddsNothingToTheJob(t *testing.T) {
	c := startSuite(t, suite(true), fleet("pose", "a"))
	c.runUntil(func() bool { return c.Report().SweptArea > 3 })
	c.send("a/pose", &msgs.PoseStamped{Pose: msgs.NewPose(4.5, 1.5, 0)})
	c.Tick(c.now)
	c.finish()
	c.wantEnd("complete", "swept")
}

func TestFloorThatTheMapLosesIsSpokenOf(t *testing.T) {
	c := startSuite(t, suite(false), fleet("pose", "a"))
	c.sendMap(hall(3, 3))
	c.finish()
	c.wantLogged("are now unknown or off the map")
	c.wantLogged("that the map has lost")
}

func TestAFinishedJobStaysSoWhenItsRobotsAreSwitchedOff(t *testing.T) {
	c := startSuite(t, suite(false), fleet("pose", "a", "b"))
	c.finish()
	clear(c.streamed)
	c.wait(10 * time.Second)
	c.remove("b")
	if c.wait(10 * time.Second); !c.Report().Done {
		t.Errorf("the log is %q", c.lines)
	}
}

func TestFloorThatAPlanCoversIsNotCalledAScrap(t *testing.T) {
	if shortfall := startPair(t).Report().Shortfall; !strings.HasPrefix(shortfall, "40.0 m² not driven over") {
		t.Errorf("the floor left is %q", shortfall)
	}
}

func TestFloorLeftBehindADoorThatShutIsFetchedWhenItOpens(t *testing.T) {
	r := newRig(t, fleet("pose", "a"))
	r.sendMap(suite(false))
	r.streamed["a"] = orb.Point{0.5, 0.5}
	r.wait(time.Second)
	// The robot was really given a path that leaves the far room out, so the door blocks nothing.
	r.AssumePlan(r.now, &msgs.Plan{Header: inFrame("map"), Assignments: []msgs.Assignment{{Name: "a", Path: []msgs.Point{{X: 0.5, Y: 0.5}, {X: 2, Y: 0.5}, {X: 0.5, Y: 0.6}}}}})
	r.drive(map[string]orb.LineString{"a": {{0.5, 0.5}, {2, 0.5}}})
	r.sendMap(suite(true))
	r.settings.MissedPasses = 0
	if err := r.Configure(r.now, r.settings); err != nil {
		t.Fatal(err)
	}
	r.drive(map[string]orb.LineString{"a": {{2, 0.5}, {0.5, 0.6}}})
	r.wait(2 * time.Second)
	r.wantEnd("incomplete", "cut off")
	r.sendMap(suite(false))
	r.wait(time.Second)
	r.wantCauses("first", "new floor")
	r.wantPlanned(box(3.1, 0, 6, 3), "a")
}
