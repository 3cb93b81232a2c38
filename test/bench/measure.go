package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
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
	times := make([]time.Duration, runs)
	for i := range times {
		runtime.GC()
		began := time.Now()
		if result, err = planner.Plan(context.Background(), request); err != nil {
			return out, fmt.Errorf("%s: %w", in.name, err)
		}
		times[i] = time.Since(began)
	}
	slices.Sort(times)
	out.took, out.ratio = times[runs/2], result.AllNormRatio
	for _, assignment := range result.Assignments {
		out.makespan = max(out.makespan, planar.Length(assignment.Path))
		out.turns += polyline.QuarterTurns(assignment.Path)
	}
	return out, nil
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
