package main

import (
	"fmt"
	"testing"

	"github.com/fleetcover/fleetcover/planner"
)

// BenchmarkPlan is the way to profile a whole plan: add -cpuprofile or -memprofile.
func BenchmarkPlan(b *testing.B) {
	for _, side := range []int{230, 1056} {
		for name, effort := range map[string]planner.Effort{"fast": planner.EffortFast, "default": planner.EffortDefault} {
			b.Run(fmt.Sprintf("%s/%d", name, side), func(b *testing.B) {
				in, err := largeInstance(side)
				if err != nil {
					b.Fatal(err)
				}
				pass := passSeconds(in.grid)
				for b.Loop() {
					if _, err := measure(in, effort, 0, 1); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/pass, "passes")
			})
		}
	}
}
