package render

import (
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
)

// SaveRooms draws a scene with rooms on it, each tinted and named, to a .png or .svg file.
func SaveRooms(path string, scene Scene, list []rooms.Room) error {
	if err := CheckName(path); err != nil {
		return err
	}
	p := newPicture(scene, stillSide)
	draw := func(c canvas) {
		p.draw(c)
		for i, tint := range tints(list) {
			c.fill(p.view.rings(list[i].Outline...), translucent(palette.Robot(tint), 0.25))
		}
		p.drawRooms(c, list)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(path), ".svg") {
			canvas := newSVG(p.width, p.height, 2, scene.Title)
			draw(canvas)
			return canvas.finish(w)
		}
		canvas := &raster{density: 1.5}
		page := box(0, 0, p.width, p.height)
		canvas.image = image.NewRGBA(canvas.pixels(page))
		fillBox(canvas, page.Pad(1), paper)
		draw(canvas)
		return png.Encode(w, canvas.image)
	})
}

// tints gives each room the place in the palette that is least used by the rooms beside it.
func tints(list []rooms.Room) []int {
	chosen, bounds := make([]int, len(list)), make([]orb.Bound, len(list))
	for i, room := range list {
		bounds[i] = room.Outline.Bound().Pad(0.5)
		var uses [palette.Distinct]int
		for j := range i {
			if bounds[j].Intersects(bounds[i]) {
				uses[chosen[j]]++
			}
		}
		chosen[i] = i % len(uses)
		for tint, count := range uses {
			if count < uses[chosen[i]] {
				chosen[i] = tint
			}
		}
	}
	return chosen
}

func (p *picture) drawRooms(c canvas, list []rooms.Room) {
	for _, room := range list {
		for _, polygon := range room.Outline {
			for _, ring := range polygon {
				c.stroke(p.view.lines(orb.LineString(ring)), 1, translucent(ink, 0.6))
			}
		}
	}
	for _, room := range list {
		at, space := p.labelPlace(room.Outline)
		if space == 0 {
			continue
		}
		const smallest, narrowest = 8, 48
		style := textStyle{size: 13, bold: true, paint: ink}
		for style.size > smallest && style.width(room.Name) > space {
			style.size--
		}
		name := style.fit(room.Name, max(space, narrowest))
		width := style.width(name)
		fillBox(c, box(at[0]-width/2-2, at[1]-0.65*style.size, width+4, 1.3*style.size), translucent(paper, 0.8))
		c.write(name, orb.Point{at[0] - width/2, at[1] + 0.35*style.size}, style)
	}
}

// labelPlace is a point of the page well inside an outline, and the width that is free there. That is 0 for an outline out of view.
func (p *picture) labelPlace(outline orb.MultiPolygon) (at orb.Point, width float64) {
	const samples = 21
	bound, best := outline.Bound(), math.Inf(-1)
	var place orb.Point
	for i := range samples * samples {
		q := orb.Point{
			bound.Min[0] + (bound.Max[0]-bound.Min[0])*(float64(i%samples)+0.5)/samples,
			bound.Min[1] + (bound.Max[1]-bound.Min[1])*(float64(i/samples)+0.5)/samples,
		}
		if !p.view.world.Contains(q) || !planar.MultiPolygonContains(outline, q) {
			continue
		}
		// Along a corridor all places are as deep, and the middle is best.
		if depth := planar.DistanceFrom(outline, q) - planar.Distance(q, bound.Center())/20; depth > best {
			best, place = depth, q
		}
	}
	if math.IsInf(best, -1) {
		return at, 0
	}
	const step, widest = 4, 240
	inside := func(offset float64) bool {
		return planar.MultiPolygonContains(outline, orb.Point{place[0] + offset/p.view.scale, place[1]})
	}
	width = step
	for width < widest && inside(width/2+step) && inside(-width/2-step) {
		width += step
	}
	return p.view.toPage(place), width
}
