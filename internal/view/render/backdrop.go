package render

import (
	"image"
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner"
)

// sampler looks up a grid, of any resolution and origin, by the pixels of a picture.
type sampler struct {
	grid                *planner.Grid
	origin, right, down [2]float64
}

func newSampler(grid *planner.Grid, v view, zoom float64) sampler {
	if grid == nil {
		return sampler{}
	}
	at := func(x, y float64) [2]float64 {
		col, row := grid.ToPixel(v.toWorld(orb.Point{v.page.Min[0] + x/zoom, v.page.Min[1] + y/zoom}))
		return [2]float64{col + 0.5, row + 0.5}
	}
	origin, right, down := at(0, 0), at(1, 0), at(0, 1)
	return sampler{grid, origin, [2]float64{right[0] - origin[0], right[1] - origin[1]}, [2]float64{down[0] - origin[0], down[1] - origin[1]}}
}

// index returns the place in the grid's data, or -1 off the grid.
func (s *sampler) index(x, y float64) int {
	col, row := s.origin[0]+x*s.right[0]+y*s.down[0], s.origin[1]+x*s.right[1]+y*s.down[1]
	if !(col >= 0 && row >= 0 && col < float64(s.grid.Width) && row < float64(s.grid.Height)) {
		return -1
	}
	return int(row)*s.grid.Width + int(col)
}

// value returns -1 off the grid, or when there is none.
func (s *sampler) value(x, y float64) int8 {
	if s.grid != nil {
		if i := s.index(x, y); i >= 0 {
			return s.grid.Data[i]
		}
	}
	return -1
}

func (p *picture) blank(zoom float64) *image.RGBA {
	width, height := p.view.size()
	return image.NewRGBA(image.Rect(0, 0, int(math.Round(width*zoom)), int(math.Round(height*zoom))))
}

// backdrop paints the map. It averages several samples a pixel, so that thin walls survive shrinking.
func (p *picture) backdrop(zoom float64) *image.RGBA {
	var shades [256]colour
	for i := range shades {
		switch value := int8(i); {
		case value < 0:
			shades[i] = unexplored
		case value < floor.Occupied:
			shades[i] = mix(paper, wall, 0.5*float64(value)/floor.Occupied)
		default:
			shades[i] = wall
		}
	}
	picture, ground := p.blank(zoom), newSampler(p.Map, p.view, zoom)
	samples := int(min(max(math.Ceil(1/(p.Map.Resolution*p.view.scale*zoom)), 2), 6))
	step := 1 / float64(samples)
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			var red, green, blue int
			for j := range samples * samples {
				shade := unexplored
				if i := ground.index(float64(x)+(float64(j%samples)+0.5)*step, float64(y)+(float64(j/samples)+0.5)*step); i >= 0 {
					if shade = shades[uint8(p.Map.Data[i])]; i < len(p.Swept) && p.Swept[i] && p.Map.Data[i] < floor.Occupied {
						shade = sweptFloor
					}
				}
				red, green, blue = red+int(shade.R), green+int(shade.G), blue+int(shade.B)
			}
			count := samples * samples
			copy(picture.Pix[picture.PixOffset(x, y):], []uint8{uint8(red / count), uint8(green / count), uint8(blue / count), 255})
		}
	}
	return picture
}

// overlay hatches the keep-outs and dots the slow ground, leaving the regions' colours to show through.
func (p *picture) overlay(zoom float64) *image.RGBA {
	picture := p.blank(zoom)
	keepout, terrain := newSampler(p.Keepout, p.view, zoom), newSampler(p.Terrain, p.view, zoom)
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			cx, cy := float64(x)+0.5, float64(y)+0.5
			if kept := keepout.value(cx, cy); kept >= floor.Occupied {
				picture.Set(x, y, keepoutPattern(cx/zoom, cy/zoom))
			} else if slowness := max(terrain.value(cx, cy), kept); slowness > 0 {
				picture.Set(x, y, slowPattern(cx/zoom, cy/zoom, slowness))
			}
		}
	}
	return picture
}

func keepoutPattern(x, y float64) colour {
	if math.Mod(x+y, 9) < 2 {
		return translucent(keepoutTint, 0.7)
	}
	return translucent(keepoutTint, 0.18)
}

func slowPattern(x, y float64, slowness int8) colour {
	strength := min(float64(slowness)/floor.Occupied, 1)
	if math.Mod(x, 5) < 2 && math.Mod(y, 5) < 2 {
		return translucent(slowGround, 0.45+0.5*strength)
	}
	return translucent(slowGround, 0.08+0.2*strength)
}
