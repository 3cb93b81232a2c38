package swath

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner/internal/steer"
)

// gap is a tour with what lies between two of its visits taken out of the tally, so that other ways between them can be valued.
type gap struct {
	*crew
	tour        *tour
	first, last int
	// from and to are how far the two visits may change. What lies beyond is still in the tally.
	from, to   *steer.End
	low, high  float64
	kept       [2]orb.LineString
	path       orb.LineString
	best       []visit
	bestValue  float64
	hasChanged bool
}

// count adds or removes some visits, without the link to the first.
func (c *crew) count(visits []visit, change func(orb.LineString)) {
	for i := range visits {
		if change(visits[i].line()); i > 0 {
			change(visits[i].link.Path)
		}
	}
}

func (c *crew) open(t *tour, first, last int) *gap {
	a, b, window := &t.visits[first], &t.visits[last], 4*c.Stride()
	g := &gap{crew: c, tour: t, first: first, last: last, from: c.leave(a), to: c.join(b)}
	g.low, g.high = max(a.entry, a.exit-window), min(b.exit, b.entry+window)
	g.from.Parked = g.from.Parked && g.low == a.entry
	g.from.Low, g.to.High = max(g.from.Low, g.low), min(g.to.High, g.high)
	g.kept = [2]orb.LineString{{a.At(a.entry), a.At(g.low)}, {b.At(g.high), b.At(b.exit)}}
	c.tally.Add(g.kept[0])
	c.tally.Add(g.kept[1])
	c.count(t.visits[first:last+1], c.tally.Remove)
	g.best = slices.Clone(t.visits[first+1 : last+1])
	g.bestValue = g.value(g.best)
	return g
}

// value is what the floor is worth that a chain of visits across the gap sweeps, less their cost. It also sets their ends by their links.
func (g *gap) value(chain []visit) float64 {
	cost := chain[0].link.Exit - g.low
	g.path = append(g.path[:0], g.from.At(g.low))
	for i := range chain {
		v, exit := &chain[i], g.high
		if i < len(chain)-1 {
			v.exit, exit = chain[i+1].link.Exit, chain[i+1].link.Exit
		}
		v.entry = v.link.Entry
		g.path, cost = append(g.path, v.link.Path...), cost+v.link.Cost+exit-v.entry
	}
	// However dear floor becomes, a few pixels beside a door are no reason to take it at an angle.
	g.path = append(g.path, g.to.At(g.high))
	return g.price*float64(g.tally.News(g.path)) - cost - g.price*g.Pitch/16*g.Askew(g.path)
}

// offer takes the visits in between and the link to the last, if they are the best so far.
func (g *gap) offer(link steer.Link, between ...visit) bool {
	chain := append(between, g.tour.visits[g.last])
	chain[len(chain)-1].link = link
	value := g.value(chain)
	if value <= g.bestValue+g.Pitch/100 {
		return false
	}
	g.best, g.bestValue, g.hasChanged = chain, value, true
	return true
}

// close puts the best into the tour and the tally, and gives the new index of the last visit.
func (g *gap) close() int {
	t := g.tour
	t.visits[g.first].exit = g.best[0].link.Exit
	t.visits = slices.Replace(t.visits, g.first+1, g.last+1, g.best...)
	last := g.first + len(g.best)
	g.count(t.visits[g.first:last+1], g.tally.Add)
	g.tally.Remove(g.kept[0])
	g.tally.Remove(g.kept[1])
	return last
}

// fit moves the ends of each link along their lines, to where it sweeps more or costs less.
func (c *crew) fit(ctx context.Context, t *tour) {
	for i := 1; i < len(t.visits) && ctx.Err() == nil; i++ {
		c.fitLink(t, i)
	}
}

func (c *crew) fitLink(t *tour, i int) {
	const mostMoves = 6
	near := t.visits[i].link.Path.Bound().Pad(c.reach + c.Stride())
	scraps := c.price * float64(c.tally.UnsweptIn(near))
	// A link that has been fitted can only gain by floor that has since become dearer.
	if t.visits[i].settled && scraps < c.Pitch {
		return
	}
	g := c.open(t, i-1, i)
	for _, step := range [2]float64{c.Stride() / 2, c.Stride() / 6} {
		if step < c.Stride()/2 && t.visits[i].settled && scraps < 2*c.Pitch {
			break
		}
		for moves, lucky, misses := 0, 0, 0; moves < mostMoves && misses < len(nudges); {
			link, by := g.best[0].link, nudges[lucky]
			exit, entry := min(max(link.Exit+by[0]*step, g.from.Low), g.from.High), min(max(link.Entry+by[1]*step, g.to.Low), g.to.High)
			if exit != link.Exit || entry != link.Entry {
				if tried, found := c.Between(g.from, g.to, exit, entry, link.Cost+3*step+min(scraps, 2*c.turnCost())); found && g.offer(tried) {
					moves, misses = moves+1, 0
					continue
				}
			}
			lucky, misses = (lucky+1)%len(nudges), misses+1
		}
	}
	t.visits[g.close()].settled = true
}

// nudges move a link's exit and its entry.
var nudges = [...][2]float64{{1, -1}, {-1, 1}, {1, 0}, {0, -1}, {-1, 0}, {0, 1}}

// prune drops the visits that sweep too little for what they cost.
func (c *crew) prune(ctx context.Context, t *tour) {
	for i := 1; i+1 < len(t.visits) && ctx.Err() == nil; i++ {
		before, v, after := &t.visits[i-1], &t.visits[i], &t.visits[i+1]
		if v.stroke != nil && v.stroke.kept || c.minds(before) || c.minds(after) {
			continue
		}
		cost := v.link.Cost + v.exit - v.entry + after.link.Cost
		saving := cost - c.Guess(c.leave(before), c.join(after))
		if saving < c.Pitch/4 {
			continue
		}
		c.tally.Remove(v.line())
		own := c.price * float64(c.tally.News(v.line()))
		if c.tally.Add(v.line()); own > saving {
			continue
		}
		g, budget := c.open(t, i-1, i+1), 0
		if saving-own > 2*c.turnCost() {
			budget = briefSearch
		}
		if link, found := c.connect(c.region, g.from, g.to, cost-own+c.Stride(), budget); found {
			g.offer(link)
		}
		if last := g.close(); g.hasChanged {
			t.visits[last].settled = false
			c.fitLink(t, last)
			i--
		}
	}
}
