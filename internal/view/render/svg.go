package render

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// fallbackShrink keeps text inside its room when a viewer lacks the Go font and picks a wider one.
const fallbackShrink = 0.86

// svg is a canvas of SVG elements.
type svg struct {
	text    bytes.Buffer
	density float64
	err     error
}

func newSVG(width, height, density float64, title string) *svg {
	s := &svg{density: density}
	fmt.Fprintf(&s.text, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" `+
		`width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" font-family="Go, Helvetica, Arial, sans-serif" `+
		`stroke-linejoin="round" stroke-linecap="round">`+"\n<title>%[3]s</title>\n", decimal(width), decimal(height), escape(title))
	fillBox(s, box(0, 0, width, height), paper)
	return s
}

func (s *svg) finish(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.text.WriteString("</svg>\n")
	_, err := s.text.WriteTo(w)
	return err
}

func (s *svg) fill(rings []orb.Ring, paint colour) {
	s.path(asLines(rings), "Z", paintAs("fill", paint))
}

func (s *svg) stroke(lines []orb.LineString, width float64, paint colour) {
	s.path(lines, "", fmt.Sprintf(`fill="none" %s stroke-width="%s"`, paintAs("stroke", paint), decimal(width)))
}

func (s *svg) path(lines []orb.LineString, closing, attributes string) {
	if len(lines) == 0 {
		return
	}
	s.text.WriteString("<path " + attributes + ` d="`)
	for _, line := range lines {
		lead := "M" // further pairs after a move are lines
		for _, point := range line {
			s.text.WriteString(lead + decimal(point[0]) + "," + decimal(point[1]))
			lead = " "
		}
		if len(line) > 0 {
			s.text.WriteString(closing)
		}
	}
	s.text.WriteString("\"/>\n")
}

func (s *svg) write(text string, at orb.Point, style textStyle) {
	weight := ""
	if style.bold {
		weight = ` font-weight="bold"`
	}
	fmt.Fprintf(&s.text, `<text x="%s" y="%s" font-size="%s"%s %s>%s</text>`+"\n",
		decimal(at[0]), decimal(at[1]), decimal(style.size*fallbackShrink), weight, paintAs("fill", style.paint), escape(text))
}

func (s *svg) zoom() float64 {
	return s.density
}

func (s *svg) paste(picture *image.RGBA, onto orb.Bound) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		s.err = err
	}
	fmt.Fprintf(&s.text, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
		decimal(onto.Min[0]), decimal(onto.Min[1]), decimal(onto.Max[0]-onto.Min[0]), decimal(onto.Max[1]-onto.Min[1]),
		base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func paintAs(attribute string, paint colour) string {
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, paint.R, paint.G, paint.B)
	if paint.A < 255 {
		text += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(paint.A)/255)
	}
	return text
}

func decimal(value float64) string {
	return strconv.FormatFloat(math.Round(value*100)/100, 'f', -1, 64)
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder does not fail
	return escaped.String()
}
