package raster

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
)

// Parts splits labelled pixels into parts: sets with one label that are connected through pixels' sides.
// They are numbered in the order of their first pixels.
type Parts struct {
	// Area is each part's number of pixels, Label its label, and First its first pixel.
	Area  []int
	Label []int16
	First []Pixel

	width int
	runs  []run
	// The runs of row y are rowStart[y] to rowStart[y+1]-1.
	rowStart []int32
}

type run struct {
	from, to, part int32
	label          int16
}

// Parts are the set's connected parts.
func (m *Mask) Parts() *Parts {
	p := &Parts{width: m.Width, rowStart: make([]int32, m.Height+1)}
	for s := range m.Spans() {
		p.addRun(s, 0)
	}
	p.connect()
	return p
}

// PartsInTiles are the set's connected parts within each square of some side.
func (m *Mask) PartsInTiles(side int) *Parts {
	p := &Parts{width: m.Width, rowStart: make([]int32, m.Height+1), runs: make([]run, 0, m.Count()/side*5/4)}
	for s := range m.Spans() {
		// As on a chessboard, squares that share a side differ.
		for column, row := s.From/side, s.Y/side; column*side < s.To; column++ {
			p.addRun(Span{s.Y, max(s.From, column*side), min(s.To, (column+1)*side)}, int16(column+row)&1)
		}
	}
	p.connect()
	return p
}

// PartsOf finds the parts of a row-by-row array of labels. Negative labels belong to no part.
func PartsOf(width, height int, labels []int16) *Parts {
	p := &Parts{width: width, rowStart: make([]int32, height+1)}
	for y := range height {
		row := labels[y*width : (y+1)*width]
		for from, to := 0, 0; from < width; from = to {
			if to = runEnd(row, from); row[from] >= 0 {
				p.addRun(Span{y, from, to}, row[from])
			}
		}
	}
	p.connect()
	return p
}

// runEnd is the first index after from that has another label.
func runEnd(row []int16, from int) int {
	label, to := row[from], from+1
	for four := [4]int16{label, label, label, label}; to+4 <= len(row) && [4]int16(row[to:]) == four; {
		to += 4
	}
	for to < len(row) && row[to] == label {
		to++
	}
	return to
}

func (p *Parts) addRun(s Span, label int16) {
	if len(p.runs) == cap(p.runs) {
		// Append grows large slices by only a quarter, which copies each run five times.
		p.runs = slices.Grow(p.runs, max(len(p.runs), p.height()))
	}
	p.runs = append(p.runs, run{from: int32(s.From), to: int32(s.To), label: label})
	p.rowStart[s.Y+1]++
}

func (p *Parts) height() int { return len(p.rowStart) - 1 }

// connect joins the runs that touch across rows, and numbers the parts.
func (p *Parts) connect() {
	for y := range p.height() {
		p.rowStart[y+1] += p.rowStart[y]
	}
	sets := disjoint.NewSets(len(p.runs))
	for y := 1; y < p.height(); y++ {
		for below, above := p.rowStart[y-1], p.rowStart[y]; below < p.rowStart[y] && above < p.rowStart[y+1]; {
			a, b := p.runs[below], p.runs[above]
			if a.label == b.label && a.from < b.to && b.from < a.to {
				sets.Unite(below, above)
			}
			if a.to < b.to {
				below++
			} else {
				above++
			}
		}
	}
	for y := range p.height() {
		for i := p.rowStart[y]; i < p.rowStart[y+1]; i++ {
			r := &p.runs[i]
			if first := sets.Find(i); first != i {
				r.part = p.runs[first].part
			} else {
				r.part = int32(len(p.Area))
				p.Area, p.Label, p.First = append(p.Area, 0), append(p.Label, r.label), append(p.First, Pixel{int(r.from), y})
			}
			p.Area[r.part] += int(r.to - r.from)
		}
	}
}

// runAt is the run that holds a pixel, or -1.
func (p *Parts) runAt(pixel Pixel) int32 {
	if uint(pixel.Y) >= uint(p.height()) {
		return -1
	}
	for low, high := p.rowStart[pixel.Y], p.rowStart[pixel.Y+1]; low < high; {
		switch middle := (low + high) / 2; {
		case pixel.X < int(p.runs[middle].from):
			high = middle
		case pixel.X >= int(p.runs[middle].to):
			low = middle + 1
		default:
			return middle
		}
	}
	return -1
}

// At is the part that holds a pixel, or -1.
func (p *Parts) At(pixel Pixel) int {
	if i := p.runAt(pixel); i >= 0 {
		return int(p.runs[i].part)
	}
	return -1
}

// Spans yields all the pixels, row by row, each span with its part.
func (p *Parts) Spans() iter.Seq2[int, Span] {
	return func(yield func(int, Span) bool) {
		for y := range p.height() {
			for _, r := range p.runs[p.rowStart[y]:p.rowStart[y+1]] {
				if !yield(int(r.part), Span{y, int(r.from), int(r.to)}) {
					return
				}
			}
		}
	}
}

// Count is how many pixels of a mask each part holds. All of the mask must lie in parts.
func (p *Parts) Count(m *Mask) []int {
	counts := make([]int, len(p.Area))
	for span := range m.Spans() {
		counts[p.At(Pixel{span.From, span.Y})] += span.To - span.From
	}
	return counts
}

// Mask is the pixels of the chosen parts, given one flag a part.
func (p *Parts) Mask(chosen []bool) *Mask {
	m := NewMask(p.width, p.height())
	for y := range p.height() {
		for _, r := range p.runs[p.rowStart[y]:p.rowStart[y+1]] {
			if chosen[r.part] {
				m.AddSpan(Span{y, int(r.from), int(r.to)})
			}
		}
	}
	return m
}

// Outlines gives each part of at least minArea pixels as a polygon along its pixels' sides, and nil for the others.
// Outer rings run anticlockwise and holes clockwise, and no ring touches itself.
func (p *Parts) Outlines(minArea int) []orb.Polygon {
	outlines := make([]orb.Polygon, len(p.Area))
	traced := make([]bool, len(p.runs))
	var corners orb.Ring
	for y := range p.height() {
		for i := p.rowStart[y]; i < p.rowStart[y+1]; i++ {
			// Every ring holds some run's left side, and a part's first run lies on its outer ring.
			if r := p.runs[i]; !traced[i] && p.Area[r.part] >= minArea {
				corners = p.trace(corners[:0], Pixel{int(r.from), y}, traced)
				outlines[r.part] = append(outlines[r.part], corners.Clone())
			}
		}
	}
	return outlines
}

// trace follows a ring from a pixel's left side, keeping the part on its left, and marks the runs whose left sides it passes.
func (p *Parts) trace(ring orb.Ring, start Pixel, traced []bool) orb.Ring {
	const down = 3
	part := p.At(start)
	for inside, heading := start, down; ; {
		if heading == down {
			traced[p.runAt(inside)] = true
		}
		forward, right := Steps[heading], Steps[(heading+3)%4]
		ahead := inside.Add(forward)
		corner := orb.Point{float64(inside.X) + float64(forward.X+right.X)/2, float64(inside.Y) + float64(forward.Y+right.Y)/2}
		switch {
		case p.At(ahead.Add(right)) == part:
			ring, inside, heading = append(ring, corner), ahead.Add(right), (heading+3)%4
		case p.At(ahead) == part:
			inside = ahead
		default:
			ring, heading = append(ring, corner), (heading+1)%4
		}
		if inside == start && heading == down {
			return append(ring, ring[0])
		}
	}
}
