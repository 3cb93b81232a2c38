package cellgraph

import "github.com/fleetcover/fleetcover/internal/base/bulk"

// Group lists the indices that carry each label from 0 to count-1, in rising order. Negative labels are left out.
func Group(labels []int32, count int) [][]int32 {
	sizes, total := make([]int, count), 0
	for _, label := range labels {
		if label >= 0 {
			sizes[label]++
			total++
		}
	}
	groups, store := make([][]int32, count), bulk.Make[int32](total)
	for label, size := range sizes {
		groups[label], store = store[:0:size], store[size:]
	}
	for i, label := range labels {
		if label >= 0 {
			groups[label] = append(groups[label], int32(i))
		}
	}
	return groups
}
