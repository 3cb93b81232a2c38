package render

import (
	"io"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/rooms"
)

// WriteFigure draws a scene as an SVG for a page that has its own heading, with rooms outlined and named,
// and some spots ringed and numbered from 1.
func WriteFigure(w io.Writer, scene Scene, list []rooms.Room, spots []orb.Point) error {
	const side, radius = 1000, 14
	title := scene.Title
	scene.Title, scene.Caption = "", ""
	p := newPicture(scene, side)
	c := newSVG(p.width, p.height, 2, title)
	p.draw(c)
	p.drawRooms(c, list)
	style := textStyle{size: 15, bold: true, paint: alarm}
	var taken []orb.Bound
	for i, spot := range spots {
		centre, label := p.view.toPage(spot), strconv.Itoa(i+1)
		if !p.view.page.Contains(centre) {
			continue
		}
		drawPinch(c, centre, radius)
		if tag, ok := p.placeTag(centre.Bound().Pad(radius), style.width(label)+6, style.size+3, taken); ok {
			fillBox(c, tag, translucent(paper, 0.9))
			c.write(label, orb.Point{tag.Min[0] + 3, tag.Max[1] - style.size*0.27}, style)
			taken = append(taken, tag)
		}
	}
	return c.finish(w)
}
