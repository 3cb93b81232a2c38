package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

// sideVariable tells a child process to plan one large floor, so that its peak memory is that plan's alone.
const sideVariable = "FLEETCOVER_BENCH_SIDE"

// largeInstance is a square with a tenth of its cells blocked at random, and 100 robots.
func largeInstance(side int) (instance, error) {
	grid := mapgen.Random(side, side, 0.1, 1)
	robots, err := mapgen.Scatter(grid, 100, 0, 1)
	return instance{name: fmt.Sprintf("random %d x %d", side, side), grid: grid, robots: robots}, err
}

// printScale plans floors of a hundred thousand and of a million cells.
func printScale() error {
	printHeader("Large floors", "floor", "cells", "fast", "fast, s", "fast, passes", "fast, peak MiB", "default", "default, s", "certified")
	for _, side := range []int{334, 1056} {
		in, err := largeInstance(side)
		if err != nil {
			return err
		}
		quick, err := measure(in, planner.EffortFast, 0, 5)
		if err != nil {
			return err
		}
		full, err := measure(in, planner.EffortDefault, 0, 1)
		if err != nil {
			return err
		}
		peak, err := peakMemory(side)
		if err != nil {
			return err
		}
		printRow(in.name, strconv.Itoa(in.cells()), figure(quick.makespan, 0), figure(quick.took.Seconds(), 2),
			figure(quick.took.Seconds()/passSeconds(in.grid), 0), figure(peak, 0),
			figure(full.makespan, 0), figure(full.took.Seconds(), 1), figure(full.ratio, 3))
	}
	return nil
}

// peakMemory is the most MiB that a process holds while it makes a fast plan of a large floor.
func peakMemory(side int) (float64, error) {
	self, err := os.Executable()
	if err != nil {
		return 0, err
	}
	child := exec.Command(self)
	child.Env = append(os.Environ(), fmt.Sprintf("%s=%d", sideVariable, side))
	output, err := child.Output()
	if err != nil {
		return 0, fmt.Errorf("measuring memory: %w", err)
	}
	kibibytes, err := strconv.ParseFloat(string(output), 64)
	return kibibytes / 1024, err
}

// planAsChild makes the plan and prints the peak in KiB. The parent cannot ask the kernel for it,
// as a child's usage record starts from its parent's peak.
func planAsChild(side string) error {
	n, err := strconv.Atoi(side)
	if err != nil {
		return err
	}
	in, err := largeInstance(n)
	if err != nil {
		return err
	}
	if _, err := measure(in, planner.EffortFast, 0, 1); err != nil {
		return err
	}
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		return err
	}
	peak := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)
	if peak == nil {
		return errors.New("the kernel does not report peak memory")
	}
	_, err = os.Stdout.Write(peak[1])
	return err
}
