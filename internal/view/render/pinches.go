package render

import (
	"fmt"

	"github.com/paulmach/orb"
)

// drawPinches rings each pinch point, and labels it with its number in the table and its width.
func (p *picture) drawPinches(c canvas) {
	style, radius := textStyle{size: 13, bold: true, paint: alarm}, min(max(1.5*p.Options.RobotRadius*p.view.scale, 10), 40)
	var taken []orb.Bound
	for _, pinch := range p.Plan.Pinches {
		centre := p.view.toPage(pinch.At)
		drawPinch(c, centre, radius)
		taken = append(taken, centre.Bound().Pad(radius))
	}
	for i, pinch := range p.Plan.Pinches {
		label := fmt.Sprintf("%d: %.2f m", i+1, pinch.Width)
		if tag, ok := p.placeTag(taken[i], style.width(label)+6, style.size+3, taken); ok {
			fillBox(c, tag, translucent(paper, 0.9))
			c.write(label, orb.Point{tag.Min[0] + 3, tag.Max[1] - style.size*0.27}, style)
			taken = append(taken, tag)
		}
	}
}

func drawPinch(c canvas, centre orb.Point, radius float64) {
	ring := []orb.LineString{orb.LineString(circle(centre, radius))}
	c.stroke(ring, 5, paper)
	c.stroke(ring, 2.5, alarm)
}
