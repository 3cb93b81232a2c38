package floor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"golang.org/x/text/unicode/norm"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Room is a named part of a floor.
type Room struct {
	Name string `json:"name"`
	// Outline is in world metres. It may take in walls and furniture.
	Outline orb.MultiPolygon `json:"outline"`
	// Passes and LaneAngle, in radians, are the room's own. Zero and nil leave them to the job.
	Passes    int      `json:"passes,omitempty"`
	LaneAngle *float64 `json:"lane_angle,omitempty"`
}

// SameRoom says whether two rooms are alike in every way.
func SameRoom(a, b Room) bool {
	sameAngle := a.LaneAngle == b.LaneAngle || a.LaneAngle != nil && b.LaneAngle != nil && *a.LaneAngle == *b.LaneAngle
	return a.Name == b.Name && a.Passes == b.Passes && sameAngle && a.Outline.Equal(b.Outline)
}

// Place is the index of a name among some, or -1. Accents match whether or not they were typed as letters of their own.
func Place(names []string, name string) int {
	name = norm.NFC.String(name)
	return slices.IndexFunc(names, func(other string) bool { return norm.NFC.String(other) == name })
}

// RoomLabel is a room's name for a line of text.
func RoomLabel(name string) string { return fmt.Sprintf("the room %.60q", name) }

// RoomIndex says which of a list of rooms each pixel of a map is in. The length of the list stands for none.
// Where rooms overlap, the smaller has the pixel, so that one can be drawn inside another.
type RoomIndex struct {
	placement raster.Placement
	none      int
	// rooms is -1 for none.
	rooms []int16
}

// MostRooms is the number of rooms that a floor may have.
const MostRooms = 10_000

// IndexRooms lays at most MostRooms rooms on a map.
func IndexRooms(p raster.Placement, list []Room) *RoomIndex {
	x := &RoomIndex{p, len(list), slices.Repeat([]int16{-1}, p.Width*p.Height)}
	order, areas := make([]int16, len(list)), make([]float64, len(list))
	for i, room := range list {
		order[i], areas[i] = int16(i), planar.Area(room.Outline)
	}
	slices.SortStableFunc(order, func(a, b int16) int { return cmp.Compare(areas[b], areas[a]) })
	for _, i := range order {
		raster.Fill(x.rooms, Inside(p, list[i].Outline...), i)
	}
	// Outlines that were simplified, or drawn by hand, leave slivers where they meet.
	const sliver = 0.1
	radius, taken := sliver/p.Resolution, raster.MaskOf(p.Width, p.Height, x.rooms, func(room int16) bool { return room >= 0 })
	raster.Spread(x.rooms, taken.Dilated(radius).Eroded(radius), int(2*radius))
	return x
}

// Of is the room that holds a pixel of the map.
func (x *RoomIndex) Of(p raster.Pixel) int {
	if room := x.rooms[p.Y*x.placement.Width+p.X]; room >= 0 {
		return int(room)
	}
	return x.none
}

// At is the room that holds a point in world metres.
func (x *RoomIndex) At(world orb.Point) int {
	p := raster.PixelAt(x.placement.ToPixels(world))
	if uint(p.X) >= uint(x.placement.Width) || uint(p.Y) >= uint(x.placement.Height) {
		return x.none
	}
	return x.Of(p)
}

// Count gives the number of a mask's pixels in each room, and last of those in none.
func (x *RoomIndex) Count(m *raster.Mask) []int {
	counts := make([]int, x.none+1)
	for p := range m.Pixels() {
		counts[x.Of(p)]++
	}
	return counts
}

// Mask is the pixels of the rooms that pass a test. The length of the list stands for none.
func (x *RoomIndex) Mask(test func(room int) bool) *raster.Mask {
	passes := make([]bool, x.none+1)
	for room := range x.none {
		passes[room+1] = test(room)
	}
	passes[0] = test(x.none)
	return raster.MaskOf(x.placement.Width, x.placement.Height, x.rooms, func(room int16) bool { return passes[room+1] })
}

// layRooms narrows what is asked for to the rooms that are named, if any are.
func (f *Floor) layRooms() {
	rooms, names := f.Spec.Rooms, f.Spec.RoomNames
	if len(rooms) == 0 {
		return
	}
	if f.Rooms = IndexRooms(f.Placement, rooms); len(names) > 0 {
		f.Asked = f.Asked.Intersection(f.Rooms.Mask(func(i int) bool { return i < len(rooms) && Place(names, rooms[i].Name) >= 0 }))
		return
	}
	pixels := f.Rooms.Count(f.FreeMask())[:len(rooms)]
	if first := slices.Index(pixels, 0); first >= 0 {
		f.warn("%s has no free floor of its own; check that the rooms were drawn on this map, and that no other lies over it", RoomLabel(rooms[first].Name))
	}
}

// PassesOf is how often a room is swept in a job of some passes. An index outside the list stands for no room.
func PassesOf(rooms []Room, room, passes int) int {
	if room >= 0 && room < len(rooms) && rooms[room].Passes > 0 {
		return rooms[room].Passes
	}
	return max(passes, 1)
}

// PassCount is the most passes that any floor gets in a job of the named rooms, or with no names of all the floor.
func PassCount(rooms []Room, names []string, passes int) (most int) {
	if len(names) == 0 {
		most = passes
	}
	for i, room := range rooms {
		if len(names) == 0 || Place(names, room.Name) >= 0 {
			most = max(most, PassesOf(rooms, i, passes))
		}
	}
	return max(most, 1)
}

// DueInPass is the pixels that one pass is for, counting from 1, in a job of some passes.
func (f *Floor) DueInPass(pass, passes int) *raster.Mask {
	if f.Rooms == nil {
		return f.NewMask().Complement()
	}
	return f.Rooms.Mask(func(room int) bool { return PassesOf(f.Spec.Rooms, room, passes) >= pass })
}
