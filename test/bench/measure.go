package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/planner"
)

// outcome is one plan's figures. Lengths and turns are recomputed from the paths.
type outcome struct {
	makespan, turns, ratio float64
	took                   time.Duration
}

// measure plans an instance some times, and takes the median time. Every run gives the same plan.
func measure(in instance, effort planner.Effort, turnCost float64, runs int) (out outcome, err error) {
	request := planner.Request{Map: in.grid, Robots: in.robots, Options: planner.CellOptions()}
	request.Effort, request.TurnCost = effort, turnCost
	var result *planner.Result
	out.took = median(runs, func(int) time.Duration {
		runtime.GC()
		began := time.Now()
		result, err = planner.Plan(context.Background(), request)
		return time.Since(began)
	})
	if err != nil {
		return out, fmt.Errorf("%s: %w", in.name, err)
	}
	out.ratio = result.AllNormRatio
	for _, assignment := range result.Assignments {
		length, heading := 0.0, 0.0
		for i := 1; i < len(assignment.Path); i++ {
			dx, dy := assignment.Path[i][0]-assignment.Path[i-1][0], assignment.Path[i][1]-assignment.Path[i-1][1]
			if i > 1 {
				out.turns += math.Abs(math.Remainder(math.Atan2(dy, dx)-heading, 2*math.Pi)) / (math.Pi / 2)
			}
			length, heading = length+math.Hypot(dx, dy), math.Atan2(dy, dx)
		}
		out.makespan = max(out.makespan, length)
	}
	return out, nil
}

func median(count int, sample func(i int) time.Duration) time.Duration {
	times := make([]time.Duration, count)
	for i := range times {
		times[i] = sample(i)
	}
	slices.Sort(times)
	return times[count/2]
}

// mean gathers ratios for their geometric mean, leaving out those with an unknown side.
type mean struct {
	logs, count float64
}

func (m *mean) add(numerator, denominator float64) {
	if numerator > 0 && denominator > 0 {
		m.logs += math.Log(numerator / denominator)
		m.count++
	}
}

func (m mean) value() float64 { return math.Exp(m.logs / m.count) }

// figure prints a number, or a dash for an unknown one.
func figure(value float64, decimals int) string {
	if value == 0 || math.IsNaN(value) {
		return "-"
	}
	return fmt.Sprintf("%.*f", decimals, value)
}

func printHeader(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println("|---" + strings.Repeat("|--:", len(columns)-1) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
