package parallel

import (
	"slices"
	"testing"
)

func TestEachRunsEveryTaskOnce(t *testing.T) {
	for _, count := range []int{0, 1, 100} {
		runs := make([]int, count)
		if Each(count, func(i int) { runs[i]++ }); !slices.Equal(runs, slices.Repeat([]int{1}, count)) {
			t.Errorf("the tasks ran %v times", runs)
		}
	}
}

func TestStretchesHoldEveryNumberOnce(t *testing.T) {
	for _, count := range []int{0, 1, Stretch, 2*Stretch + 1} {
		runs := make([]int, count)
		Stretches(count, func(begin, end int) {
			for i := begin; i < end; i++ {
				runs[i]++
			}
		})
		if !slices.Equal(runs, slices.Repeat([]int{1}, count)) {
			t.Errorf("some of %d numbers were missed or repeated", count)
		}
	}
}
