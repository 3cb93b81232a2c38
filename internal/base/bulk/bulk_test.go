package bulk

import (
	"slices"
	"testing"
)

func TestArraysOfAnySizeAreWhatMakeWouldGive(t *testing.T) {
	for _, count := range []int{0, 1, hugePage} {
		if !slices.Equal(Make[int16](count), make([]int16, count)) || !slices.Equal(Filled(count, int16(-1)), slices.Repeat([]int16{-1}, count)) {
			t.Errorf("an array of %d has the wrong length or values", count)
		}
		if empty := Empty[int16](count); len(empty) != 0 || cap(empty) != count {
			t.Errorf("room for %d: length %d and capacity %d", count, len(empty), cap(empty))
		}
	}
}
