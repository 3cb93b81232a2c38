package rooms

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// cutRadius makes a cut just so thick that no ray slips through it.
const cutRadius = 0.75

// cut is a straight line over the floor from one wall's pixel to another's.
type cut struct {
	a, b orb.Point
	// width is that of the floor between the two, and beside that of the floor next to it, on its wider side.
	width, beside float64
	// framed says that both are the ends of walls.
	framed bool
}

func (c cut) middle() orb.Point { return motion.Between(c.a, c.b, 0.5) }

func (c cut) heading() float64 { return math.Atan2(c.b[1]-c.a[1], c.b[0]-c.a[0]) }

// sides are the headings straight away from the cut.
func (c cut) sides() [2]float64 { return [2]float64{c.heading() + math.Pi/2, c.heading() - math.Pi/2} }

// cutOpenings closes every opening, and gives the floor that is left. The narrowest go first and then count as walls,
// so that a corridor no longer seems to open out at each of its doors.
func cutOpenings(open *raster.Mask, s sizes) (cuts []cut, closed *raster.Mask) {
	closed = open.Clone()
	for _, c := range crossings(open, s) {
		if !c.isClear(closed, s) {
			continue
		}
		if c.beside = c.widthBeside(closed, s); c.beside <= s.flare*c.width+1 {
			continue
		}
		c.framed = isWallEnd(open, c.a, c.heading(), s) && isWallEnd(open, c.b, c.heading()+math.Pi, s)
		cuts = append(cuts, c)
		for span := range raster.NewStroke(c.a, c.b, cutRadius).Spans(closed.Height) {
			closed.RemoveSpan(span)
		}
	}
	return cuts, closed
}

// crossings are the lines between walls that face each other, narrowest first.
func crossings(open *raster.Mask, s sizes) (found []cut) {
	// Walls face each other if, from the floor between them, they lie 135° apart or more. A corner's lie 90° apart.
	facing := math.Sin(135.0 / 2 * math.Pi / 180)
	near, seen := newClearance(open), map[[2]raster.Pixel]bool{}
	for p := range open.Pixels() {
		a := near.wall(p)
		for _, step := range raster.Steps[:2] {
			b := near.wall(p.Add(step))
			if a == b {
				continue
			}
			between := motion.Between(p.Centre(), p.Add(step).Centre(), 0.5)
			length, bent := planar.Distance(a.Centre(), b.Centre()), planar.Distance(a.Centre(), between)+planar.Distance(between, b.Centre())
			if ends := [2]raster.Pixel{a, b}; length >= 2 && length-1 <= s.opening && length >= facing*bent && !seen[ends] {
				seen[ends], found = true, append(found, cut{a: a.Centre(), b: b.Centre(), width: length - 1})
			}
		}
	}
	slices.SortStableFunc(found, func(p, q cut) int { return cmp.Compare(p.width, q.width) })
	return found
}

// isClear says that a cut crosses no other, and has floor on both sides.
func (c cut) isClear(closed *raster.Mask, s sizes) bool {
	runs := func(heading, length float64) bool { return sight(closed, c.middle(), heading, length) >= length }
	// The ends may lie in another cut, as where two doors share a post.
	inner, sides := c.width/2-2*cutRadius, c.sides()
	return runs(c.heading(), inner) && runs(c.heading()+math.Pi, inner) && runs(sides[0], s.jamb) && runs(sides[1], s.jamb)
}

// widthBeside measures the floor along a cut and a little way from it. It looks no further than any rule needs.
func (c cut) widthBeside(closed *raster.Mask, s sizes) (widest float64) {
	for _, side := range c.sides() {
		for _, depth := range [2]float64{s.jamb / 2, s.jamb} {
			from := towards(c.middle(), side, depth)
			widest = max(widest, sight(closed, from, c.heading(), 2*c.width)+sight(closed, from, c.heading()+math.Pi, 2*c.width))
		}
	}
	return widest
}

// isWallEnd says that the floor, which lies at a heading from a wall's pixel, runs nearly all the way round it:
// further than the three quarters of a turn that it does round a corner.
func isWallEnd(open *raster.Mask, at orb.Point, heading float64, s sizes) bool {
	const nearlyRound = 2 * math.Pi * 5 / 6
	step, round := 0.5/s.jamb, 0.0
	for _, sense := range [2]float64{1, -1} {
		for turn := step; turn < 2*math.Pi && open.Has(raster.PixelAt(towards(at, heading+sense*turn, s.jamb))); turn += step {
			round += step
		}
	}
	return round >= nearlyRound
}

// sight is how far the floor runs from a point at a heading, up to a limit.
func sight(floor *raster.Mask, from orb.Point, heading, limit float64) float64 {
	sin, cos := math.Sincos(heading)
	for d := 0.0; d < limit; d += 0.5 {
		if !floor.Has(raster.PixelAt(orb.Point{from[0] + d*cos, from[1] + d*sin})) {
			return d
		}
	}
	return limit
}

func towards(from orb.Point, heading, distance float64) orb.Point {
	sin, cos := math.Sincos(heading)
	return orb.Point{from[0] + distance*cos, from[1] + distance*sin}
}
