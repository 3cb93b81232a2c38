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
	// rooms is -1 for none.
	rooms []int16
}

// Most is the number of rooms that a floor may have.
const Most = 10_000

// NewIndex lays at most Most rooms on a map.
func NewIndex(p raster.Placement, list []Room) *Index {
	x := &Index{p, len(list), slices.Repeat([]int16{-1}, p.Width*p.Height)}
	order, areas := make([]int16, len(list)), make([]float64, len(list))
	for i, room := range list {
		order[i], areas[i] = int16(i), planar.Area(room.Outline)
	}
	slices.SortStableFunc(order, func(a, b int16) int { return cmp.Compare(areas[b], areas[a]) })
	for _, i := range order {
		raster.Fill(x.rooms, floor.Inside(p, list[i].Outline...), i)
	}
	// Outlines that were simplified, or drawn by hand, leave slivers where they meet.
	const sliver = 0.1
	radius, taken := sliver/p.Resolution, raster.MaskOf(p.Width, p.Height, x.rooms, func(room int16) bool { return room >= 0 })
	spread(x.rooms, taken.Dilated(radius).Eroded(radius), int(2*radius))
	return x
}

func (x *Index) roomOf(p raster.Pixel) int {
	if room := x.rooms[p.Y*x.placement.Width+p.X]; room >= 0 {
		return int(room)
	}
	return x.none
}

// At is the room that holds a point in world metres.
func (x *Index) At(world orb.Point) int {
	p := raster.PixelAt(x.placement.ToPixels(world))
	if uint(p.X) >= uint(x.placement.Width) || uint(p.Y) >= uint(x.placement.Height) {
		return x.none
	}
	return x.roomOf(p)
}

// Count gives the number of a mask's pixels in each room, and last of those in none.
func (x *Index) Count(m *raster.Mask) []int {
	counts := make([]int, x.none+1)
	for p := range m.Pixels() {
		counts[x.roomOf(p)]++
	}
	return counts
}
