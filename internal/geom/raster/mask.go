// Package raster holds sets of pixels and the exact geometry on them: discs, strokes, parts and outlines.
// Coordinates are in pixels, with centres on whole numbers.
package raster

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

// Pixel is a pixel's column and row.
type Pixel struct{ X, Y int }

// PixelAt is the pixel that holds a point.
func PixelAt(p orb.Point) Pixel {
	return Pixel{int(math.Floor(p[0] + 0.5)), int(math.Floor(p[1] + 0.5))}
}

// Centre is the pixel's centre.
func (p Pixel) Centre() orb.Point { return orb.Point{float64(p.X), float64(p.Y)} }

// Add is the pixel a step away.
func (p Pixel) Add(step Pixel) Pixel { return Pixel{p.X + step.X, p.Y + step.Y} }

// Steps lead to a pixel's four neighbours, anticlockwise from the next column.
var Steps = [4]Pixel{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}

// Mask is a set of pixels, one bit each. Pixels outside its bounds are never in it.
type Mask struct {
	Width, Height int
	stride        int
	words         []uint64
}

// NewMask is an empty set.
func NewMask(width, height int) *Mask {
	stride := (width + 63) / 64
	return &Mask{width, height, stride, make([]uint64, stride*height)}
}

// MaskOf is the set of pixels whose values, given row by row, pass a test, which several goroutines may call.
func MaskOf[T comparable](width, height int, values []T, test func(T) bool) *Mask {
	m := NewMask(width, height)
	m.InBands(func(first, end int) {
		// Maps are mostly long runs, so eight values are mostly the same as the eight before.
		var last [8]T
		lastBits := bitsOf(last[:], test)
		for y := first; y < end; y++ {
			row, rest := m.row(y), values[y*width:(y+1)*width]
			x := 0
			for ; len(rest) >= 8; x, rest = x+8, rest[8:] {
				if next := [8]T(rest); next != last {
					last, lastBits = next, bitsOf(rest[:8], test)
				}
				row[x>>6] |= lastBits << (x & 63)
			}
			if len(rest) > 0 {
				row[x>>6] |= bitsOf(rest, test) << (x & 63)
			}
		}
	})
	return m
}

func bitsOf[T any](values []T, test func(T) bool) (passed uint64) {
	for i, value := range values {
		if test(value) {
			passed |= 1 << (i & 63)
		}
	}
	return passed
}

// FromFlags is the inverse of Flags.
func FromFlags(width, height int, flags []bool) *Mask {
	return MaskOf(width, height, flags, func(flag bool) bool { return flag })
}

// Flags spells the set out as one flag a pixel, row by row.
func (m *Mask) Flags() []bool {
	flags := make([]bool, m.Width*m.Height)
	Fill(flags, m, true)
	return flags
}

// Fill writes a value at a mask's pixels in a row-by-row array.
func Fill[T any](values []T, m *Mask, value T) {
	for span := range m.Spans() {
		row := values[span.Y*m.Width:][span.From:span.To]
		for x := range row {
			row[x] = value
		}
	}
}

func (m *Mask) row(y int) []uint64 { return m.words[y*m.stride : (y+1)*m.stride] }

// InBands runs a task for each band of the mask's rows, from first up to end, side by side. Tasks may change their own rows.
func (m *Mask) InBands(task func(first, end int)) {
	// A band of fewer pixels is not worth waking a core for.
	const pixels = 1 << 18
	rows := max(pixels/max(m.Width, 1), 1)
	parallel.Each((m.Height+rows-1)/rows, func(i int) { task(i*rows, min((i+1)*rows, m.Height)) })
}

// InBounds says whether a pixel is on the raster.
func (m *Mask) InBounds(p Pixel) bool { return uint(p.X) < uint(m.Width) && uint(p.Y) < uint(m.Height) }

// Index is a pixel's place in a row-by-row array of the mask's size.
func (m *Mask) Index(p Pixel) int { return p.Y*m.Width + p.X }

// Has says whether a pixel is in the set.
func (m *Mask) Has(p Pixel) bool {
	return m.InBounds(p) && m.words[p.Y*m.stride+p.X>>6]>>(p.X&63)&1 != 0
}

// Add puts in a pixel, which must be in bounds.
func (m *Mask) Add(p Pixel) { m.words[p.Y*m.stride+p.X>>6] |= 1 << (p.X & 63) }

// Remove takes out a pixel, which must be in bounds.
func (m *Mask) Remove(p Pixel) { m.words[p.Y*m.stride+p.X>>6] &^= 1 << (p.X & 63) }

// Span is the pixels of row Y from column From up to, but not including, To.
type Span struct{ Y, From, To int }

// wordsOf yields the index of each word that holds in-bounds pixels of a span, with those pixels' bits.
func (m *Mask) wordsOf(s Span) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		from, to := max(s.From, 0), min(s.To, m.Width)
		if from >= to || uint(s.Y) >= uint(m.Height) {
			return
		}
		selected := ^uint64(0) << (from & 63)
		for word, last := from>>6, (to-1)>>6; word <= last; word++ {
			if word == last {
				selected &= ^uint64(0) >> (63 - (to-1)&63)
			}
			if !yield(s.Y*m.stride+word, selected) {
				return
			}
			selected = ^uint64(0)
		}
	}
}

// AddSpan puts in a span's pixels.
func (m *Mask) AddSpan(s Span) {
	for word, selected := range m.wordsOf(s) {
		m.words[word] |= selected
	}
}

// RemoveSpan takes out a span's pixels.
func (m *Mask) RemoveSpan(s Span) {
	for word, selected := range m.wordsOf(s) {
		m.words[word] &^= selected
	}
}

// Taken is some pixels that were taken out of a set.
type Taken struct {
	word int
	bits uint64
}

// Take is RemoveSpan that appends what it removes to a list.
func (m *Mask) Take(taken []Taken, s Span) []Taken {
	for word, selected := range m.wordsOf(s) {
		if selected &= m.words[word]; selected != 0 {
			m.words[word], taken = m.words[word]&^selected, append(taken, Taken{word, selected})
		}
	}
	return taken
}

// PutBack undoes Take, and gives the number of pixels.
func (m *Mask) PutBack(taken []Taken) (count int) {
	for _, t := range taken {
		m.words[t.word], count = m.words[t.word]|t.bits, count+bits.OnesCount64(t.bits)
	}
	return count
}

// CountSpan is the number of a span's pixels that are in the set.
func (m *Mask) CountSpan(s Span) int {
	count := 0
	for word, selected := range m.wordsOf(s) {
		count += bits.OnesCount64(m.words[word] & selected)
	}
	return count
}

// HasAll says whether the set holds every pixel of some spans, moved by an offset.
func (m *Mask) HasAll(spans []Span, offset Pixel) bool {
	for _, s := range spans {
		s = Span{s.Y + offset.Y, s.From + offset.X, s.To + offset.X}
		if s.From < 0 || s.To > m.Width || uint(s.Y) >= uint(m.Height) {
			return false
		}
		if s.From>>6 == (s.To-1)>>6 {
			if ^m.words[s.Y*m.stride+s.From>>6]>>(s.From&63)<<(64-s.To+s.From) != 0 {
				return false
			}
		} else if m.CountSpan(s) < s.To-s.From {
			return false
		}
	}
	return true
}

// Count is the number of pixels in the set.
func (m *Mask) Count() int {
	count := 0
	for _, word := range m.words {
		count += bits.OnesCount64(word)
	}
	return count
}

// Clone is a copy of the set.
func (m *Mask) Clone() *Mask { return &Mask{m.Width, m.Height, m.stride, slices.Clone(m.words)} }

// Intersection is the pixels in both of two masks of one size.
func (m *Mask) Intersection(other *Mask) *Mask {
	result := m.Clone()
	for i, word := range other.words {
		result.words[i] &= word
	}
	return result
}

// Union is the pixels in either of two masks of one size.
func (m *Mask) Union(other *Mask) *Mask {
	result := m.Clone()
	for i, word := range other.words {
		result.words[i] |= word
	}
	return result
}

// Without is the pixels that are not in another mask of the same size.
func (m *Mask) Without(other *Mask) *Mask {
	result := m.Clone()
	for i, word := range other.words {
		result.words[i] &^= word
	}
	return result
}

// Complement is the in-bounds pixels that are not in the set.
func (m *Mask) Complement() *Mask {
	result := m.Clone()
	result.invert()
	return result
}

func (m *Mask) invert() {
	for i, word := range m.words {
		m.words[i] = ^word
	}
	for last := m.stride - 1; last >= 0 && last < len(m.words); last += m.stride {
		m.words[last] &= ^uint64(0) >> (-m.Width & 63)
	}
}

// Bound is the box round the centres of the set's pixels. It is empty if the set is.
func (m *Mask) Bound() orb.Bound {
	low, high := Pixel{m.Width, m.Height}, Pixel{-1, -1}
	for s := range m.Spans() {
		low, high = Pixel{min(low.X, s.From), min(low.Y, s.Y)}, Pixel{max(high.X, s.To-1), s.Y}
	}
	return orb.Bound{Min: low.Centre(), Max: high.Centre()}
}

// next is the first column of row y, at or after from, whose membership is as given, or Width.
func (m *Mask) next(y, from int, member bool) int {
	row, flip := m.row(y), uint64(0)
	if !member {
		flip = ^flip
	}
	for x := from; x < m.Width; x = (x | 63) + 1 {
		if rest := (row[x>>6] ^ flip) >> (x & 63); rest != 0 {
			return min(x+bits.TrailingZeros64(rest), m.Width)
		}
	}
	return m.Width
}

// Spans yields the set as maximal spans, row by row and from left to right.
func (m *Mask) Spans() iter.Seq[Span] { return m.spansOf(0, m.Height, true) }

// SpansIn is Spans for the rows from first up to, but not including, end.
func (m *Mask) SpansIn(first, end int) iter.Seq[Span] { return m.spansOf(first, end, true) }

func (m *Mask) spansOf(first, end int, member bool) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for y := first; y < end; y++ {
			for from := m.next(y, 0, member); from < m.Width; {
				to := m.next(y, from, !member)
				if !yield(Span{y, from, to}) {
					return
				}
				from = m.next(y, to, member)
			}
		}
	}
}

// Pixels yields the set's pixels, row by row.
func (m *Mask) Pixels() iter.Seq[Pixel] {
	return func(yield func(Pixel) bool) {
		for s := range m.Spans() {
			for x := s.From; x < s.To; x++ {
				if !yield(Pixel{x, s.Y}) {
					return
				}
			}
		}
	}
}
