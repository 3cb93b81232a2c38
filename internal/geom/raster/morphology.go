package raster

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Dilated is the pixels whose centres are within radius of the centre of a pixel of the set.
func (m *Mask) Dilated(radius float64) *Mask {
	radius = min(radius, float64(m.Width+m.Height))
	halfWidths := make([]int, min(int(radius)+1, m.Height))
	for dy := range halfWidths {
		halfWidths[dy] = int(math.Sqrt(radius*radius - float64(dy*dy)))
	}
	result := NewMask(m.Width, m.Height)
	for s := range m.Spans() {
		result.AddSpan(Span{s.Y, s.From - halfWidths[0], s.To + halfWidths[0]})
		for _, side := range [2]int{-1, 1} {
			// Where the next row holds the whole span, that row reaches further on this side.
			if m.CountSpan(Span{s.Y + side, s.From, s.To}) == s.To-s.From {
				continue
			}
			for dy := 1; dy < len(halfWidths); dy++ {
				result.AddSpan(Span{s.Y + side*dy, s.From - halfWidths[dy], s.To + halfWidths[dy]})
			}
		}
	}
	return result
}

// Eroded is the pixels whose centres are further than radius from the centre of every pixel
// that is not in the set, those beyond the bounds included.
func (m *Mask) Eroded(radius float64) *Mask {
	inner := NewMask(m.Width, m.Height)
	border := int(min(radius, float64(m.Height)))
	for y := border; y < m.Height-border; y++ {
		inner.AddSpan(Span{y, border, m.Width - border})
	}
	return inner.Without(m.Complement().Dilated(radius))
}

// Rim is the pixels of the set that lack one of their four neighbours.
func (m *Mask) Rim() *Mask { return m.Without(m.Eroded(1)) }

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
