package main

import (
	"os"
	"strings"
	"testing"
)

const nav2YAML = `
controller_server: {ros__parameters: {FollowPath: {max_vel_x: 0.26}}}
local_costmap: {local_costmap: {ros__parameters: {robot_radius: 0.3, resolution: 0.04}}}
`

func TestPlanFitsNav2UnlessToldOtherwise(t *testing.T) {
	inHall(t, map[string]string{"nav2.yaml": nav2YAML})
	// The margin gains the padding, half a pixel and half a costmap cell.
	plan, got := planFrom(t, "hall.yaml --robot a=1,1 --robot b=3,3 --speed b=2 --margin 0.05 --nav2-params nav2.yaml")
	if plan.Settings["robot_radius"] != 0.3 || plan.Settings["margin"] != 0.13 || plan.Robots[0].Speed != 0.26 || plan.Robots[1].Speed != 2 {
		t.Errorf("the settings are %v, and the speeds %v and %v", plan.Settings, plan.Robots[0].Speed, plan.Robots[1].Speed)
	}
	wantLines(t, got.stderr, `from nav2.yaml: a robot radius of 0.3 m; a margin of 0.13 m.*0.26 m/s`, `.*warning.*xy_goal_tolerance is 0.25`)

	plan, got = planFrom(t, "hall.yaml --count 1 --robot-radius 0.2 --nav2-params nav2.yaml")
	if plan.Settings["robot_radius"] != 0.2 || plan.Settings["margin"] != 0.18 || strings.Contains(got.stderr, "robot radius of") {
		t.Errorf("the settings are %v, and the user saw %q", plan.Settings, got.stderr)
	}
}

func TestReplayFitsNav2OnTheBagsMap(t *testing.T) {
	inFolderWithBag(t)
	if err := os.WriteFile("nav2.yaml", []byte(nav2YAML), 0o600); err != nil {
		t.Fatal(err)
	}
	mustSucceed(t, "replay", "run", "--effort=fast", "--nav2-params=nav2.yaml", "-o=plan.json")
	plan, err := readPlan("plan.json")
	if err != nil {
		t.Fatal(err)
	}
	if plan.Settings["robot_radius"] != 0.3 || plan.Settings["margin"] != 0.08 || plan.Robots[0].Speed != 0.26 {
		t.Errorf("the settings are %v, and the speed %v", plan.Settings, plan.Robots[0].Speed)
	}
}
