package raster

import (
	"math"
	"slices"
	"testing"
)

func TestImportBetweenPlacements(t *testing.T) {
	from, turned := Placement{Width: 2, Height: 1, Resolution: 1}, Placement{1, 5, 0.5, Pose{X: 2.5, Yaw: math.Pi / 2}}
	labels := []int16{7, 8}
	if got := turned.ImportLabels(labels, from); !slices.Equal(got, []int16{-1, 8, 8, 7, 7}) {
		t.Errorf("the labels are %v", got)
	}
	if got := turned.Import(FromFlags(2, 1, []bool{false, true}), from).Flags(); !slices.Equal(got, []bool{false, true, true, false, false}) {
		t.Errorf("the flags are %v", got)
	}
}

func TestPatchesDropsSmallParts(t *testing.T) {
	p := Placement{Width: 5, Height: 1, Resolution: 0.5}
	if got := p.Patches(FromFlags(5, 1, []bool{true, false, true, true, false}), 0.5).Flags(); !slices.Equal(got, []bool{false, false, true, true, false}) {
		t.Errorf("got %v", got)
	}
}
