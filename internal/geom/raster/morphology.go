package raster

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Dilated is the pixels whose centres are within radius of the centre of a pixel of the set.
func (m *Mask) Dilated(radius float64) *Mask { return m.grown(radius, true) }

// grown dilates the set's members, or the other pixels within its bounds.
func (m *Mask) grown(radius float64, members bool) *Mask {
	radius = min(radius, float64(m.Width+m.Height))
	halfWidths := make([]int, min(int(radius)+1, m.Height))
	for dy := range halfWidths {
		halfWidths[dy] = int(math.Sqrt(radius*radius - float64(dy*dy)))
	}
	result := NewMask(m.Width, m.Height)
	reach := len(halfWidths) - 1
	result.InBands(func(first, end int) {
		for s := range m.spansOf(max(first-reach, 0), min(end+reach, m.Height), members) {
			if first <= s.Y && s.Y < end {
				result.AddSpan(Span{s.Y, s.From - halfWidths[0], s.To + halfWidths[0]})
			}
			// These are the least and greatest numbers of rows to go down, and up, within the band.
			for i, dys := range [2][2]int{{s.Y - end + 1, s.Y - first}, {first - s.Y, end - 1 - s.Y}} {
				side, least, most := 2*i-1, max(dys[0], 1), min(dys[1], reach)
				if least > most {
					continue
				}
				// From a pixel that has another next to it on this side, that one reaches further.
				beside := Mask{s.To, 1, m.stride, m.row(s.Y + side)}
				for from := beside.next(0, s.From, !members); from < s.To; {
					to := beside.next(0, from, members)
					for dy := least; dy <= most; dy++ {
						result.AddSpan(Span{s.Y + side*dy, from - halfWidths[dy], to + halfWidths[dy]})
					}
					from = beside.next(0, to, !members)
				}
			}
		}
	})
	return result
}

// Eroded is the pixels whose centres are further than radius from the centre of every pixel
// that is not in the set, those beyond the bounds included.
func (m *Mask) Eroded(radius float64) *Mask {
	result, border := m.grown(radius, false), int(min(radius, float64(m.Height)))
	for y := range m.Height {
		if y < border || y >= m.Height-border {
			result.AddSpan(Span{y, 0, m.Width})
		}
		result.AddSpan(Span{y, 0, border})
		result.AddSpan(Span{y, m.Width - border, m.Width})
	}
	result.invert()
	return result
}

// Rim is the pixels of the set that lack one of their four neighbours.
func (m *Mask) Rim() *Mask {
	rim := m.Clone()
	for y := 1; y+1 < m.Height; y++ {
		row, below, above, out := m.row(y), m.row(y-1), m.row(y+1), rim.row(y)
		for i, word := range row {
			left, right := word<<1, word>>1
			if i > 0 {
				left |= row[i-1] >> 63
			}
			if i+1 < len(row) {
				right |= row[i+1] << 63
			}
			out[i] &^= left & right & below[i] & above[i]
		}
	}
	return rim
}

// HemmedIn is the pixels from which there is one of the set in at least three of the four directions.
func (m *Mask) HemmedIn() *Mask {
	// Each row of hemmed first holds the columns that have a pixel above it.
	hemmed, below := NewMask(m.Width, m.Height), make([]uint64, m.stride)
	for i := len(m.words) - m.stride - 1; i >= 0; i-- {
		hemmed.words[i] = hemmed.words[i+m.stride] | m.words[i+m.stride]
	}
	left, right := NewMask(m.Width, 1), NewMask(m.Width, 1)
	for y := range m.Height {
		last := 0
		for s := range m.SpansIn(y, y+1) {
			last = s.To - 1
		}
		clear(left.words)
		clear(right.words)
		left.AddSpan(Span{0, m.next(y, 0, true) + 1, m.Width})
		right.AddSpan(Span{0, 0, last})
		for i, above := range hemmed.row(y) {
			l, r := left.words[i], right.words[i]
			hemmed.row(y)[i] = l&r&(above|below[i]) | above&below[i]&(l|r)
			below[i] |= m.row(y)[i]
		}
	}
	return hemmed
}

// Nearest is the pixel of the set whose centre is nearest to a point, if there is one within radius.
func (m *Mask) Nearest(p orb.Point, radius float64) (nearest Pixel, found bool) {
	best := math.Inf(1)
	for s := range NewStroke(p, p, radius).Spans(m.Height) {
		if m.CountSpan(s) == 0 {
			continue
		}
		for x := max(s.From, 0); x < min(s.To, m.Width); x++ {
			if pixel := (Pixel{x, s.Y}); m.Has(pixel) {
				if distance := planar.DistanceSquared(p, pixel.Centre()); distance < best {
					best, nearest, found = distance, pixel, true
				}
			}
		}
	}
	return nearest, found
}
