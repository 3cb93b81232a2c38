package swath

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/edges"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
)

// gather makes detours for the floor that is left, the largest scraps first, until no more than so many pixels are.
func (c *crew) gather(ctx context.Context, tolerated int) {
	unswept := c.tally.Unswept
	under := func(p raster.Pixel) (count int) {
		for span := range raster.NewStroke(p.Centre(), p.Centre(), c.reach).Spans(unswept.Height) {
			count += unswept.CountSpan(span)
		}
		return count
	}
	least, near := c.turnCost()/c.price, unswept.Intersection(c.touched).Dilated(c.reach)
	var places []raster.Pixel
	var queue shortest.Queue
	for p := range c.region.Places() {
		if near.Has(p) {
			if count := under(p); float64(count) >= least {
				queue.Push(-float64(count), int32(len(places)))
				places = append(places, p)
			}
		}
	}
	left, tried := c.left(), c.Space.Floor.NewMask()
	for key, i, ok := queue.Pop(); ok && left > tolerated && ctx.Err() == nil; key, i, ok = queue.Pop() {
		p := places[i]
		if tried.Has(p) {
			continue
		}
		switch count := float64(under(p)); {
		case count < least:
		case count < -key:
			queue.Push(-count, i)
		default:
			around := orb.Bound{Min: p.Centre(), Max: p.Centre()}.Pad(longestFetch*c.Pitch + 8*c.Stride())
			before := c.tally.UnsweptIn(around)
			if c.fetch(p) {
				left -= before - c.tally.UnsweptIn(around)
			} else {
				tried.AddStroke(raster.NewStroke(p.Centre(), p.Centre(), 0.75*c.Pitch))
			}
		}
	}
}

// longestFetch is the pitches that a detour's stroke may run to each side of its place.
const longestFetch = 8

// opening is a place in a tour for a detour: the link to a visit or, if it splits, a place along that visit.
type opening struct {
	tour     *tour
	index    int
	splits   bool
	place    float64
	distance float64
}

// detour is a way of fetching a scrap, with what it is guessed to gain.
type detour struct {
	opening
	visit   visit
	lattice bool
	// worth is that of the floor that it sweeps, and saved the score of the link that it replaces.
	worth, saved, gain float64
}

// fetch says whether it has made a detour through a place.
func (c *crew) fetch(p raster.Pixel) bool {
	const curvesTried = 4
	openings := c.openingsNear(p.Centre())
	var detours []detour
	for _, d := range c.visitsThrough(p, openings) {
		for _, d.opening = range openings {
			from, to := c.endsOf(d.opening)
			if d.saved = 0; !d.splits {
				d.saved = d.tour.visits[d.index].link.Cost
			}
			d.gain = d.worth + d.saved - (d.visit.exit - d.visit.entry) - c.Guess(from, c.join(&d.visit)) - c.Guess(c.leave(&d.visit), to)
			if d.gain -= d.distance - planar.Distance(p.Centre(), from.At(from.Best)); d.gain > 0 {
				detours = append(detours, d)
			}
		}
	}
	slices.SortStableFunc(detours, func(a, b detour) int { return cmp.Compare(b.gain, a.gain) })
	for _, d := range detours[:min(curvesTried, len(detours))] {
		if c.insert(d, 0) {
			return true
		}
	}
	// A search is sure to have a way only to a pose of its lattice.
	i := slices.IndexFunc(detours, func(d detour) bool { return d.lattice })
	return i >= 0 && detours[i].gain > c.turnCost() && c.insert(detours[i], briefSearch)
}

// openingsNear gives the few that are nearest to a point.
func (c *crew) openingsNear(p orb.Point) (openings []opening) {
	const most = 4
	for _, t := range c.tours {
		for i := range t.visits {
			v := &t.visits[i]
			if i > 0 && !c.minds(v) && !c.minds(&t.visits[i-1]) {
				openings = append(openings, opening{tour: t, index: i, distance: min(planar.Distance(p, v.link.Path[0]), planar.Distance(p, v.At(v.entry)))})
			}
			if place := v.PlaceOf(p); place > v.entry+c.Stride() && place < v.exit-c.Stride() {
				// Breaking into a lane costs more than changing a turn.
				openings = append(openings, opening{t, i, true, place, planar.Distance(p, v.At(place)) + c.Pitch/2})
			}
			if len(openings) > 32*most {
				openings = nearest(openings, 4*most)
			}
		}
	}
	openings = nearest(openings, 4*most)
	for i := range openings {
		o := &openings[i]
		from, to := c.endsOf(*o)
		if !c.InSight(p, from.At(from.Best)) && !c.InSight(p, to.At(to.Best)) {
			o.distance += 3 * c.turnCost()
		}
	}
	openings = nearest(openings, most)
	// From here on, the distance only tells what being out of sight adds.
	for i := range openings {
		o := &openings[i]
		from, to := c.endsOf(*o)
		o.distance = planar.Distance(p, from.At(from.Best))
		for _, end := range [2]*steer.End{from, to} {
			if !c.InSight(p, end.At(end.Best)) {
				o.distance += c.turnCost()
			}
		}
	}
	return openings
}

func nearest(openings []opening, count int) []opening {
	slices.SortStableFunc(openings, func(a, b opening) int { return cmp.Compare(a.distance, b.distance) })
	return openings[:min(count, len(openings))]
}

// halves is a visit as two, which meet at a place.
func halves(v visit, place float64) [2]visit {
	first, second := v, v
	first.exit, second.entry, second.parked = place, place, false
	second.link = steer.Link{Exit: place, Entry: place, Path: orb.LineString{second.At(place)}}
	return [2]visit{first, second}
}

func (c *crew) endsOf(o opening) (from, to *steer.End) {
	if o.splits {
		two := halves(o.tour.visits[o.index], o.place)
		return c.leave(&two[0]), c.join(&two[1])
	}
	return c.leave(&o.tour.visits[o.index-1]), c.join(&o.tour.visits[o.index])
}

// visitsThrough offers strokes through a place: along the scraps there, along the lanes beside it, and along the lattice.
func (c *crew) visitsThrough(p raster.Pixel, openings []opening) (offers []detour) {
	const mostHeadings = 6
	var scraps []orb.Point
	for span := range raster.NewStroke(p.Centre(), p.Centre(), 1.5*c.Pitch).Spans(c.wanted.Height) {
		for x := span.From; x < span.To; x += int(c.grain()) {
			if pixel := (raster.Pixel{X: x, Y: span.Y}); c.tally.Unswept.Has(pixel) {
				scraps = append(scraps, pixel.Centre())
			}
		}
	}
	var yaws []float64
	along := func(yaw float64) {
		if !slices.ContainsFunc(yaws, func(other float64) bool { return math.Abs(motion.Shorter(yaw-other)) < 0.1 }) {
			yaws = append(yaws, yaw, yaw+math.Pi)
		}
	}
	if len(openings) > 0 {
		along(openings[0].tour.visits[openings[0].index].Yaw)
	}
	if len(scraps) > 0 {
		_, yaw := edges.Axis(scraps)
		along(yaw)
	}
	for _, yaw := range yaws {
		var best detour
		for _, aside := range [3]float64{0, c.grain(), -c.grain()} {
			if d := c.visitThrough(motion.Pose{At: p.Centre(), Yaw: yaw + math.Pi/2}.After(motion.Piece{Length: aside}).At, yaw); d.worth > best.worth {
				best = d
			}
		}
		if best.worth > 0 {
			offers = append(offers, best)
		}
	}
	yaws = c.region.Yaws(p)
	for i := range min(len(yaws), mostHeadings) {
		if d := c.visitThrough(p.Centre(), yaws[i*len(yaws)/min(len(yaws), mostHeadings)]); d.worth > 0 {
			d.lattice = true
			offers = append(offers, d)
		}
	}
	return offers
}

// visitThrough runs from a point for as long as there are scraps to be had. It is worth nothing if the body does not fit.
func (c *crew) visitThrough(p orb.Point, yaw float64) (d detour) {
	line, work := steer.LineAt(motion.Pose{At: p, Yaw: yaw}), span{}
	for _, side := range [2]float64{-1, 1} {
		for far := 0.0; far < longestFetch*c.Pitch; far += c.Pitch {
			runs := c.workRuns(&line, span{min(side*far, side*(far+c.Pitch)), max(side*far, side*(far+c.Pitch))}, c.tally.Unswept, 1.5/(c.price*c.Pitch))
			if len(runs) == 0 {
				break
			}
			work = span{min(work.from, runs[0].from+c.Pitch/3), max(work.to, runs[len(runs)-1].to-c.Pitch/3)}
		}
	}
	w := c.wayThrough(c.Space, line.Pose(0), 2*c.Stride()-work.from, 2*c.Stride()+work.to)
	if w == nil || w.high-w.low < c.Stub {
		return d
	}
	d.visit = visit{way: w, entry: max(work.from, w.low), exit: min(work.to, w.high)}
	d.visit.entry = max(min(d.visit.entry, d.visit.exit-c.Stub), w.low)
	d.visit.exit = max(d.visit.exit, d.visit.entry+c.Stub)
	d.worth = c.price * float64(c.tally.News(d.visit.line()))
	return d
}

// insert makes a detour, if it can be linked with searches of some size and then pays.
func (c *crew) insert(d detour, budget int) bool {
	t, index, v := d.tour, d.index, d.visit
	from, to := c.endsOf(d.opening)
	from.Low, to.High = max(from.Low, from.Best-3.9*c.Stride()), min(to.High, to.Best+3.9*c.Stride())
	// The stroke is the point of the detour, so its links may take little of it.
	in, out, spare := c.join(&v), c.leave(&v), max(v.exit-v.entry-c.Stub, 0)/3
	in.High, out.Low = v.entry+spare, v.exit-spare
	in.Sure, out.Sure = in.High, out.Low
	below := d.worth + d.saved - (v.exit - v.entry)
	var found bool
	if v.link, found = c.connect(c.region, from, in, below-planar.Distance(v.At(v.exit), to.At(to.Best)), budget); !found {
		return false
	}
	back, found := c.connect(c.region, out, to, below-v.link.Score, budget)
	if !found {
		return false
	}
	whole := t.visits[index]
	if d.splits {
		two := halves(whole, d.place)
		c.count(two[:], c.tally.Add)
		c.tally.Remove(whole.line())
		t.visits, index = slices.Replace(t.visits, index, index+1, two[:]...), index+1
	}
	g := c.open(t, index-1, index)
	g.offer(back, v)
	if last := g.close(); g.hasChanged {
		t.visits[last].settled = false
		c.fitLink(t, last-1)
		c.fitLink(t, last)
	} else if d.splits {
		c.tally.Add(whole.line())
		c.count(t.visits[index-1:index+1], c.tally.Remove)
		t.visits = slices.Replace(t.visits, index-1, index+1, whole)
	}
	return g.hasChanged
}
