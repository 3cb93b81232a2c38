// Package pass times one plain breadth-first search of a graph. Benchmarks divide their times by it,
// which makes them comparable between machines.
package pass

import (
	"slices"
	"time"
)

// Seconds is the median time of a search of the graph in which to[first[v]:first[v+1]] are v's neighbours.
// The searches start from different vertices and allocate nothing.
func Seconds(first, to []int32) float64 {
	order := len(first) - 1
	steps, queue := make([]int32, order), make([]int32, 0, order)
	// A small graph is searched many times over, so that the clock's grain does not matter.
	repeats := 1 + 100_000/order
	times := make([]float64, 7)
	for sample := range times {
		began := time.Now()
		for repeat := range repeats {
			source := int32((sample*repeats + repeat) * 7919 % order)
			clear(steps)
			steps[source], queue = 1, append(queue[:0], source)
			for i := 0; i < len(queue); i++ {
				v := queue[i]
				for _, next := range to[first[v]:first[v+1]] {
					if steps[next] == 0 {
						steps[next], queue = steps[v]+1, append(queue, next)
					}
				}
			}
		}
		times[sample] = time.Since(began).Seconds() / float64(repeats)
	}
	slices.Sort(times)
	return times[len(times)/2]
}
