package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// planAndJudge fails the test if the judge finds a fault, or measures other lengths than the plan states.
func planAndJudge(t *testing.T, args ...string) (*planfile.Plan, shareddata.Score) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.json")
	mustSucceed(t, slices.Concat([]string{"plan", "--effort", "fast", "-o", path}, args)...)
	plan, err := readPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	score := shareddata.Judge(t, args[0], path)
	for i, robot := range plan.Robots {
		if math.Abs(robot.Length-score.Lengths[i]) > 0.05 {
			t.Errorf("%s claims %v m and drives %v", robot.Name, robot.Length, score.Lengths[i])
		}
	}
	return plan, score
}

func TestBenchmarkGridsPlanWithoutFault(t *testing.T) {
	for _, instance := range shareddata.Instances(t) {
		t.Run(instance.Name, func(t *testing.T) {
			t.Parallel()
			if _, score := planAndJudge(t, instance.Map, "--starts", instance.Starts); score.Cells != instance.FreeCells {
				t.Errorf("covered %d cells of %d", score.Cells, instance.FreeCells)
			}
		})
	}
}

func TestRealMapsPlanWithoutFault(t *testing.T) {
	for _, c := range shareddata.Cases(t) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			plan, score := planAndJudge(t, c.Args()...)
			if claimed := plan.Summary.SweptFraction; score.Swept < 0.97 || math.Abs(claimed-score.Swept) > 0.005 {
				t.Errorf("swept %v, and claims %v", score.Swept, claimed)
			}
			t.Logf("swept %v at efficiency %v", score.Swept, score.Efficiency)
		})
	}
}

func readPlan(path string) (plan *planfile.Plan, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &plan)
	}
	return plan, err
}
