package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
)

const longBody = "[[0.425, 0.32], [0.425, -0.32], [-0.425, -0.32], [-0.425, 0.32]]"

func planLongBody(t *testing.T, flags ...string) (plan planfile.Plan, area float64, said string) {
	t.Helper()
	got := mustSucceed(t, append([]string{"plan", testdata(t, "long-body/map.yaml"), "--robot", "a=1,2", "--tool-width", "0.64", "-o", "plan.json"}, flags...)...)
	if err := json.Unmarshal([]byte(contentOf(t, "plan.json")), &plan); err != nil {
		t.Fatal(err)
	}
	const free = 31.69
	return plan, free * plan.Summary.FloorFraction / plan.Summary.SweptFraction, got.stderr
}

func TestALongBodyGetsThroughADoorThatItsCircleCannot(t *testing.T) {
	inFolderWith(t, map[string]string{"nav2.yaml": `
controller_server: {ros__parameters: {controller_frequency: 20.0}}
local_costmap: {local_costmap: {ros__parameters: {footprint: "` + longBody + `", resolution: 0.025}}}
`})
	if plan, area, _ := planLongBody(t, "--robot-radius", "0.53"); area > 14 || plan.Settings["footprint"] != nil {
		t.Errorf("a disc can sweep %.1f m², with the settings %v", area, plan.Settings)
	}
	plan, area, _ := planLongBody(t, "--footprint", longBody)
	if math.Abs(area-31.5) > 0.1 || plan.Summary.SweptFraction < 0.93 || plan.RobotRadius != 0.32 || plan.Robots[0].Reverse != nil {
		t.Errorf("the footprint sweeps %.3f of %.1f m², with a radius of %g", plan.Summary.SweptFraction, area, plan.RobotRadius)
	}
	if plan, _, _ := planLongBody(t, "--footprint", longBody, "--reverse"); plan.Summary.SweptFraction < 0.94 || plan.Robots[0].Reverse == nil {
		t.Errorf("reversing on %v, it sweeps %.3f", plan.Robots[0].Reverse, plan.Summary.SweptFraction)
	}
	if plan, _, said := planLongBody(t, "--nav2-params", "nav2.yaml"); plan.Summary.FloorFraction < 0.8 || !strings.Contains(said, "the footprint [[") {
		t.Errorf("with Nav2's footprint it sweeps %.3f of the floor, and says %q", plan.Summary.FloorFraction, said)
	}
}

func TestARoomThatAVehicleCannotEnterKeepsItsJobFromBeingDone(t *testing.T) {
	inFolderWith(t, nil)
	// The tail is near enough for a disc of the inner radius to pass the door, which the sides cannot.
	simulateTo(t, "driven.json", testdata(t, "long-body/map.yaml"), "--robot", "a=1,2", "--tool-width", "1", "--effort", "fast", "--report", "report.json",
		"--footprint", "[[0.9, 0.5], [0.9, -0.5], [-0.2, -0.5], [-0.2, 0.5]]")
	if report := reportIn(t, "report.json"); report.Outcome != reportfile.Incomplete || report.ByReason["no room to manoeuvre"] < 14 {
		t.Errorf("the job is %s with %v missed", report.Outcome, report.ByReason)
	}
}
