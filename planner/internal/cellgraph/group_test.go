package cellgraph

import (
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

func TestGroupListsEachLabelsIndicesInOrder(t *testing.T) {
	for _, size := range []int{0, 10, 2*parallel.Stretch + 5} {
		labels, want := make([]int32, size), make([][]int32, 7)
		for i := range labels {
			if labels[i] = int32(i*i%7 - 1); labels[i] >= 0 {
				want[labels[i]] = append(want[labels[i]], int32(i))
			}
		}
		if !slices.EqualFunc(Group(labels, len(want)), want, slices.Equal) {
			t.Errorf("%d labels are grouped wrongly", size)
		}
	}
}
