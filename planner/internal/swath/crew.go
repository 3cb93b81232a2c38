package swath

import (
	"context"
	"math"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
	"github.com/fleetcover/fleetcover/planner/internal/tally"
)

// crew is the robots of one region at work on one leg.
type crew struct {
	*Fleet
	Leg
	region *steer.Region
	tours  []*tour
	// wanted is the floor to sweep, and touched all that the tool may be able to get at.
	wanted, touched *raster.Mask
	tally           *tally.Tally
	// price is the path that a pixel of floor is worth.
	price float64
}

// Floor is worth so many times the usual length of path, round by round, while more than some share of it is left.
// The first round is always made.
var rounds = []struct{ worth, tolerated float64 }{{4, 0}, {8, 0.015}, {16, 0.02}, {32, 0.025}, {64, 0.03}}

func (c *crew) sweep(ctx context.Context) error {
	o := newOrder(c.newCosts(c.layStrokes()))
	o.improve(ctx)
	c.tally = tally.New(c.wanted, c.reach)
	for i, t := range c.tours {
		if err := c.assemble(t, o.costs, o.routes[i]); err != nil {
			return err
		}
		c.count(t.visits, c.tally.Add)
	}
	for i, round := range rounds {
		tolerated := int(round.tolerated * float64(c.Whole))
		if c.price = round.worth / c.Pitch; i > 0 && c.left() <= tolerated {
			break
		}
		for _, t := range c.tours {
			if c.fit(ctx, t); i == 0 {
				c.prune(ctx, t)
			}
		}
		c.gather(ctx, tolerated)
	}
	for _, t := range c.tours {
		c.prune(ctx, t)
	}
	return nil
}

// left is the pixels that the crew could sweep, and does not.
func (c *crew) left() int { return c.tally.Unswept.Intersection(c.touched).Count() }

// assemble makes a tour of a route. A stroke to which no way is found is left out.
func (c *crew) assemble(t *tour, k *costs, route []int32) error {
	last, before := route[len(route)-1], route[0]
	for _, next := range route[1 : len(route)-1] {
		if s := &k.stops[next]; s.way != nil {
			if link := k.link(before, next); link != nil {
				c.add(t, visit{way: s.way, link: *link, entry: link.Entry, exit: s.way.sureExit})
				before = next
			}
		}
	}
	if k.stops[last].in == nil || k.idles(before, last) {
		return nil
	}
	link := k.link(before, last)
	for link == nil {
		found, joins := c.Search(c.region, c.leave(&t.visits[len(t.visits)-1]), k.stops[last].in, math.Inf(1), steer.Exhaustive)
		if joins {
			link = &found
		} else if len(t.visits) > 1 {
			t.visits = t.visits[:len(t.visits)-1]
		} else if t.visits[0].exit = t.visits[0].entry; t.robot.atHome() {
			return nil
		} else {
			return &NoWayHome{t.robot.index}
		}
	}
	c.add(t, visit{way: t.robot.home, link: *link, entry: link.Entry})
	return nil
}

// add ends a tour with a visit that has its link.
func (f *Fleet) add(t *tour, v visit) {
	before := &t.visits[len(t.visits)-1]
	before.exit = v.link.Exit
	t.visits = append(t.visits, f.unfolded(before, v)...)
}

func pixelOn(w *way, place float64) raster.Pixel { return raster.PixelAt(w.At(place)) }
