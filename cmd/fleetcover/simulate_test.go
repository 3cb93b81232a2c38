package main

import (
	"image/gif"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// simulateTo runs a simulation in the current folder and reads its tracks.
func simulateTo(t *testing.T, path string, args ...string) (outcome, *planfile.Plan) {
	t.Helper()
	got := mustSucceed(t, slices.Concat([]string{"simulate", "-o", path}, args)...)
	driven, err := readPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	return got, driven
}

func TestSimulateReportsAndFilmsAFailure(t *testing.T) {
	floor, fleet := sample(t, "office.yaml"), sample(t, "office-fleet.yaml")
	inFolderWith(t, nil)
	got, driven := simulateTo(t, "driven.json", floor, "--fleet", fleet, "--effort", "fast", "--fail", "r2@0.5", "--image", "run.gif")
	for _, want := range []string{"r2 fell silent", percent(driven.Summary.SweptFraction), tenths(driven.Robots[0].Length), "done"} {
		if !strings.Contains(got.stdout, want) || strings.Contains(got.stdout, "not done") {
			t.Errorf("the report lacks %q:\n%s", want, got.stdout)
		}
	}
	if failed, other := driven.Robots[1].Length, driven.Robots[0].Length; failed > 0.7*other {
		t.Errorf("the failed robot drove %g m and another %g m", failed, other)
	}
	if film, err := gif.DecodeAll(strings.NewReader(contentOf(t, "run.gif"))); err != nil || len(film.Image) < 40 {
		t.Errorf("the film is no good: %v", err)
	}
}

func TestSimulateOnAGridVisitsEveryCell(t *testing.T) {
	inFolderWith(t, map[string]string{"room.map": "type octile\nheight 4\nwidth 6\nmap\n......\n..@...\n..@...\n......\n"})
	if got, driven := simulateTo(t, "driven.json", "room.map", "--robot", "a=0.5,0.5", "--robot", "b=5.5,3.5"); driven.Summary.SweptFraction != 1 {
		t.Errorf("got %s", got.stdout)
	}
}

func TestSimulateDrivesAsTheNav2FileSays(t *testing.T) {
	inHall(t, map[string]string{"nav2.yaml": `
controller_server: {ros__parameters: {FollowPath: {plugin: "nav2_mppi_controller::MPPIController", vx_max: 0.2}}}
local_costmap: {local_costmap: {ros__parameters: {robot_radius: 0.3, resolution: 0.05}}}
`})
	got, driven := simulateTo(t, "driven.json", "hall.yaml", "--robot", "a=1,1", "--effort", "fast", "--nav2-params", "nav2.yaml")
	if r := driven.Robots[0]; r.Length < 5 || r.Length/r.Cost > 0.2 || driven.RobotRadius != 0.3 {
		t.Errorf("a robot of radius %g drove %g m in %g s", driven.RobotRadius, r.Length, r.Cost)
	}
	wantLines(t, got.stderr, `.*no model of "nav2_mppi_controller::MPPIController".*`)
	wantLines(t, got.stdout, `bumps +0 into walls and boxes`)
}

func TestSimulateRefusesBadInput(t *testing.T) {
	floor := sample(t, "office.yaml")
	mustRefuse(t, exitBadUsage, "say where the robots start", "simulate", floor)
	mustRefuse(t, exitBadInput, "speed must be from 0.001 to 1000", "simulate", floor, "--robot", "a=2,7", "--speed", "a=1e9")
	mustRefuse(t, exitBadUsage, "ends in .json", "simulate", floor, "--robot", "a=2,7", "--report", "run.txt")
	mustRefuse(t, exitBadUsage, "NAME@FRACTION", "simulate", floor, "--robot", "a=2,7", "--fail", "a@30")
	mustRefuse(t, exitBadUsage, "X0,Y0,X1,Y1@FRACTION", "simulate", floor, "--robot", "a=2,7", "--obstacle", "1,2@0.3")
	mustRefuse(t, exitBadInput, `no robot "b" to fail`, "simulate", floor, "--robot", "a=2,7", "--fail", "b@0.3")
	mustRefuse(t, exitBadUsage, "change them in that file", "simulate", floor, "--robot", "a=2,7", "--nav2-params", "nav2.yaml", "--lookahead", "1")
	mustRefuse(t, exitBadInput, "off the map", "simulate", floor, "--robot", "a=200,7")
	mustRefuse(t, exitBadInput, "ROS topic", "simulate", floor, "--robot", "a-1=2,7")
}

func TestSimulateAFailureInARealDepotCostsLittle(t *testing.T) {
	depot := shareddata.CaseNamed(t, "nav2_depot")
	inFolderWith(t, nil)
	simulateTo(t, "calm.json", depot.Args()...)
	simulateTo(t, "failed.json", append(depot.Args(), "--fail", "r2@0.3")...)
	calm, failed := shareddata.Judge(t, depot.Map, "calm.json"), shareddata.Judge(t, depot.Map, "failed.json", "--open")
	t.Logf("swept %.4f for %.3f times the distance", failed.Swept, failed.Total/calm.Total)
	if failed.Swept < 0.97 || failed.Total > 1.15*calm.Total || math.Abs(failed.Lengths[1]/calm.Lengths[1]-0.3) > 0.01 {
		t.Errorf("with the failure: %+v; without: %+v", failed, calm)
	}
}

func TestSimulateAMixedFleetFinishesTogether(t *testing.T) {
	depot := shareddata.CaseNamed(t, "nav2_depot")
	depot.Robots = depot.Robots[:3]
	inFolderWith(t, nil)
	_, driven := simulateTo(t, "driven.json", append(depot.Args(), "--speed", "r3=2")...)
	seconds := []float64{driven.Robots[0].Cost, driven.Robots[1].Cost, driven.Robots[2].Cost}
	t.Logf("the robots finish after %.1f s", seconds)
	if slices.Max(seconds) > 1.05*slices.Min(seconds) {
		t.Errorf("the robots finish after %.1f s", seconds)
	}
}
