package mapgen

import (
	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/planner"
)

// RoomLayout shapes the terrain of Rooms.
type RoomLayout struct {
	// Side is a room's inner side and Door a door's width, in cells. Both are at least 1.
	Side, Door int
	// Closed is the chance that a door is closed.
	Closed float64
}

// DefaultRooms has about as much wall as the room terrains in the tree cover paper.
func DefaultRooms() RoomLayout {
	return RoomLayout{Side: 24, Door: 6, Closed: 0.3}
}

// doorway is a door between two rooms, as a run of cells.
type doorway struct {
	rooms              [2]int32
	first, step, cells int
}

// Rooms returns a grid of 1 m cells, ruled into square rooms with a door in every wall.
// Doors are closed at random, but never so as to cut a room off.
func Rooms(width, height int, layout RoomLayout, seed uint64) *planner.Grid {
	grid, random := newGrid(width, height, 1), newRandom(seed)
	columns, rows := roomSpans(width, layout.Side), roomSpans(height, layout.Side)
	door := func(a, b int, along span, offset, step int) doorway {
		cells := min(layout.Door, along.size)
		return doorway{[2]int32{int32(a), int32(b)}, offset + step*(along.from+random.IntN(along.size-cells+1)), step, cells}
	}
	for i := range grid.Data {
		grid.Data[i] = occupied
	}
	var doors []doorway
	for j, row := range rows {
		for i, column := range columns {
			for y := row.from; y < row.from+row.size; y++ {
				clear(grid.Data[y*width+column.from:][:column.size])
			}
			room := j*len(columns) + i
			if i > 0 {
				doors = append(doors, door(room-1, room, row, column.from-1, width))
			}
			if j > 0 {
				doors = append(doors, door(room-len(columns), room, column, (row.from-1)*width, 1))
			}
		}
	}

	groups := disjoint.NewSets(len(columns) * len(rows))
	open := func(d doorway) {
		groups.Unite(d.rooms[0], d.rooms[1])
		for i := range d.cells {
			grid.Data[d.first+i*d.step] = free
		}
	}
	random.Shuffle(len(doors), func(i, j int) { doors[i], doors[j] = doors[j], doors[i] })
	for _, d := range doors {
		if random.Float64() >= layout.Closed {
			open(d)
		}
	}
	for _, d := range doors {
		if groups.Find(d.rooms[0]) != groups.Find(d.rooms[1]) {
			open(d)
		}
	}
	return grid
}

type span struct {
	from, size int
}

// roomSpans cuts a length into rooms with a cell of wall between them. The last room takes what is left.
func roomSpans(length, side int) []span {
	var spans []span
	from := 0
	for ; from+side+1 < length; from += side + 1 {
		spans = append(spans, span{from, side})
	}
	return append(spans, span{from, length - from})
}
