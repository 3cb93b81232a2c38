package rooms

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// space is floor that walls and cuts enclose.
type space struct {
	// breadth is the diameter of the largest disc in it, and clearances the sum of its pixels' distances from its rim.
	area, breadth, clearances float64
	// x, y and squares are the sums of its pixels' coordinates, and of their squares.
	x, y, squares float64
}

func (c space) plus(d space) space {
	return space{c.area + d.area, max(c.breadth, d.breadth), c.clearances + d.clearances, c.x + d.x, c.y + d.y, c.squares + d.squares}
}

// isCorridor says that a space is narrow, and as spread out as a strip four times as long as it is wide.
// Clutter makes any room narrow, but does not spread it.
func (c space) isCorridor(s sizes) bool {
	const stripInertia = (4 + 1.0/4) / 12
	// A long strip's mean clearance is a quarter of its width.
	width, inertia := 4*c.clearances/c.area, c.squares-(c.x*c.x+c.y*c.y)/c.area
	return width <= s.opening && inertia >= stripInertia*c.area*c.area
}

// passage is a cut with the spaces on its two sides.
type passage struct {
	cut
	between [2]int32
}

// layout is the spaces as they are joined.
type layout struct {
	disjoint.Sets
	spaces []space
}

func (l layout) sidesOf(p passage) (a, b space, apart bool) {
	i, j := l.Find(p.between[0]), l.Find(p.between[1])
	return l.spaces[i], l.spaces[j], i != j
}

func (l layout) takeBack(p passage) {
	if a, b, apart := l.sidesOf(p); apart {
		l.Unite(p.between[0], p.between[1])
		l.spaces[l.Find(p.between[0])] = a.plus(b)
	}
}

// join takes back the cuts that part no two rooms. It gives each pixel its space, or -1.
func join(closed *raster.Mask, cuts []cut, s sizes) (labels []int16, spaces []space) {
	cells, near := closed.Parts(), newClearance(closed)
	l := layout{disjoint.NewSets(len(cells.Area)), make([]space, len(cells.Area))}
	for span := range closed.Spans() {
		p := raster.Pixel{X: span.From, Y: span.Y}
		for cell := &l.spaces[cells.At(p)]; p.X < span.To; p.X++ {
			d, x, y := near.at(p), float64(p.X), float64(p.Y)
			*cell = cell.plus(space{1, 2 * d, d, x, y, x*x + y*y})
		}
	}
	passages := passagesOf(cuts, cells, s)
	l.joinStretches(passages, s)
	l.joinAlcoves(passages, s)
	l.joinHalls(passages, s)
	l.joinCorridors(passages, s)

	labels = slices.Repeat([]int16{-1}, closed.Width*closed.Height)
	numbers := map[int32]int16{}
	for span := range closed.Spans() {
		root := l.Find(int32(cells.At(raster.Pixel{X: span.From, Y: span.Y})))
		number, known := numbers[root]
		if !known {
			if found := l.spaces[root]; found.area < s.closet*s.closet || found.breadth < 2*s.crack || len(spaces) == floor.MostRooms {
				continue
			}
			number = int16(len(spaces))
			numbers[root], spaces = number, append(spaces, l.spaces[root])
		}
		for x := span.From; x < span.To; x++ {
			labels[span.Y*closed.Width+x] = number
		}
	}
	return labels, spaces
}

// passagesOf finds the cells beside each cut, and puts the widest first.
func passagesOf(cuts []cut, cells *raster.Parts, s sizes) (passages []passage) {
	for _, c := range slices.Backward(cuts) {
		p := passage{c, [2]int32{-1, -1}}
		for i, side := range c.sides() {
			for d := 1.0; d <= s.jamb+1 && p.between[i] < 0; d++ {
				p.between[i] = int32(cells.At(raster.PixelAt(towards(c.middle(), side, d))))
			}
		}
		if min(p.between[0], p.between[1]) >= 0 {
			passages = append(passages, p)
		}
	}
	return passages
}

// joinStretches takes back each cut that is about as wide as the spaces on both sides, as at a corridor's bends and junctions.
func (l layout) joinStretches(passages []passage, s sizes) {
	for _, p := range passages {
		if a, b, _ := l.sidesOf(p); !p.framed && max(a.breadth, b.breadth) < s.flare*p.width {
			l.takeBack(p)
		}
	}
}

// joinAlcoves joins each space that is too small for a room, or for its opening, to what lies beyond its widest opening.
// The smallest go first, since together they may make a room.
func (l layout) joinAlcoves(passages []passage, s sizes) {
	// alcove is the area on a passage's smaller side, or infinite if that is a room.
	alcove := func(p passage) float64 {
		if a, b, apart := l.sidesOf(p); apart && min(a.area, b.area) < max(s.closet*s.closet, s.depth*p.width*p.width) {
			return min(a.area, b.area)
		}
		return math.Inf(1)
	}
	for {
		smallest := math.Inf(1)
		for _, p := range passages {
			smallest = min(smallest, alcove(p))
		}
		if math.IsInf(smallest, 1) {
			return
		}
		// Going up to twice the smallest at once keeps the rounds few on a map with thousands of cuts.
		for _, p := range passages {
			if alcove(p) <= 2*smallest {
				l.takeBack(p)
			}
		}
	}
}

// joinHalls joins two spaces that lie open to each other over twice the widest opening, as on both sides of a row of pillars.
// Doors do not count towards that, however many there are.
func (l layout) joinHalls(passages []passage, s sizes) {
	widths := map[[2]int32]float64{}
	for _, p := range passages {
		if p.width < s.closet {
			return
		}
		i, j := l.Find(p.between[0]), l.Find(p.between[1])
		pair := [2]int32{min(i, j), max(i, j)}
		if widths[pair] += p.width; widths[pair] > 2*s.opening {
			l.takeBack(p)
		}
	}
}

// joinCorridors takes back each cut that narrows a corridor by less than half, as a cupboard does, or that leads to another.
func (l layout) joinCorridors(passages []passage, s sizes) {
	for _, p := range passages {
		a, b, _ := l.sidesOf(p)
		goesOn := (a.isCorridor(s) || b.isCorridor(s)) && max(p.beside, a.breadth, b.breadth) < 2*p.width
		meets := a.isCorridor(s) && b.isCorridor(s) && min(a.breadth, b.breadth) < 2*p.width
		if !p.framed && (goesOn || meets) {
			l.takeBack(p)
		}
	}
}
