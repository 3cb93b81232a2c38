package cellgraph

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

// Group lists the indices that carry each label from 0 to count-1, in rising order. Negative labels are left out.
func Group(labels []int32, count int) [][]int32 {
	// places holds, for each stretch of the labels, how often it has each, and then where its next index goes.
	length := max(parallel.Stretch, 16*count)
	places := make([][]int32, (len(labels)+length-1)/length)
	stretch := func(i int) []int32 { return labels[i*length : min((i+1)*length, len(labels))] }
	parallel.Each(len(places), func(i int) {
		sizes := make([]int32, count)
		for _, label := range stretch(i) {
			if label >= 0 {
				sizes[label]++
			}
		}
		places[i] = sizes
	})
	ends, total := make([]int32, count), int32(0)
	for label := range ends {
		for _, place := range places {
			place[label], total = total, total+place[label]
		}
		ends[label] = total
	}
	store := bulk.Make[int32](int(total))
	parallel.Each(len(places), func(i int) {
		place := places[i]
		for j, label := range stretch(i) {
			if label >= 0 {
				store[place[label]] = int32(i*length + j)
				place[label]++
			}
		}
	})
	groups, begin := make([][]int32, count), int32(0)
	for label, end := range ends {
		groups[label], begin = store[begin:end:end], end
	}
	return groups
}
