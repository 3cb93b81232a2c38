package rooms

import (
	"math"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// clearance holds, for each pixel of a mask, the way to the nearest that is not in it.
type clearance struct {
	mask *raster.Mask
	ways []way
}

type way struct{ x, y int32 }

func (w way) squared() int64 { return int64(w.x)*int64(w.x) + int64(w.y)*int64(w.y) }

// newClearance is Danielsson's distance transform, which errs by a small part of a pixel at most.
func newClearance(m *raster.Mask) clearance {
	c := clearance{m, make([]way, m.Width*m.Height)}
	raster.Fill(c.ways, m, way{math.MaxInt32 / 2, 0})
	offer := func(x, y, dx, dy int) {
		offered := way{int32(dx), int32(dy)}
		if from := (raster.Pixel{X: x + dx, Y: y + dy}); m.InBounds(from) {
			w := c.ways[m.Index(from)]
			offered = way{offered.x + w.x, offered.y + w.y}
		}
		if own := &c.ways[y*m.Width+x]; offered.squared() < own.squared() {
			*own = offered
		}
	}
	sweepRow := func(y, dy int) {
		for x := range m.Width {
			if c.ways[y*m.Width+x] != (way{}) {
				offer(x, y, 0, dy)
				offer(x, y, -1, 0)
			}
		}
		for x := m.Width - 1; x >= 0; x-- {
			if c.ways[y*m.Width+x] != (way{}) {
				offer(x, y, 1, 0)
			}
		}
	}
	for y := range m.Height {
		sweepRow(y, -1)
	}
	for y := m.Height - 1; y >= 0; y-- {
		sweepRow(y, 1)
	}
	return c
}

// wall is the nearest pixel that is not in the mask.
func (c clearance) wall(p raster.Pixel) raster.Pixel {
	if !c.mask.InBounds(p) {
		return p
	}
	w := c.ways[c.mask.Index(p)]
	return raster.Pixel{X: p.X + int(w.x), Y: p.Y + int(w.y)}
}

// at is the distance from a pixel of the mask to the side of its wall.
func (c clearance) at(p raster.Pixel) float64 {
	return math.Sqrt(float64(c.ways[c.mask.Index(p)].squared())) - 0.5
}
