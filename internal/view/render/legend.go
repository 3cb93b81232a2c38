package render

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner"
)

// Measures of the legend, in points.
const (
	rowHeight  = 22
	swatchSide = 14
	swatchGap  = 6
	entryGap   = 22
)

// mostListed is the most robots that the legend names.
const mostListed = 120

var legendText = textStyle{size: 13, paint: ink}

// legend lists the robots in columns, and below them the meaning of the other marks.
type legend struct {
	entries []entry
	bottom  float64
}

type entry struct {
	label, figure string
	swatch        func(c canvas, square orb.Bound)
	// at is the top left corner.
	at orb.Point
}

func newLegend(p *picture, top float64) legend {
	room := p.width - 2*pageMargin
	robots, column := p.robotEntries(), 0.0
	for _, e := range robots {
		column = max(column, e.width())
	}
	// A column is never narrower than this, so that a film's legend holds still while its figures grow.
	column = max(column, 130)
	columns := max(int((room+entryGap)/column), 1)
	for i := range robots {
		robots[i].at = orb.Point{pageMargin + float64(i%columns)*column, top + float64(i/columns)*rowHeight}
	}
	keys, x, y := p.keyEntries(), 0.0, top+math.Ceil(float64(len(robots))/float64(columns))*rowHeight
	for i := range keys {
		if x > 0 && x+keys[i].width()-entryGap > room {
			x, y = 0, y+rowHeight
		}
		keys[i].at = orb.Point{pageMargin + x, y}
		x += keys[i].width()
	}
	return legend{slices.Concat(robots, keys), y + rowHeight}
}

func (p *picture) robotEntries() []entry {
	var entries []entry
	for i, r := range p.robots {
		if i == mostListed {
			return append(entries, entry{figure: fmt.Sprintf("and %d more", len(p.robots)-i), swatch: plain(paper)})
		}
		e := entry{label: legendText.fit(r.name, 160), swatch: plain(r.paint)}
		switch {
		case r.body != nil && r.body.Failed:
			e.figure = "failed"
		case len(p.Tracks) > 0:
			e.figure = fmt.Sprintf("%.0f m", planar.Length(r.driven))
		case r.share != nil:
			e.figure = fmt.Sprintf("%.0f m", r.share.Length)
			if trips := len(r.share.Recharges) + 1; trips > 1 {
				e.figure += fmt.Sprintf(" in %d trips", trips)
			}
		}
		entries = append(entries, e)
	}
	return entries
}

func (p *picture) keyEntries() []entry {
	var entries []entry
	add := func(shown bool, label string, swatch func(canvas, orb.Bound)) {
		if shown {
			entries = append(entries, entry{label: label, swatch: swatch})
		}
	}
	add(len(p.Plan.Assignments) > 0 && len(p.Bodies) == 0, "start", func(c canvas, square orb.Bound) {
		drawMarker(c, square.Center(), 0, 5, faintInk, false)
	})
	hasTransit := func(a planner.Assignment) bool {
		_, transit := byTool(&a)
		return transit != nil
	}
	add(p.Swept == nil && len(p.Tracks) == 0 && slices.ContainsFunc(p.Plan.Assignments, hasTransit), "tool off", func(c canvas, square orb.Bound) {
		y := square.Center()[1]
		c.stroke(dashes([]orb.LineString{{{square.Min[0] - 2, y}, {square.Max[0] + 2, y}}}), 1.5, faintInk)
	})
	reverses := func(a planner.Assignment) bool { return a.Reverse != nil }
	add(p.Swept == nil && len(p.Tracks) == 0 && slices.ContainsFunc(p.Plan.Assignments, reverses), "backwards", func(c canvas, square orb.Bound) {
		y := square.Center()[1]
		drawReversing(c, []orb.LineString{{{square.Min[0] - 2, y}, {square.Max[0] + 2, y}}}, 3, faintInk)
	})
	add(true, "obstacle", plain(wall))
	add(slices.Contains(p.Map.Data, -1), "unknown", plain(unexplored))
	add(p.Swept != nil, "swept", plain(sweptFloor))
	add(p.Keepout != nil, "keep-out", patterned(keepoutPattern))
	add(len(p.Exclusions) > 0, "kept out", plain(translucent(keepoutTint, 0.35)))
	isGraded := func(value int8) bool { return value > 0 && value < floor.Occupied }
	add(p.Terrain != nil || p.Keepout != nil && slices.ContainsFunc(p.Keepout.Data, isGraded), "slow ground", patterned(func(x, y float64) colour { return slowPattern(x, y, 50) }))
	add(len(p.Zone) > 0, "zone", func(c canvas, square orb.Bound) {
		c.stroke(dashes([]orb.LineString{orb.LineString(square.Pad(-1).ToRing())}), 1.5, ink)
	})
	add(len(p.Boundary) > 0, "boundary", func(c canvas, square orb.Bound) {
		c.stroke([]orb.LineString{orb.LineString(square.Pad(-1).ToRing())}, 1.5, keepoutTint)
	})
	add(len(p.Plan.Pinches) > 0, "pinch point", func(c canvas, square orb.Bound) { drawPinch(c, square.Center(), 5) })
	for _, kind := range missReasons {
		occurs := slices.ContainsFunc(p.Plan.Missed, func(m planner.MissedArea) bool { return m.Reason == kind.reason })
		add(occurs, "missed: "+string(kind.reason), plain(kind.colour))
	}
	return entries
}

func plain(paint colour) func(canvas, orb.Bound) {
	return func(c canvas, square orb.Bound) { fillBox(c, square, paint) }
}

func patterned(pattern func(x, y float64) colour) func(canvas, orb.Bound) {
	return func(c canvas, square orb.Bound) {
		pixels := int(math.Round(swatchSide * c.zoom()))
		sample := image.NewRGBA(image.Rect(0, 0, pixels, pixels))
		for i := range pixels * pixels {
			x, y := i%pixels, i/pixels
			sample.Set(x, y, pattern(float64(x)/c.zoom(), float64(y)/c.zoom()))
		}
		c.paste(sample, square)
	}
}

// figureOffset is the distance from the entry's left edge to its figure.
func (e entry) figureOffset() float64 {
	return swatchSide + swatchGap + legendText.width(e.label) + swatchGap
}

func (e entry) width() float64 {
	return math.Ceil(e.figureOffset() + legendText.width(e.figure) + entryGap)
}

func (l legend) draw(c canvas) {
	figureText := textStyle{size: legendText.size, paint: faintInk}
	for _, e := range l.entries {
		x, baseline := e.at[0], e.at[1]+swatchSide-2
		e.swatch(c, box(x, e.at[1], swatchSide, swatchSide))
		c.write(e.label, orb.Point{x + swatchSide + swatchGap, baseline}, legendText)
		if e.figure != "" {
			c.write(e.figure, orb.Point{x + e.figureOffset(), baseline}, figureText)
		}
	}
}
