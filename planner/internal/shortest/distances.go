package shortest

import (
	"math"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
)

// Uniform is the weight that all arcs have, or 0 if they differ.
func Uniform(weight []float64) float64 {
	if len(weight) == 0 {
		return 0
	}
	common := weight[0]
	for _, w := range weight {
		if w != common {
			return 0
		}
	}
	return common
}

// EvenDistances gives each vertex's distance from the nearest seed, or +Inf, where every arc has the same length.
// It is several times faster than a Search, as it keeps no paths and its inner loop has no branch.
func EvenDistances(first, to []int32, length float64, seeds []int32) []float64 {
	order := len(first) - 1
	distance, unseen := bulk.Filled(order, math.Inf(1)), bulk.Filled[uint8](order, 1)
	queue, end := bulk.Make[int32](order+1), 0
	for _, v := range seeds {
		queue[end] = v
		end, unseen[v] = end+int(unseen[v]), 0
	}
	for begin, reached := 0, 0.0; begin < end; reached += length {
		ring := queue[begin:end]
		begin = end
		for _, v := range ring {
			distance[v] = reached
			for _, next := range to[first[v]:first[v+1]] {
				queue[end] = next
				end, unseen[next] = end+int(unseen[next]), 0
			}
		}
	}
	return distance
}
