// Package tally keeps count of what paths sweep, while they are being changed. Lengths are in pixels.
package tally

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Tally counts how many segments sweep each pixel, so that it can tell what a change of path gains and loses.
type Tally struct {
	Radius float64
	wanted *raster.Mask
	// Unswept is the wanted pixels that no segment sweeps.
	Unswept *raster.Mask
	passes  []uint16

	before, after []stroke
	old, fresh    []raster.Span
	taken         []raster.Taken
}

// stroke is the shape that a segment sweeps, with its first and last rows.
type stroke struct {
	raster.Stroke
	first, last int
}

// New has nothing swept by a tool of some radius.
func New(wanted *raster.Mask, radius float64) *Tally {
	return &Tally{Radius: radius, wanted: wanted, Unswept: wanted.Clone(), passes: make([]uint16, wanted.Width*wanted.Height)}
}

// strokes appends the shapes that a path's segments sweep.
func (t *Tally) strokes(strokes []stroke, path orb.LineString) []stroke {
	for i := 1; i < len(path); i++ {
		s := stroke{Stroke: raster.NewStroke(path[i-1], path[i], t.Radius)}
		s.first, s.last = s.Rows()
		strokes = append(strokes, s)
	}
	return strokes
}

// Equal says whether two tallies count the same.
func (t *Tally) Equal(other *Tally) bool { return slices.Equal(t.passes, other.passes) }

// Grain is how many columns, from 0 on, share a word of memory in Unswept.
const Grain = 64

// View shares the counts. Goroutines may use a view each, as long as they keep to different rows or different grains.
func (t *Tally) View() *Tally {
	return &Tally{Radius: t.Radius, wanted: t.wanted, Unswept: t.Unswept, passes: t.passes}
}

// Add counts a path's segments.
func (t *Tally) Add(path orb.LineString) { t.addRows(path, 0, t.wanted.Height) }

// AddAll is Add for many paths.
func (t *Tally) AddAll(paths []orb.LineString) {
	const bands = 8
	parallel.Each(bands, func(band int) {
		for _, path := range paths {
			t.addRows(path, band*t.wanted.Height/bands, (band+1)*t.wanted.Height/bands)
		}
	})
}

func (t *Tally) addRows(path orb.LineString, from, to int) {
	for i := 1; i < len(path); i++ {
		if a, b := path[i-1][1], path[i][1]; max(a, b)+t.Radius+1 < float64(from) || min(a, b)-t.Radius > float64(to) {
			continue
		}
		stroke := raster.NewStroke(path[i-1], path[i], t.Radius)
		first, last := stroke.Rows()
		for y := max(first, from); y < min(last+1, to); y++ {
			span := t.clipped(stroke.Span(y))
			passes := t.passesOn(span)
			for x := range passes {
				passes[x]++
			}
			t.Unswept.RemoveSpan(span)
		}
	}
}

// Remove takes back segments that were added.
func (t *Tally) Remove(path orb.LineString) {
	for i := 1; i < len(path); i++ {
		for span := range raster.NewStroke(path[i-1], path[i], t.Radius).Spans(t.wanted.Height) {
			span = t.clipped(span)
			passes := t.passesOn(span)
			for x := range passes {
				if passes[x]--; passes[x] == 0 {
					if p := (raster.Pixel{X: span.From + x, Y: span.Y}); t.wanted.Has(p) {
						t.Unswept.Add(p)
					}
				}
			}
		}
	}
}

func (t *Tally) clipped(s raster.Span) raster.Span {
	from := min(max(s.From, 0), t.wanted.Width)
	return raster.Span{Y: s.Y, From: from, To: max(min(s.To, t.wanted.Width), from)}
}

func (t *Tally) passesOn(s raster.Span) []uint16 {
	row := s.Y * t.wanted.Width
	return t.passes[row+s.From : row+s.To]
}

// UnsweptIn counts the wanted pixels in a box that nothing sweeps.
func (t *Tally) UnsweptIn(box orb.Bound) int {
	return t.Unswept.CountBox(raster.PixelAt(box.Min), raster.PixelAt(box.Max))
}

// News is how many unswept pixels a path would sweep.
func (t *Tally) News(path orb.LineString) (news int) {
	for i := 1; i < len(path); i++ {
		stroke := raster.NewStroke(path[i-1], path[i], t.Radius)
		first, last := stroke.Rows()
		for y := max(first, 0); y <= min(last, t.wanted.Height-1); y++ {
			t.taken = t.Unswept.Take(t.taken, stroke.Span(y))
		}
	}
	news, t.taken = t.Unswept.PutBack(t.taken), t.taken[:0]
	return news
}

// AloneOn says whether a segment in the tally is, for a good part of its length, all that sweeps the floor under it.
func (t *Tally) AloneOn(a, b orb.Point) bool {
	const samples, enough = 12, 3
	alone := 0
	for i := range samples {
		if p := raster.PixelAt(motion.Between(a, b, (float64(i)+0.5)/samples)); t.wanted.Has(p) && t.passes[t.wanted.Index(p)] == 1 {
			alone++
		}
	}
	return alone >= enough
}

// Gain is how many pixels more one stretch sweeps than another, which is in the tally.
// Any gain below least is given only as some number below least.
func (t *Tally) Gain(before, after orb.LineString, least int) int {
	box := after.Bound().Pad(t.Radius)
	// Until they are counted, all the unswept pixels near the new stretch are taken as gained.
	most := t.UnsweptIn(box)
	if most < least {
		return most
	}
	t.after = t.strokes(t.after[:0], after)
	gained, counted := most, most == 0
	if !counted && (least > 0 || most > -least) {
		if gained, counted = t.gainedIn(box, most), true; gained < least {
			return gained
		}
	}
	t.before = t.strokes(t.before[:0], before)
	low, high := t.rowsOf(t.before)
	// The two stretches have the same ends, so the middle rows are the first to show a loss.
	for i := 1; i <= high-low+1 && gained >= least; i++ {
		y := (low+high)/2 + i/2*(1-i%2*2)
		t.old, t.fresh = t.spansOn(y, t.before, t.old[:0]), t.spansOn(y, t.after, t.fresh[:0])
		gained -= t.lost()
	}
	if !counted && gained >= least {
		gained += t.gainedIn(box, most) - most
	}
	return gained
}

// gainedIn counts the unswept pixels under the new stretch, whose box holds so many.
func (t *Tally) gainedIn(box orb.Bound, unswept int) (gained int) {
	low, high := raster.PixelAt(box.Min), raster.PixelAt(box.Max)
	for y := max(low.Y, 0); unswept > 0; y++ {
		if here := t.Unswept.CountSpan(raster.Span{Y: y, From: low.X, To: high.X + 1}); here > 0 {
			t.fresh = t.spansOn(y, t.after, t.fresh[:0])
			gained, unswept = gained+t.gained(), unswept-here
		}
	}
	return gained
}

// rowsOf is the first and last rows of the map that some strokes touch.
func (t *Tally) rowsOf(strokes []stroke) (first, last int) {
	first, last = t.wanted.Height, -1
	for i := range strokes {
		first, last = min(first, strokes[i].first), max(last, strokes[i].last)
	}
	return max(first, 0), min(last, t.wanted.Height-1)
}

// spansOn appends the strokes' spans on a row, from left to right.
func (t *Tally) spansOn(y int, strokes []stroke, spans []raster.Span) []raster.Span {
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
func (t *Tally) gained() int {
	count, done := 0, 0
	for _, span := range t.fresh {
		span.From = max(span.From, done)
		count, done = count+t.Unswept.CountSpan(span), max(done, span.To)
	}
	return count
}

// lost counts the wanted pixels that only the old spans sweep.
func (t *Tally) lost() int {
	count, x, next := 0, 0, 0
	for _, span := range t.old {
		for x = max(x, span.From); x < span.To; {
			end := span.To
			if next < len(t.fresh) {
				if t.fresh[next].From <= x {
					x, next = max(x, t.fresh[next].To), next+1
					continue
				}
				end = min(end, t.fresh[next].From)
			}
			for i, passes := range t.passesOn(raster.Span{Y: span.Y, From: x, To: end}) {
				if int(passes) <= len(t.old) && (passes == 1 || int(passes) == t.oldPasses(x+i)) && t.wanted.Has(raster.Pixel{X: x + i, Y: span.Y}) {
					count++
				}
			}
			x = end
		}
	}
	return count
}

func (t *Tally) oldPasses(x int) int {
	passes := 0
	for _, span := range t.old {
		if span.From <= x && x < span.To {
			passes++
		}
	}
	return passes
}
