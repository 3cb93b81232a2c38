package render

import (
	"image"
	"math"
	"sync"

	"github.com/paulmach/orb"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

// canvas is what PNG and SVG have in common. Its unit is the point, from the top left with y down.
type canvas interface {
	// fill paints the inside of the rings. A hole winds against its outline.
	fill(rings []orb.Ring, paint colour)
	// stroke paints along the lines, with round joins and ends.
	stroke(lines []orb.LineString, width float64, paint colour)
	// write sets one line of text, with the left end of its baseline at the point.
	write(text string, at orb.Point, style textStyle)
	// paste lays on a picture that was made at the zoom.
	paste(picture *image.RGBA, onto orb.Bound)
	// zoom is the pixels a point of pasted pictures.
	zoom() float64
}

type textStyle struct {
	size  float64
	bold  bool
	paint colour
}

var regularFont, boldFont = embeddedFont(goregular.TTF), embeddedFont(gobold.TTF)

func embeddedFont(ttf []byte) func() *opentype.Font {
	return sync.OnceValue(func() *opentype.Font { return must(opentype.Parse(ttf)) })
}

// must is for calls that only a fault in this program could fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s textStyle) face(zoom float64) font.Face {
	typeface := regularFont
	if s.bold {
		typeface = boldFont
	}
	return must(opentype.NewFace(typeface(), &opentype.FaceOptions{Size: s.size * zoom, DPI: 72}))
}

func (s textStyle) width(text string) float64 {
	return float64(font.MeasureString(s.face(1), text)) / 64
}

// fit shortens text to the width, with an ellipsis.
func (s textStyle) fit(text string, width float64) string {
	const longest = 300
	if s.width(text) <= width {
		return text
	}
	letters := []rune(text)
	letters = letters[:min(len(letters), longest)]
	for len(letters) > 0 && s.width(string(letters)+"…") > width {
		letters = letters[:len(letters)-1]
	}
	return string(letters) + "…"
}

func box(x, y, width, height float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + width, y + height}}
}

func fillBox(c canvas, bound orb.Bound, paint colour) {
	c.fill([]orb.Ring{bound.ToRing()}, paint)
}

// towards returns the point at a distance and an angle from another.
func towards(from orb.Point, angle, distance float64) orb.Point {
	sin, cos := math.Sincos(angle)
	return orb.Point{from[0] + distance*cos, from[1] + distance*sin}
}

func circle(centre orb.Point, radius float64) orb.Ring {
	corners := int(min(8+3*radius, 48))
	ring := make(orb.Ring, corners+1)
	for i := range ring {
		ring[i] = towards(centre, 2*math.Pi*float64(i%corners)/float64(corners), radius)
	}
	return ring
}

func arrowhead(centre orb.Point, angle, size float64) orb.Ring {
	tip := towards(centre, angle, size)
	return orb.Ring{tip, towards(centre, angle+2.4, size), towards(centre, angle-2.4, size), tip}
}
