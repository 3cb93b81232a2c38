package raster

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/paulmach/orb"
)

// Stroke is the shape that a disc leaves when dragged along a segment.
type Stroke struct {
	low, high orb.Point
	radius    float64
	// offset leads from the segment to the stroke's right-hand straight side.
	offset orb.Point
	slope  float64
}

// NewStroke is the points within radius of the segment from a to b.
func NewStroke(a, b orb.Point, radius float64) Stroke {
	const level = 1e-9
	if math.Abs(b[1]-a[1]) < level {
		// The infinite offset makes every row end on the left disc and on the right one.
		y := min(a[1], b[1])
		return Stroke{orb.Point{min(a[0], b[0]), y}, orb.Point{max(a[0], b[0]), y}, radius, orb.Point{0, math.Inf(-1)}, 0}
	}
	if a[1] > b[1] {
		a, b = b, a
	}
	dx, dy := b[0]-a[0], b[1]-a[1]
	scale := radius / math.Sqrt(dx*dx+dy*dy)
	return Stroke{a, b, radius, orb.Point{dy * scale, -dx * scale}, dx / dy}
}

// Rows are the first and last rows that the stroke touches.
func (s *Stroke) Rows() (first, last int) {
	return int(math.Ceil(s.low[1] - s.radius)), int(math.Floor(s.high[1] + s.radius))
}

// Span is the pixels of a row, which must be within Rows, whose centres are in the stroke.
func (s *Stroke) Span(y int) Span {
	var left, right float64
	at := float64(y)
	if along := at + s.offset[1]; along >= s.high[1] {
		left = s.high[0] - halfChord(s.radius, at-s.high[1])
	} else if along > s.low[1] {
		left = s.low[0] - s.offset[0] + (along-s.low[1])*s.slope
	} else {
		left = s.low[0] - halfChord(s.radius, at-s.low[1])
	}
	if along := at - s.offset[1]; along >= s.high[1] {
		right = s.high[0] + halfChord(s.radius, at-s.high[1])
	} else if along > s.low[1] {
		right = s.low[0] + s.offset[0] + (along-s.low[1])*s.slope
	} else {
		right = s.low[0] + halfChord(s.radius, at-s.low[1])
	}
	return Span{y, int(math.Ceil(left)), int(math.Floor(right)) + 1}
}

func halfChord(radius, fromCentre float64) float64 {
	// The built-in max, which minds NaN and the sign of zero, is much slower.
	if square := radius*radius - fromCentre*fromCentre; square > 0 {
		return math.Sqrt(square)
	}
	return 0
}

// Spans yields the stroke's rows from 0 to height-1.
func (s Stroke) Spans(height int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		first, last := s.Rows()
		for y := max(first, 0); y <= min(last, height-1); y++ {
			if !yield(s.Span(y)) {
				return
			}
		}
	}
}

// AddStroke puts in a stroke's pixels.
func (m *Mask) AddStroke(s Stroke) {
	for span := range s.Spans(m.Height) {
		m.AddSpan(span)
	}
}

// Contains says whether every pixel of a stroke is in the set.
func (m *Mask) Contains(s Stroke) bool {
	first, last := s.Rows()
	for y := first; y <= last; y++ {
		if span := s.Span(y); m.CountSpan(span) < span.To-span.From {
			return false
		}
	}
	return true
}

// CountBox is the number of the set's pixels in the box with two corners, both included.
func (m *Mask) CountBox(low, high Pixel) (count int) {
	rows := min(high.Y, m.Height-1) - max(low.Y, 0)
	for first, selected := range m.wordsOf(Span{max(low.Y, 0), low.X, high.X + 1}) {
		for word := first; word <= first+rows*m.stride; word += m.stride {
			count += bits.OnesCount64(m.words[word] & selected)
		}
	}
	return count
}

// Tile is a turned square whose corners a circle may cut off.
type Tile struct {
	Centre orb.Point
	// Axis is a unit vector along one side.
	Axis             orb.Point
	HalfSide, Radius float64
}

// Spans yields the tile's rows from 0 to height-1.
func (t Tile) Spans(height int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		rows := t.rows()
		for y := max(rows.first, 0); y <= min(rows.last, height-1); y++ {
			if span := rows.span(y); span.From < span.To && !yield(span) {
				return
			}
		}
	}
}

// tileRows is what the rows of a tile have in common.
type tileRows struct {
	Tile
	first, last int
	// Between each pair of sides a row is twice half wide, about a middle that moves by slope a row.
	half, slope [2]float64
}

func (t Tile) rows() tileRows {
	r, reach := tileRows{Tile: t}, t.Radius
	for i, normal := range [2]orb.Point{t.Axis, {-t.Axis[1], t.Axis[0]}} {
		if math.Abs(normal[0]) > 1e-9 {
			r.half[i], r.slope[i] = t.HalfSide/math.Abs(normal[0]), -normal[1]/normal[0]
		} else {
			r.half[i], reach = t.Radius, min(reach, t.HalfSide)
		}
	}
	r.first, r.last = int(math.Ceil(t.Centre[1]-reach)), int(math.Floor(t.Centre[1]+reach))
	return r
}

func (r *tileRows) span(y int) Span {
	dy := float64(y) - r.Centre[1]
	right := halfChord(r.Radius, dy)
	left := -right
	// The built-in min and max are slower, as they mind NaNs.
	for i := range 2 {
		middle := dy * r.slope[i]
		if middle-r.half[i] > left {
			left = middle - r.half[i]
		}
		if middle+r.half[i] < right {
			right = middle + r.half[i]
		}
	}
	return Span{y, int(math.Ceil(r.Centre[0] + left)), int(math.Floor(r.Centre[0]+right)) + 1}
}

// AddPolygon puts in the pixels whose centres are inside a polygon, by the even-odd rule.
// Its rings need not be closed.
func (m *Mask) AddPolygon(polygon orb.Polygon) {
	ceilWithin := func(v float64, limit int) int { return int(math.Ceil(min(max(v, 0), float64(limit)))) }
	crossings := map[int][]int{}
	for _, ring := range polygon {
		for i, a := range ring {
			b := ring[(i+1)%len(ring)]
			if a[1] > b[1] {
				a, b = b, a
			}
			for y := ceilWithin(a[1], m.Height); y < ceilWithin(b[1], m.Height); y++ {
				x := a[0] + (float64(y)-a[1])/(b[1]-a[1])*(b[0]-a[0])
				crossings[y] = append(crossings[y], ceilWithin(x, m.Width))
			}
		}
	}
	for y, columns := range crossings {
		slices.Sort(columns)
		for i := 0; i+1 < len(columns); i += 2 {
			m.AddSpan(Span{y, columns[i], columns[i+1]})
		}
	}
}

// AddOverlapped puts in every pixel of which a convex polygon overlaps any part.
func (m *Mask) AddOverlapped(corners []orb.Point) {
	bound := orb.MultiPoint(corners).Bound()
	for y := max(PixelAt(bound.Min).Y, 0); y <= min(PixelAt(bound.Max).Y, m.Height-1); y++ {
		left, right := bound.Max[0], bound.Min[0]
		for i, a := range corners {
			b := corners[(i+1)%len(corners)]
			low, high := max(min(a[1], b[1]), float64(y)-0.5), min(max(a[1], b[1]), float64(y)+0.5)
			if low > high || a[1] == b[1] {
				continue
			}
			for _, at := range [2]float64{low, high} {
				x := a[0] + (at-a[1])/(b[1]-a[1])*(b[0]-a[0])
				left, right = min(left, x), max(right, x)
			}
		}
		m.AddSpan(Span{y, PixelAt(orb.Point{left}).X, PixelAt(orb.Point{right}).X + 1})
	}
}

// AddTriangle puts in the pixels whose centres are in a triangle.
func (m *Mask) AddTriangle(a, b, c orb.Point) {
	for y := math.Ceil(min(a[1], b[1], c[1])); y <= max(a[1], b[1], c[1]); y++ {
		left, right := math.Inf(1), math.Inf(-1)
		for _, side := range [3][2]orb.Point{{a, b}, {b, c}, {c, a}} {
			if p, q := side[0], side[1]; p[1] != q[1] && (y-p[1])*(y-q[1]) <= 0 {
				x := p[0] + (y-p[1])/(q[1]-p[1])*(q[0]-p[0])
				left, right = min(left, x), max(right, x)
			}
		}
		if left <= right {
			m.AddSpan(Span{int(y), int(math.Ceil(left)), int(math.Floor(right)) + 1})
		}
	}
}
