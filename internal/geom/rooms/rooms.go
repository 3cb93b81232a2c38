// Package rooms cuts a floor at its doorways into rooms and corridors.
//
// It clears the furniture away, draws a cut across every opening, narrowest first, and then takes back
// the cuts that part no two rooms. docs/rooms.md gives the reasoning.
package rooms

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Room is a named part of a floor.
type Room = floor.Room

// sizes are what is assumed of buildings. Lengths are in metres.
type sizes struct {
	// crack is the widest gap that is no way through, and opening the widest that may part two rooms.
	crack, opening float64
	// jamb is the thickness of the thickest wall, and so how far from a doorway the floor has opened out.
	jamb float64
	// An obstacle that stands free is furniture if it is no longer than chair, or if it is no longer
	// than table and too thick for a wall.
	chair, table float64
	// closet is the side of the smallest room.
	closet float64
	// flare is how many times wider than an opening the floor must be, to count as wider.
	flare float64
	// depth is how many times the square on an opening a room must hold, to be more than an alcove.
	depth float64
}

var usual = sizes{crack: 0.3, opening: 3.2, jamb: 0.5, chair: 1, table: 6, closet: 1.5, flare: 1.35, depth: 1.4}

// inPixels converts the lengths.
func (s sizes) inPixels(resolution float64) sizes {
	for _, length := range []*float64{&s.crack, &s.opening, &s.jamb, &s.chair, &s.table, &s.closet} {
		*length /= resolution
	}
	s.jamb = max(s.jamb, 1)
	return s
}

// Find gives a map's rooms, named "room 1", "corridor 1" and so on from the top of the map down.
// Their outlines follow the sides of pixels, a little way into the walls, and do not overlap.
func Find(reading floor.Reading) []Room { return find(reading, usual) }

func find(reading floor.Reading, s sizes) []Room {
	grid := reading.Grid
	s = s.inPixels(grid.Resolution)
	bare := unfurnished(reading.FreeMask(), s)
	open := bare.Eroded(s.crack / 2).Dilated(s.crack / 2)
	cuts, closed := cutOpenings(open, s)
	labels, spaces := join(closed, cuts, s)
	raster.Spread(labels, bare, int(max(2*s.jamb, 2)))
	// An outline that runs inside the walls keeps all its floor when it is simplified.
	raster.Spread(labels, bare.Complement(), int(s.crack/2+0.5))
	return named(outlined(grid.Placement, labels, len(spaces), s), spaces, s)
}

// outlined gives each label's outline in world metres, without the holes that are too small to hold a room.
func outlined(p raster.Placement, labels []int16, count int, s sizes) []orb.MultiPolygon {
	outlines, parts := make([]orb.MultiPolygon, count), raster.PartsOf(p.Width, p.Height, labels)
	for part, polygon := range parts.Outlines(int(s.jamb * s.jamb)) {
		if polygon != nil {
			holes := slices.DeleteFunc(polygon[1:], func(hole orb.Ring) bool { return math.Abs(planar.Area(hole)) < s.closet*s.closet })
			label := parts.Label[part]
			outlines[label] = append(outlines[label], project.Polygon(polygon[:1+len(holes)], p.ToWorld()))
		}
	}
	return outlines
}

// named numbers rooms and corridors in reading order.
func named(outlines []orb.MultiPolygon, spaces []space, s sizes) (rooms []Room) {
	for i, outline := range outlines {
		kind := "room"
		if spaces[i].isCorridor(s) {
			kind = "corridor"
		}
		if len(outline) > 0 {
			rooms = append(rooms, Room{Name: kind, Outline: outline})
		}
	}
	slices.SortStableFunc(rooms, func(a, b Room) int { return cmp.Compare(b.Outline.Bound().Top(), a.Outline.Bound().Top()) })
	for rest := rooms; len(rest) > 0; {
		// A row is the rooms that begin above the middle of each one before them.
		row, middle := 1, rest[0].Outline.Bound().Center().Y()
		for ; row < len(rest) && rest[row].Outline.Bound().Top() > middle; row++ {
			middle = max(middle, rest[row].Outline.Bound().Center().Y())
		}
		slices.SortStableFunc(rest[:row], func(a, b Room) int { return cmp.Compare(a.Outline.Bound().Left(), b.Outline.Bound().Left()) })
		rest = rest[row:]
	}
	counts := map[string]int{}
	for i, room := range rooms {
		counts[room.Name]++
		rooms[i].Name = fmt.Sprintf("%s %d", room.Name, counts[room.Name])
	}
	return rooms
}
