package rooms

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Index says which of a list of rooms each pixel of a map is in. The length of the list stands for none.
// Where rooms overlap, the smaller has the pixel, so that one can be drawn inside another.
type Index struct {
	placement raster.Placement
	none      int
	rooms     []int32
}

// NewIndex lays rooms on a map.
func NewIndex(p raster.Placement, list []Room) *Index {
	x := &Index{p, len(list), slices.Repeat([]int32{int32(len(list))}, p.Width*p.Height)}
	order, areas := make([]int32, len(list)), make([]float64, len(list))
	for i, room := range list {
		order[i], areas[i] = int32(i), planar.Area(room.Outline)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(areas[b], areas[a]) })
	for _, i := range order {
		raster.Fill(x.rooms, floor.Inside(p, list[i].Outline...), i)
	}
	return x
}

// At is the room that holds a point in world metres.
func (x *Index) At(world orb.Point) int {
	p := raster.PixelAt(x.placement.ToPixels(world))
	if uint(p.X) >= uint(x.placement.Width) || uint(p.Y) >= uint(x.placement.Height) {
		return x.none
	}
	return int(x.rooms[p.Y*x.placement.Width+p.X])
}

// Count gives the number of a mask's pixels in each room, and last of those in none.
func (x *Index) Count(m *raster.Mask) []int {
	counts := make([]int, x.none+1)
	for p := range m.Pixels() {
		counts[x.rooms[m.Index(p)]]++
	}
	return counts
}
