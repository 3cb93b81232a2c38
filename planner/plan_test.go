package planner

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	yardstick "github.com/fleetcover/fleetcover/internal/testkit/pass"
)

// emptyRoom is a request for one robot in a room of 6 x 4 m.
func emptyRoom() Request {
	return Request{
		Map:     &Grid{Width: 120, Height: 80, Resolution: 0.05, Data: make([]int8, 120*80)},
		Robots:  []Robot{{Name: "a", Start: Pose{X: 1, Y: 1}}},
		Options: DefaultOptions(),
	}
}

func TestContextEndedBeforeAnyPlanIsItsError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Plan(ctx, emptyRoom()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSearchCutShortStillSweepsTheFloor(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelled, limited := emptyRoom(), emptyRoom()
	cancelled.Effort, cancelled.Progress = EffortBest, func(float64) { cancel() }
	limited.Effort, limited.TimeLimit = EffortBest, time.Nanosecond
	for _, r := range []Request{limited, cancelled} {
		if result, err := Plan(ctx, r); err != nil || result.SweptFraction < 0.95 {
			t.Errorf("got %+v, %v", result, err)
		}
	}
	if ctx.Err() == nil {
		t.Error("progress was never reported")
	}
}

func TestOddSizesStillPlan(t *testing.T) {
	for name, change := range map[string]func(*Request){
		"point robot":             func(r *Request) { r.RobotRadius = 0 },
		"tool of one pixel":       func(r *Request) { r.ToolWidth = 0.05 },
		"tool of 1.5 pixels":      func(r *Request) { r.ToolWidth = 0.075 },
		"tool wider than the map": func(r *Request) { r.ToolWidth = 1e6 },
		"tool as wide as the map": func(r *Request) { r.ToolWidth = 4 },
		"heavy overlap":           func(r *Request) { r.Overlap = 0.8 },
		"dear turns":              func(r *Request) { r.TurnCost = 100 },
		"body that barely fits":   func(r *Request) { r.RobotRadius, r.Robots[0].Start = 1.97, Pose{X: 3, Y: 2} },
		"far origin":              func(r *Request) { r.Map.Origin.Y, r.Robots[0].Start.Y = 5.4e6, 5.4e6+1 },
		"one pixel": func(r *Request) {
			r.Map, r.RobotRadius, r.ToolWidth = &Grid{Width: 1, Height: 1, Resolution: 2, Data: []int8{0}}, 0, 2
		},
		"more robots than cells": func(r *Request) {
			for range 200 {
				r.Robots = append(r.Robots, Robot{Start: Pose{X: 3, Y: 2}})
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := emptyRoom()
			r.Effort = EffortFast
			change(&r)
			result, err := Plan(t.Context(), r)
			if err != nil {
				t.Fatal(err)
			}
			// A tool that reaches all the floor from the start need not move, and no ratio holds against that.
			isCertified := result.AllNormRatio >= 1 || r.ToolWidth == 1e6 && result.AllNormRatio == 0
			if result.SweptFraction < 0.9 || math.IsNaN(result.Total) || !isCertified {
				t.Errorf("swept %.3f, total %g, ratio %g", result.SweptFraction, result.Total, result.AllNormRatio)
			}
		})
	}
}

// BenchmarkAroundTheSolver measures all of Plan but the solver on a million cells, in breadth-first passes of their graph.
func BenchmarkAroundTheSolver(b *testing.B) {
	const side = 1055
	random := rand.New(rand.NewPCG(1, 1))
	r := Request{Map: &Grid{Width: side, Height: side, Resolution: 1, Data: make([]int8, side*side)}, Options: CellOptions()}
	for i := range r.Map.Data {
		if i >= side && random.Float64() < 0.1 {
			r.Map.Data[i] = 100
		}
	}
	for i := range 16 {
		r.Robots = append(r.Robots, Robot{Start: Pose{X: float64(64*i) + 0.5, Y: 0.5}})
	}
	r.Effort = EffortFast
	for b.Loop() {
		j, result, ctx := &job{request: r}, &Result{}, b.Context()
		var err error
		before, beforeBytes := measured(func() {
			j.floor = floor.Prepare(floor.Spec{Map: r.Map.raster(), Rules: r.rules()})
			err = errors.Join(j.findReach(ctx), j.layOut(ctx))
		})
		if err := errors.Join(err, j.sweep(ctx)); err != nil {
			b.Fatal(err)
		}
		after, afterBytes := measured(func() {
			result.Assignments = j.assignments()
			j.ownPixels(result)
			j.outlineRegions(result)
			j.reportSweep(result)
		})
		b.ReportMetric((before+after)/yardstick.Seconds(j.graph.First, j.graph.To), "passes")
		b.ReportMetric(beforeBytes/(1<<20), "MiB-before")
		b.ReportMetric(afterBytes/(1<<20), "MiB-after")
	}
}

// measured gives the seconds that some work takes and the bytes that it allocates.
func measured(work func()) (seconds, bytes float64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	began := time.Now()
	work()
	seconds = time.Since(began).Seconds()
	runtime.ReadMemStats(&after)
	return seconds, float64(after.TotalAlloc - before.TotalAlloc)
}
