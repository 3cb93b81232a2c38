package replay

import (
	"slices"
	"testing"
)

func TestCostsScaleAsNav2Does(t *testing.T) {
	update := asUpdate(&costmapUpdate{X: 1, Y: 2, SizeX: 7, SizeY: 1, Data: []uint8{0, 1, 128, 252, 253, 254, 255}})
	if want := []int8{0, 1, 50, 98, 99, 100, -1}; !slices.Equal(update.Data, want) || update.X != 1 || update.Y != 2 || update.Width != 7 {
		t.Errorf("update = %+v, want %v at (1, 2)", update, want)
	}
}
