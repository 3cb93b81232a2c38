package raster

import "math"

// Depths holds, for each pixel of a mask, about the distance to the nearest pixel that is not in it.
type Depths struct {
	width, height int
	// fifths is the chamfer distance, with a border of zeros.
	fifths []uint16
}

// Depths measures the set. What lies beyond its bounds is not in it.
func (m *Mask) Depths() *Depths {
	const side, diagonal = 5, 7
	width := m.Width + 2
	d := make([]uint16, width*(m.Height+2))
	var spans []Span
	for s := range m.Spans() {
		spans = append(spans, s)
		for i, end := (s.Y+1)*width+s.From+1, (s.Y+1)*width+s.To; i <= end; i++ {
			d[i] = min(d[i-1]+side, d[i-width]+side, d[i-width-1]+diagonal, d[i-width+1]+diagonal, math.MaxUint16-diagonal)
		}
	}
	for k := len(spans) - 1; k >= 0; k-- {
		s := spans[k]
		for i, end := (s.Y+1)*width+s.To, (s.Y+1)*width+s.From+1; i >= end; i-- {
			d[i] = min(d[i], d[i+1]+side, d[i+width]+side, d[i+width+1]+diagonal, d[i+width-1]+diagonal)
		}
	}
	return &Depths{m.Width, m.Height, d}
}

// At is never more than the true distance, and at most a tenth less.
func (d *Depths) At(p Pixel) float64 {
	if uint(p.X) >= uint(d.width) || uint(p.Y) >= uint(d.height) {
		return 0
	}
	return float64(d.fifths[(p.Y+1)*(d.width+2)+p.X+1]) * (1 / 5.4)
}
