package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/fleetcover/fleetcover/internal/testkit/docks"
	"github.com/fleetcover/fleetcover/planner"
)

// printDocks plans nine tightly docked robots on each of 50 floors, with and without a schedule.
func printDocks() error {
	printHeader("Nine docked robots on 50 floors: a scheduled plan over an unscheduled one",
		"effort", "limits", "processor time, mean", "worst", "worst, s", "last finish, mean", "worst")
	for _, effort := range []struct {
		name  string
		level planner.Effort
	}{{"fast", planner.EffortFast}, {"default", planner.EffortDefault}} {
		for _, limits := range []string{"none", "acceleration and turn rate"} {
			var took, finish mean
			var worstTook, longest, worstFinish float64
			for seed := range uint64(50) {
				request, err := docks.Request(9, seed)
				if request.Effort = effort.level; limits != "none" {
					request.Speed, request.Acceleration, request.TurnRate = 0.5, 0.5, 1
				}
				var seconds, last [2]float64
				for i := 0; i < 2 && err == nil; i++ {
					request.Schedule = i == 1
					seconds[i], last[i], err = planAndFinish(request)
				}
				if err != nil {
					return fmt.Errorf("dock %d at effort %s: %w", seed, effort.name, err)
				}
				took.add(seconds[1], seconds[0])
				finish.add(last[1], last[0])
				worstTook, longest, worstFinish = max(worstTook, seconds[1]/seconds[0]), max(longest, seconds[1]), max(worstFinish, last[1]/last[0])
			}
			printRow(effort.name, limits, figure(took.value(), 1), figure(worstTook, 1), figure(longest, 2), figure(finish.value(), 3), figure(worstFinish, 3))
		}
	}
	return nil
}

// planAndFinish gives the processor seconds that a plan takes, and when its last robot stops.
func planAndFinish(request planner.Request) (seconds, last float64, err error) {
	used := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for bad arguments
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	runtime.GC()
	before := used()
	result, err := planner.Plan(context.Background(), request)
	if err != nil {
		return 0, 0, err
	}
	seconds = (used() - before).Seconds()
	for _, a := range result.Assignments {
		if a.Times != nil {
			last = max(last, slices.Max(a.Times))
		} else {
			last = max(last, a.Seconds)
		}
	}
	return seconds, last, nil
}
