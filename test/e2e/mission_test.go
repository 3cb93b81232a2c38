//go:build cyclone && fastdds

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/msgs"
)

// twoRooms are joined by a south and a north corridor.
var twoRooms = newFloor(box{0, 0, 12, 7}, 0.05, box{5, 1.4, 7, 5.6})

var docks = map[string]point{"a": {1, 2.5}, "b": {1, 3.5}, "c": {1, 4.5}}

// These are the node's defaults.
const toolWidth, robotRadius = 0.5, 0.2

// A host is where a process runs: its environment, and a command that takes it there.
type host struct{ env, enter []string }

func (h host) startNode(t *testing.T, program string, parameters ...string) *process {
	t.Helper()
	words := slices.Concat(h.enter, []string{raceCheckedPrograms.path(t, program), "--ros-args"})
	for _, parameter := range parameters {
		words = append(words, "-p", parameter)
	}
	p := start(t, h.env, words[0], words[1:]...)
	p.name = program
	return p
}

// A job is the planner and the simulated fleet at work on twoRooms.
type job struct {
	t                      *testing.T
	plannerHost, fleetHost host
	monitor                *monitor
	fleet                  *process
	tracksPath             string
}

func newJob(t *testing.T, planner, fleet vendor) *job {
	domain := ownDomain()
	return &job{
		t:           t,
		plannerHost: host{env: []string{domain, planner.variable()}},
		fleetHost:   host{env: []string{domain, fleet.variable()}},
		tracksPath:  filepath.Join(t.TempDir(), "driven.json"),
	}
}

func (j *job) startFleet(parameters ...string) {
	text := []byte("robots:\n")
	for name, dock := range docks {
		text = fmt.Appendf(text, "  - {name: %s, start: [%g, %g, 0]}\n", name, dock[0], dock[1])
	}
	j.fleet = j.fleetHost.startNode(j.t, "fleetcover_sim", append([]string{
		"map:=" + twoRooms.save(j.t), "fleet:=" + writeFile(j.t, filepath.Join(j.t.TempDir(), "fleet.yaml"), text),
		"output:=" + j.tracksPath, "exit_when_done:=true", "time_scale:=6",
	}, parameters...)...)
}

func (j *job) startPlanner(parameters ...string) *process {
	if j.monitor == nil {
		j.monitor = j.plannerHost.startMonitor(j.t)
	}
	return j.plannerHost.startNode(j.t, "fleetcover_node", append([]string{
		"robots:=[a, b, c]", "pose_source:=pose", "follow_path:=true", "use_sim_time:=true", "effort:=fast", "section_length:=4",
		"silence_timeout:=15", // simulated seconds pass quickly, and a busy machine must not look like a lost robot
	}, parameters...)...)
}

// finish waits for the end of the job. It checks that the tracks driven sweep the floor, keep clear of its
// walls and end at the docks, but for those of the robots lost.
func (j *job) finish(planner *process, final floor, lost ...string) {
	t := j.t
	t.Helper()
	j.monitor.awaitState(planner, fleetStatus, "done")
	j.fleet.awaitExit()
	planner.interrupt()

	var driven struct {
		Robots []struct {
			Name string
			Path []point
		}
	}
	text, err := os.ReadFile(j.tracksPath)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &driven); err != nil || len(driven.Robots) != len(docks) {
		t.Fatalf("%s holds %d tracks (%v), want %d", j.tracksPath, len(driven.Robots), err, len(docks))
	}
	var tracks [][]point
	for _, robot := range driven.Robots {
		tracks = append(tracks, robot.Path)
		final.checkClearance(t, robot.Name, robot.Path, robotRadius)
		end := robot.Path[len(robot.Path)-1]
		if isHome, wantHome := distance(end, docks[robot.Name]) < 0.1, !slices.Contains(lost, robot.Name); isHome != wantHome {
			t.Errorf("%s ends at %.2f and its dock is at %v; want it home: %t", robot.Name, end, docks[robot.Name], wantHome)
		}
	}
	final.checkSwept(t, tracks, toolWidth, 0.96)
}

func TestLostRobot(t *testing.T) {
	t.Parallel()
	j := newJob(t, fastDDS, fastDDS)
	j.startFleet("fail:=b@0.3")
	planner := j.startPlanner()
	j.monitor.awaitLevel(planner, robotStatus("b"), msgs.DiagnosticStale)
	j.finish(planner, twoRooms, "b")
}

func TestBlockedCorridor(t *testing.T) {
	t.Parallel()
	j := newJob(t, cyclone, cyclone)
	// The box comes once the robots are moving, but before any can have reached it.
	crate := box{5.8, 0.2, 6.2, 1.4}
	j.startFleet(fmt.Sprintf("obstacle:=%g,%g,%g,%g@0.02", crate.left, crate.bottom, crate.right, crate.top))
	planner := j.startPlanner()
	j.monitor.awaitStatus(planner, fleetStatus, "a plan for a blocked path", func(s status) bool {
		return strings.Contains(s.Values["last_cause"], "block")
	})
	j.finish(planner, twoRooms.with(crate))
}

func TestPlannerKilledHalfway(t *testing.T) {
	t.Parallel()
	j := newJob(t, fastDDS, cyclone)
	statePath := filepath.Join(t.TempDir(), "job.state")
	j.startFleet("time_scale:=4")
	planner := j.startPlanner("state_file:=" + statePath)

	j.monitor.awaitSwept(planner, 0.5)
	// The save under way may be of an earlier moment; the one after it cannot be.
	for range 2 {
		before := modified(statePath)
		planner.until("the state to be saved", func() bool { return modified(statePath).After(before) })
	}
	planner.kill()
	plansBefore := len(j.monitor.plannedMetres())

	planner = j.startPlanner("state_file:=" + statePath)
	j.finish(planner, twoRooms)
	plans := j.monitor.plannedMetres()
	if len(plans) == plansBefore || plans[plansBefore] > 0.8*plans[0] {
		t.Errorf("the plans were %.0f m long; the restarted planner should plan only what was left", plans)
	}
}

func modified(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}
