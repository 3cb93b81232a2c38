package render

import (
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

var smallText = textStyle{size: 11, paint: faintInk}

// drawFrame adds the heading, the scale bar, and axes from which a start pose can be read off.
func (p *picture) drawFrame(c canvas) {
	scaleLeft := p.drawScaleBar(c)
	title, caption := textStyle{size: 20, bold: true, paint: ink}, textStyle{size: 14, paint: faintInk}
	c.write(title.fit(p.Title, scaleLeft-2*pageMargin), orb.Point{pageMargin, 34}, title)
	if p.Alert {
		caption.paint = alarm
	}
	const smallestCaption = 10
	for caption.size > smallestCaption && caption.width(p.Caption) > p.width-2*pageMargin {
		caption.size--
	}
	c.write(caption.fit(p.Caption, p.width-2*pageMargin), orb.Point{pageMargin, 56}, caption)

	page, world := p.view.page, p.view.world
	lines := []orb.LineString{orb.LineString(page.ToRing())}
	step := roundStep(150 / p.view.scale)
	for _, x := range multiples(step, world.Min[0], world.Max[0]) {
		at, label := p.view.toPage(orb.Point{x, 0})[0], metres(x, step)
		lines = append(lines, orb.LineString{{at, page.Max[1]}, {at, page.Max[1] + 4}})
		c.write(label, orb.Point{at - smallText.width(label)/2, page.Max[1] + 17}, smallText)
	}
	for _, y := range multiples(step, world.Min[1], world.Max[1]) {
		at, label := p.view.toPage(orb.Point{0, y})[1], metres(y, step)
		lines = append(lines, orb.LineString{{page.Min[0] - 4, at}, {page.Min[0], at}})
		c.write(label, orb.Point{page.Min[0] - 8 - smallText.width(label), at + 4}, smallText)
	}
	c.stroke(lines, 1, mix(faintInk, paper, 0.4))
}

// drawScaleBar returns the left edge of what it drew.
func (p *picture) drawScaleBar(c canvas) float64 {
	const y = 32
	length := roundStep(160 / p.view.scale)
	right := p.width - pageMargin
	left := right - length*p.view.scale
	c.stroke([]orb.LineString{{{left, y - 6}, {left, y}, {right, y}, {right, y - 6}}}, 2, ink)
	style, label := textStyle{size: 13, paint: ink}, metres(length, length)+" m"
	left -= style.width(label) + 8
	c.write(label, orb.Point{left, y + 1}, style)
	return left
}

func multiples(step, from, to float64) []float64 {
	const most = 40 // bounds the loop where coordinates are too large to tell steps apart
	var values []float64
	for i := math.Ceil(from / step); i*step <= to && len(values) < most; i++ {
		values = append(values, i*step)
	}
	return values
}

// metres prints a multiple of step with just the decimals that step needs.
func metres(value, step float64) string {
	if value == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'f', int(max(0, -math.Floor(math.Log10(step)+1e-9))), 64)
}
