package mapgen

import (
	"math"

	"github.com/fleetcover/fleetcover/planner"
)

// The sizes that Office and Warehouse take, in metres.
const (
	SmallestBuilding = 10.0
	CoarsestPixel    = 0.1
)

// Measures of an office, in metres.
const (
	corridorWidth = 2.0
	doorWidth     = 1.1
	deepestRoom   = 7.0
)

// Office returns a furnished floor of the given inner size in metres, as a laser would map it.
// An open lobby takes its west end, around (2, height/2). From it run corridors with rooms on both sides.
func Office(width, height, resolution float64, seed uint64) *planner.Grid {
	s := newSketch(width, height, resolution, seed)
	lobby := min(6, width/3)
	wings := math.Ceil(height / (2*deepestRoom + corridorWidth))
	wingHeight := height / wings
	for wing := range int(wings) {
		bottom := float64(wing) * wingHeight
		middle, top := bottom+wingHeight/2, bottom+wingHeight
		if wing > 0 {
			s.box(lobby, bottom-wallThickness/2, width, bottom+wallThickness/2, occupied)
		}
		s.roomRow(lobby, width, middle-corridorWidth/2, bottom)
		s.roomRow(lobby, width, middle+corridorWidth/2, top)
		s.furnishLobby(lobby, bottom, top)
	}
	return s.finish()
}

// room is measured from its wall on the corridor: a depth of 0 is at that wall, whichever side the room lies.
type room struct {
	*sketch
	west, east, front, back float64
}

func (r room) y(depth float64) float64 {
	return r.front + math.Copysign(depth, r.back-r.front)
}

func (r room) depth() float64 {
	return math.Abs(r.back - r.front)
}

func (r room) block(x0, depth0, x1, depth1 float64) {
	r.box(x0, r.y(depth0), x1, r.y(depth1), occupied)
}

// roomRow lays rooms along a corridor whose wall is at y = front.
func (s *sketch) roomRow(west, east, front, back float64) {
	for west < east {
		r := room{s, west, west + s.between(3.5, 6.5), front, back}
		if east-r.east < 3.5 {
			r.east = east
		}
		r.block(r.west, 0, r.east, wallThickness)
		r.block(r.west, 0, r.west+wallThickness, r.depth())
		door := s.between(r.west+0.5, r.east-0.5-doorWidth)
		s.box(door, r.y(0), door+doorWidth, r.y(wallThickness), free)
		if r.east-r.west > 5 && r.depth() > 4.5 {
			r.furnishForMeetings()
		} else {
			r.furnishWithDesks()
		}
		west = r.east
	}
}

func (r room) furnishForMeetings() {
	x, depth, reach := (r.west+r.east)/2, r.depth()/2+0.2, (r.east-r.west)/2-1.6
	r.block(x-reach, depth-0.55, x+reach, depth+0.55)
	r.disc(r.east-0.25, r.y(r.depth()-0.25), 0.3)
}

func (r room) furnishWithDesks() {
	back, west := r.depth(), r.west+wallThickness
	if r.random.IntN(2) == 0 {
		r.block(west, back-0.8, west+1.8, back)
		r.block(west, back-1.7, west+0.7, back)
		r.block(r.east-0.45, 1.5, r.east, r.between(2.2, back-1))
		return
	}
	r.block(r.east-1.7, back-2, r.east, back-1.2)
	r.block(west, back-r.between(1.2, 2.2), west+0.5, back)
}

// furnishLobby keeps the middle clear, where the corridor begins and robots dock.
func (s *sketch) furnishLobby(width, bottom, top float64) {
	s.box(0, top-0.85, width*0.45, top, occupied)
	s.box(0, top-2.2, 0.85, top, occupied)
	s.disc(width*0.5, bottom+s.between(1.9, 2.3), 0.6)
	s.disc(width*0.6, top-2.8, 0.2)
}

// Warehouse returns a hall of the given inner size in metres: a loading bay with pallets along its south side,
// clear around (2, 2), and north of that rows of racks with cross aisles.
func Warehouse(width, height, resolution float64, seed uint64) *planner.Grid {
	const bay, aisle, rackDepth, longestRack, pallet = 5.5, 2.4, 1.2, 9.0, 1.1
	s := newSketch(width, height, resolution, seed)
	runs := math.Ceil((height - bay) / (longestRack + aisle))
	pitch := (height - bay) / runs
	for x := aisle; x+rackDepth+aisle/2 < width; x += rackDepth + aisle {
		for run := range int(runs) {
			y := bay + float64(run)*pitch
			s.box(x, y, x+rackDepth, y+pitch-aisle, occupied)
		}
		if y := s.between(1.2, 2.8); x > 5 && s.random.IntN(2) == 0 {
			s.box(x, y, x+pallet, y+pallet, occupied)
		} else if x > 5 {
			s.disc(x+rackDepth/2, bay/2, 0.2)
		}
	}
	return s.finish()
}
