package planner

import (
	"slices"
	"strings"
	"testing"
	"time"
)

// planBegunAgo plans a hall with a pillar under a limit of an hour, of which some has passed.
func planBegunAgo(t *testing.T, ago time.Duration, effort Effort) *Result {
	t.Helper()
	request := Request{Map: &Grid{Width: 80, Height: 60, Resolution: 0.1, Data: make([]int8, 80*60)}, Options: DefaultOptions()}
	request.Map.Data[30*80+40] = 100
	request.Robots = []Robot{{Start: Pose{X: 1, Y: 1}}, {Start: Pose{X: 1.5, Y: 1}}}
	request.TimeLimit, request.Effort, request.Schedule = time.Hour, effort, true
	site, err := Prepare(request)
	if err != nil {
		t.Fatal(err)
	}
	result, err := site.plan(t.Context(), request, time.Now().Add(-ago))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAPlanThatIsOverItsLimitDoesOnlyWhatItMustAndSaysWhy(t *testing.T) {
	isExcuse := func(warning string) bool {
		return strings.Contains(warning, "despite the time limit of 3600 s") && strings.Contains(warning, "(reading the floor 7200.")
	}
	inTime, late := planBegunAgo(t, 0, EffortFast), planBegunAgo(t, 2*time.Hour, EffortBest)
	if len(inTime.Warnings) > 0 || !slices.ContainsFunc(late.Warnings, isExcuse) {
		t.Errorf("got the warnings %q in time, and %q late", inTime.Warnings, late.Warnings)
	}
	if late.SweptFraction < 0.9 || late.Assignments[0].Times == nil {
		t.Errorf("late, %.3f is swept, at the times %v", late.SweptFraction, late.Assignments[0].Times)
	}
	if late.Makespan <= inTime.Makespan {
		t.Errorf("late, the best effort still got the makespan down to %g; the fast one gives %g", late.Makespan, inTime.Makespan)
	}
}
