package smooth

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// tally counts how many segments sweep each pixel, so that it can tell what a change of path gains and loses.
type tally struct {
	radius float64
	wanted *raster.Mask
	// none is the wanted pixels that no segment sweeps.
	none   *raster.Mask
	passes []uint16

	before, after []stroke
	old, fresh    []raster.Span
}

// stroke is the shape that a segment sweeps, with its first and last rows.
type stroke struct {
	raster.Stroke
	first, last int
}

func newTally(wanted *raster.Mask, radius float64) *tally {
	return &tally{radius: radius, wanted: wanted, none: wanted.Clone(), passes: make([]uint16, wanted.Width*wanted.Height)}
}

// strokes appends the shapes that a path's segments sweep.
func (t *tally) strokes(strokes []stroke, path orb.LineString) []stroke {
	for i := 1; i < len(path); i++ {
		s := stroke{Stroke: raster.NewStroke(path[i-1], path[i], t.radius)}
		s.first, s.last = s.Rows()
		strokes = append(strokes, s)
	}
	return strokes
}

func (t *tally) add(path orb.LineString) {
	for i := 1; i < len(path); i++ {
		for span := range raster.NewStroke(path[i-1], path[i], t.radius).Spans(t.wanted.Height) {
			span = t.clipped(span)
			passes := t.passesOn(span)
			for x := range passes {
				passes[x]++
			}
			t.none.RemoveSpan(span)
		}
	}
}

func (t *tally) remove(path orb.LineString) {
	for i := 1; i < len(path); i++ {
		for span := range raster.NewStroke(path[i-1], path[i], t.radius).Spans(t.wanted.Height) {
			span = t.clipped(span)
			passes := t.passesOn(span)
			for x := range passes {
				if passes[x]--; passes[x] == 0 {
					if p := (raster.Pixel{X: span.From + x, Y: span.Y}); t.wanted.Has(p) {
						t.none.Add(p)
					}
				}
			}
		}
	}
}

func (t *tally) clipped(s raster.Span) raster.Span {
	from := min(max(s.From, 0), t.wanted.Width)
	return raster.Span{Y: s.Y, From: from, To: max(min(s.To, t.wanted.Width), from)}
}

func (t *tally) passesOn(s raster.Span) []uint16 {
	row := s.Y * t.wanted.Width
	return t.passes[row+s.From : row+s.To]
}

// unsweptIn counts the wanted pixels in a box that nothing sweeps.
func (t *tally) unsweptIn(box orb.Bound) int {
	unswept, low, high := 0, raster.PixelAt(box.Min), raster.PixelAt(box.Max)
	for y := max(low.Y, 0); y <= min(high.Y, t.none.Height-1); y++ {
		unswept += t.none.CountSpan(raster.Span{Y: y, From: low.X, To: high.X + 1})
	}
	return unswept
}

// aloneOn says whether a segment in the tally is, for a good part of its length, all that sweeps the floor under it.
func (t *tally) aloneOn(a, b orb.Point) bool {
	const samples, enough = 12, 3
	alone := 0
	for i := range samples {
		if p := raster.PixelAt(motion.Between(a, b, (float64(i)+0.5)/samples)); t.wanted.Has(p) && t.passes[t.wanted.Index(p)] == 1 {
			alone++
		}
	}
	return alone >= enough
}

// gain is how many pixels more one stretch sweeps than another, which is in the tally. It must be no more than most.
// Any gain below least is given only as some number below least.
func (t *tally) gain(before, after orb.LineString, least, most int) int {
	if most < least {
		return most
	}
	t.before, t.after = t.strokes(t.before[:0], before), t.strokes(t.after[:0], after)
	low, high := t.rowsOf(t.before)
	first, last := t.rowsOf(t.after)
	gained, lost := 0, 0
	for y := min(low, first); y <= max(high, last) && most-lost >= least; y++ {
		t.old, t.fresh = t.spansOn(y, t.before, t.old[:0]), t.spansOn(y, t.after, t.fresh[:0])
		if gained < most {
			gained += t.gained()
		}
		lost += t.lost()
	}
	return min(gained, most) - lost
}

// rowsOf is the first and last rows of the map that some strokes touch.
func (t *tally) rowsOf(strokes []stroke) (first, last int) {
	first, last = t.wanted.Height, -1
	for i := range strokes {
		first, last = min(first, strokes[i].first), max(last, strokes[i].last)
	}
	return max(first, 0), min(last, t.wanted.Height-1)
}

// spansOn appends the strokes' spans on a row, from left to right.
func (t *tally) spansOn(y int, strokes []stroke, spans []raster.Span) []raster.Span {
	for i := range strokes {
		if strokes[i].first <= y && y <= strokes[i].last {
			spans = append(spans, t.clipped(strokes[i].Span(y)))
			for k := len(spans) - 1; k > 0 && spans[k].From < spans[k-1].From; k-- {
				spans[k], spans[k-1] = spans[k-1], spans[k]
			}
		}
	}
	return spans
}

// gained counts the pixels of the fresh spans that nothing sweeps yet.
func (t *tally) gained() int {
	count, done := 0, 0
	for _, span := range t.fresh {
		span.From = max(span.From, done)
		count, done = count+t.none.CountSpan(span), max(done, span.To)
	}
	return count
}

// lost counts the wanted pixels that only the old spans sweep.
func (t *tally) lost() int {
	count, x, next := 0, 0, 0
	for _, span := range t.old {
		for x = max(x, span.From); x < span.To; {
			if next < len(t.fresh) && t.fresh[next].From <= x {
				x, next = max(x, t.fresh[next].To), next+1
				continue
			}
			if passes := int(t.passes[span.Y*t.wanted.Width+x]); passes <= len(t.old) && passes == t.oldPasses(x) &&
				t.wanted.Has(raster.Pixel{X: x, Y: span.Y}) {
				count++
			}
			x++
		}
	}
	return count
}

func (t *tally) oldPasses(x int) int {
	passes := 0
	for _, span := range t.old {
		if span.From <= x && x < span.To {
			passes++
		}
	}
	return passes
}
