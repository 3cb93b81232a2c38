package survey

import (
	"math"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

func TestMoveBetweenGrids(t *testing.T) {
	from := &planner.Grid{Width: 2, Height: 1, Resolution: 1}
	turned := &planner.Grid{Width: 1, Height: 5, Resolution: 0.5, Origin: planner.Pose{X: 2.5, Yaw: math.Pi / 2}}
	labels := []int16{7, 8}
	if got := MoveLabels(labels, from, turned); !slices.Equal(got, []int16{-1, 8, 8, 7, 7}) {
		t.Errorf("the labels are %v", got)
	}
	mask := raster.MaskOf(2, 1, labels, func(label int16) bool { return label == 8 })
	if got := Flags(Move(mask, from, turned)); !slices.Equal(got, []bool{false, true, true, false, false}) {
		t.Errorf("the flags are %v", got)
	}
}

func TestPatchesDropsSmallParts(t *testing.T) {
	g := &planner.Grid{Width: 5, Height: 1, Resolution: 0.5}
	mask := raster.MaskOf(5, 1, []byte("x.xx."), func(c byte) bool { return c == 'x' })
	if got := Flags(Patches(mask, g, 0.5)); !slices.Equal(got, []bool{false, false, true, true, false}) {
		t.Errorf("got %v", got)
	}
}
