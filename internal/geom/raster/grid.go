package raster

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Pose is a position in world metres and a heading in radians.
type Pose struct{ X, Y, Yaw float64 }

// Placement lays a raster on the world. Equal placements have the same pixels in the same places.
type Placement struct {
	Width, Height int
	// Resolution is a pixel's side in metres, and Origin the pose of the outer corner of pixel (0, 0).
	Resolution float64
	Origin     Pose
}

// Grid holds one value a pixel, row by row from the bottom, as a ROS OccupancyGrid does.
type Grid struct {
	Placement
	Data []int8
}

// Mask is the pixels whose values pass a test.
func (g *Grid) Mask(test func(value int8) bool) *Mask { return MaskOf(g.Width, g.Height, g.Data, test) }

// At is a pixel's value, or -1 off the grid.
func (g *Grid) At(p Pixel) int8 {
	if uint(p.X) >= uint(g.Width) || uint(p.Y) >= uint(g.Height) {
		return -1
	}
	return g.Data[p.Y*g.Width+p.X]
}

// NewMask is an empty set of the placement's pixels.
func (p Placement) NewMask() *Mask { return NewMask(p.Width, p.Height) }

// ToWorld gives the projection from pixel coordinates to world metres.
func (p Placement) ToWorld() orb.Projection {
	sin, cos := math.Sincos(p.Origin.Yaw)
	return func(pixel orb.Point) orb.Point {
		x, y := (pixel[0]+0.5)*p.Resolution, (pixel[1]+0.5)*p.Resolution
		return orb.Point{p.Origin.X + x*cos - y*sin, p.Origin.Y + x*sin + y*cos}
	}
}

// ToPixels is the inverse of ToWorld. Coordinates that only rounding keeps from being whole are made so.
func (p Placement) ToPixels(world orb.Point) orb.Point {
	sin, cos := math.Sincos(p.Origin.Yaw)
	x, y := world[0]-p.Origin.X, world[1]-p.Origin.Y
	pixel := orb.Point{(x*cos+y*sin)/p.Resolution - 0.5, (y*cos-x*sin)/p.Resolution - 0.5}
	for i, v := range pixel {
		if whole := math.Round(v); math.Abs(v-whole) < 1e-6 {
			pixel[i] = whole
		}
	}
	return pixel
}

// Area is a mask's size in square metres.
func (p Placement) Area(m *Mask) float64 { return p.AreaOf(m.Count()) }

// AreaOf is the square metres that a number of pixels cover.
func (p Placement) AreaOf(pixels int) float64 { return float64(pixels) * p.Resolution * p.Resolution }

// Patches keeps the connected parts of a mask that have at least an area, in square metres.
func (p Placement) Patches(m *Mask, least float64) *Mask {
	parts := m.Parts()
	large := make([]bool, len(parts.Area))
	for i, pixels := range parts.Area {
		large[i] = p.AreaOf(pixels) >= least
	}
	return parts.Mask(large)
}

// Onto gives the function that finds, for each of p's pixels, the pixel of another placement that holds its centre.
func (p Placement) Onto(to Placement) func(Pixel) Pixel {
	// The nudge settles ties one way when the two are half a pixel apart.
	const nudge = 1e-6
	sin, cos := math.Sincos(p.Origin.Yaw - to.Origin.Yaw)
	origin, scale := to.ToPixels(p.ToWorld()(orb.Point{})), p.Resolution/to.Resolution
	return func(pixel Pixel) Pixel {
		x, y := scale*float64(pixel.X), scale*float64(pixel.Y)
		return PixelAt(orb.Point{origin[0] + x*cos - y*sin + nudge, origin[1] + x*sin + y*cos + nudge})
	}
}

// sample is the pixels of p whose centres lie in pixels of another placement that pass a test.
func (p Placement) sample(from Placement, test func(Pixel) bool) *Mask {
	m, onto := p.NewMask(), p.Onto(from)
	for y := range p.Height {
		for x := range p.Width {
			if test(onto(Pixel{x, y})) {
				m.Add(Pixel{x, y})
			}
		}
	}
	return m
}

// Import carries a mask over from another placement. From an equal one it returns the mask itself.
func (p Placement) Import(m *Mask, from Placement) *Mask {
	if p == from {
		return m
	}
	return p.sample(from, m.Has)
}

// ImportLabels is Import for one label a pixel. Pixels that the other placement lacks get -1.
func (p Placement) ImportLabels(labels []int16, from Placement) []int16 {
	if p == from {
		return labels
	}
	moved, onto := slices.Repeat([]int16{-1}, p.Width*p.Height), p.Onto(from)
	for i := range moved {
		if q := onto(Pixel{i % p.Width, i / p.Width}); uint(q.X) < uint(from.Width) && uint(q.Y) < uint(from.Height) {
			moved[i] = labels[q.Y*from.Width+q.X]
		}
	}
	return moved
}
