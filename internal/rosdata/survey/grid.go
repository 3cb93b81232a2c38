package survey

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

// SameShape says whether two grids have the same pixels in the same places, whatever their values.
func SameShape(a, b *planner.Grid) bool {
	return a.Width == b.Width && a.Height == b.Height && a.Resolution == b.Resolution && a.Origin == b.Origin
}

// ToPixels turns world metres into a grid's pixel coordinates.
func ToPixels(g *planner.Grid, p orb.Point) orb.Point {
	col, row := g.ToPixel(p)
	return orb.Point{col, row}
}

// Projection takes the pixel coordinates of one grid to those of another.
type Projection struct{ origin, perColumn, perRow orb.Point }

// Project relates two grids of one frame.
func Project(from, to *planner.Grid) Projection {
	sin, cos := math.Sincos(from.Origin.Yaw - to.Origin.Yaw)
	scale := from.Resolution / to.Resolution
	return Projection{ToPixels(to, from.ToWorld(0, 0)), orb.Point{scale * cos, scale * sin}, orb.Point{-scale * sin, scale * cos}}
}

// Of is the pixel that holds the given pixel's centre.
func (p Projection) Of(pixel raster.Pixel) raster.Pixel {
	x, y := float64(pixel.X), float64(pixel.Y)
	// The nudge settles ties one way when the grids are half a pixel apart.
	const nudge = 1e-6
	return raster.PixelAt(orb.Point{
		p.origin[0] + x*p.perColumn[0] + y*p.perRow[0] + nudge,
		p.origin[1] + x*p.perColumn[1] + y*p.perRow[1] + nudge,
	})
}

// Sample gives the pixels of the grid to whose centres pass a test on the pixels of the grid from.
func Sample(from, to *planner.Grid, test func(raster.Pixel) bool) *raster.Mask {
	mask, back := raster.NewMask(to.Width, to.Height), Project(to, from)
	for y := range to.Height {
		for x := range to.Width {
			if pixel := (raster.Pixel{X: x, Y: y}); test(back.Of(pixel)) {
				mask.Add(pixel)
			}
		}
	}
	return mask
}

// Move carries a mask from one grid to another. Between grids of one shape it returns the mask itself.
func Move(mask *raster.Mask, from, to *planner.Grid) *raster.Mask {
	if SameShape(from, to) {
		return mask
	}
	return Sample(from, to, mask.Has)
}

// Flags spells a mask out as one flag a pixel.
func Flags(mask *raster.Mask) []bool {
	flags := make([]bool, mask.Width*mask.Height)
	Fill(flags, mask, true)
	return flags
}

// Fill writes a value at a mask's pixels in a row-by-row array.
func Fill[T any](values []T, mask *raster.Mask, value T) {
	for span := range mask.Spans() {
		row := values[span.Y*mask.Width:][span.From:span.To]
		for x := range row {
			row[x] = value
		}
	}
}

// ToolStroke is the floor that a tool sweeps between two points in world metres:
// the pixels whose centres are within half its width and half a pixel.
func ToolStroke(g *planner.Grid, a, b orb.Point, toolWidth float64) raster.Stroke {
	// Just short of the half pixel, or a tool one pixel wide would sweep three rows.
	const slack = 0.499
	return raster.NewStroke(ToPixels(g, a), ToPixels(g, b), toolWidth/2/g.Resolution+slack)
}

// Sweep adds to a mask the floor that a tool sweeps along a line. A lone point sweeps nothing.
func Sweep(mask *raster.Mask, g *planner.Grid, line orb.LineString, toolWidth float64) {
	for i := 1; i < len(line); i++ {
		for span := range ToolStroke(g, line[i-1], line[i], toolWidth).Spans(g.Height) {
			mask.AddSpan(span)
		}
	}
}

// Area is a mask's size in square metres.
func Area(mask *raster.Mask, g *planner.Grid) float64 {
	return float64(mask.Count()) * g.Resolution * g.Resolution
}

// Patches keeps the connected parts of a mask that have at least an area, in square metres.
func Patches(mask *raster.Mask, g *planner.Grid, least float64) *raster.Mask {
	parts := mask.Parts()
	large := make([]bool, len(parts.Area))
	for i, pixels := range parts.Area {
		large[i] = float64(pixels)*g.Resolution*g.Resolution >= least
	}
	return parts.Mask(large)
}

// MoveLabels is Move for one label a pixel. Pixels that the first grid lacks get -1.
func MoveLabels(labels []int16, from, to *planner.Grid) []int16 {
	if SameShape(from, to) {
		return labels
	}
	moved, back := slices.Repeat([]int16{-1}, to.Width*to.Height), Project(to, from)
	for i := range moved {
		if p := back.Of(raster.Pixel{X: i % to.Width, Y: i / to.Width}); p.X >= 0 && p.Y >= 0 && p.X < from.Width && p.Y < from.Height {
			moved[i] = labels[p.Y*from.Width+p.X]
		}
	}
	return moved
}
