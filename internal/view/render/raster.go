package render

import (
	"image"
	"image/draw"
	"math"

	"github.com/paulmach/orb"
	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// raster is a canvas of pixels, density of them to the point.
type raster struct {
	image   *image.RGBA
	density float64
	pen     vector.Rasterizer
	// area is the part of the image that the pen covers. Keeping it small keeps a shape's cost to its own size.
	area image.Rectangle
}

func (p *picture) rasterise(zoom float64) *image.RGBA {
	canvas := &raster{density: zoom}
	canvas.image = image.NewRGBA(canvas.pixels(box(0, 0, p.width, p.height)))
	draw.Draw(canvas.image, canvas.image.Rect, image.NewUniform(paper), image.Point{}, draw.Src)
	p.draw(canvas)
	return canvas.image
}

func (r *raster) pixels(bound orb.Bound) image.Rectangle {
	at := func(points float64) int { return int(math.Round(points * r.density)) }
	return image.Rect(at(bound.Min[0]), at(bound.Min[1]), at(bound.Max[0]), at(bound.Max[1]))
}

// shape paints whatever outline traces within the bound.
func (r *raster) shape(bound orb.Bound, paint colour, outline func()) {
	if r.area = r.pixels(bound).Inset(-1).Intersect(r.image.Rect); bound.IsEmpty() || r.area.Empty() {
		return
	}
	r.pen.Reset(r.area.Dx(), r.area.Dy())
	outline()
	r.pen.Draw(r.image, r.area, image.NewUniform(paint), image.Point{})
}

func (r *raster) trace(ring ...orb.Point) {
	for i, point := range ring {
		x, y := float32(point[0]*r.density-float64(r.area.Min.X)), float32(point[1]*r.density-float64(r.area.Min.Y))
		if i == 0 {
			r.pen.MoveTo(x, y)
		} else {
			r.pen.LineTo(x, y)
		}
	}
	r.pen.ClosePath()
}

func (r *raster) fill(rings []orb.Ring, paint colour) {
	r.shape(orb.MultiLineString(asLines(rings)).Bound(), paint, func() {
		for _, ring := range rings {
			r.trace(ring...)
		}
	})
}

// stroke winds every piece the same way, so that where pieces overlap they add and never cancel.
func (r *raster) stroke(lines []orb.LineString, width float64, paint colour) {
	half := width / 2
	joint := circle(orb.Point{}, half)
	moved := make([]orb.Point, len(joint))
	r.shape(orb.MultiLineString(lines).Bound().Pad(half), paint, func() {
		for _, line := range lines {
			var lastJoint orb.Point
			for i, to := range line {
				// Joints that overlap would pile up their soft edges, and thicken a finely sampled line.
				if i == 0 || math.Hypot(to[0]-lastJoint[0], to[1]-lastJoint[1]) > width {
					for j, offset := range joint {
						moved[j] = orb.Point{to[0] + offset[0], to[1] + offset[1]}
					}
					r.trace(moved...)
					lastJoint = to
				}
				if from := line[max(i-1, 0)]; from != to {
					side := math.Atan2(to[1]-from[1], to[0]-from[0]) + math.Pi/2
					r.trace(towards(from, side, -half), towards(to, side, -half), towards(to, side, half), towards(from, side, half))
				}
			}
		}
	})
}

func (r *raster) write(text string, at orb.Point, style textStyle) {
	origin := r.pixels(at.Bound()).Min
	drawer := font.Drawer{Dst: r.image, Src: image.NewUniform(style.paint), Face: style.face(r.density), Dot: fixed.P(origin.X, origin.Y)}
	drawer.DrawString(text)
}

func (r *raster) zoom() float64 {
	return r.density
}

func (r *raster) paste(picture *image.RGBA, onto orb.Bound) {
	draw.Draw(r.image, r.pixels(onto), picture, image.Point{}, draw.Over)
}

func asLines(rings []orb.Ring) []orb.LineString {
	lines := make([]orb.LineString, len(rings))
	for i, ring := range rings {
		lines[i] = orb.LineString(ring)
	}
	return lines
}
