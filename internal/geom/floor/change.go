package floor

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Change is how a floor differs from an earlier one.
type Change struct {
	// Gained is what has become sweepable.
	Gained *raster.Mask

	now *Floor
	// closed holds, for each barrier, the pixels that it has gained.
	closed []*raster.Mask
	// near is the box beyond which none of those is in the way.
	near orb.Bound
	// taken is the pixels that are no longer free, if the body is a polygon.
	taken *raster.Mask
	// harmless says that nothing has closed and that the map has its former bounds.
	harmless bool
}

// Since compares a reach with an earlier one, on a map of any size and origin.
func (r *Reach) Since(before *Reach) Change {
	c := Change{Gained: r.Sweepable.Without(r.Import(before.Sweepable, before.Placement)), now: r.Floor, harmless: r.Placement == before.Placement}
	// The walls of a map that is still being built waver by a pixel. Such slivers are not news.
	if r.Tool >= 2 && c.Gained.Count() > 0 {
		c.Gained = c.Gained.Eroded(1).Dilated(1)
	}
	if r.Spec.Footprint != "" {
		c.taken = r.Import(before.Free, before.Placement).Without(r.Free)
	}
	c.near = orb.MultiPoint{}.Bound()
	for i, barrier := range r.barriers {
		var closed *raster.Mask
		if i < len(before.barriers) {
			closed = r.Import(before.barriers[i].Open, before.Placement).Without(barrier.Open)
		} else {
			closed = barrier.Open.Complement()
		}
		if box := closed.Bound(); !box.IsEmpty() {
			c.harmless, c.near = false, box.Pad(barrier.Radius+1).Union(c.near)
		}
		c.closed = append(c.closed, closed)
	}
	return c
}

// Blocks finds the first place on a route in world metres, from a given one, where the body would now touch
// something that was not there before, or leave the map. It may lose slack metres of its margin.
func (c Change) Blocks(route *polyline.Route, from, slack float64) (at float64, blocked bool) {
	if c.harmless {
		return 0, false
	}
	f, last := c.now, polyline.Place{Point: route.At(from), At: from}
	body, _ := motion.ParseFootprint(f.Spec.Footprint)
	if last.Yaw = route.Facing(from); body != nil {
		body = body.Padded(max(f.Spec.Margin-slack, 0)).Scaled(1 / f.Resolution)
		body = body.Scaled(max(1-0.25/body.Inner, 0.1))
	}
	for place := range route.Walk(from, route.Length(), 4*f.Resolution) {
		a, b := f.ToPixels(last.Point), f.ToPixels(place.Point)
		if !f.Free.InBounds(raster.PixelAt(b)) || body != nil && c.meets(body, a, b, last.Yaw-f.Origin.Yaw, place.Yaw-last.Yaw) {
			return last.At, true
		}
		for i, closed := range c.closed {
			// A quarter pixel of grace, and enough for a point to notice a pixel that it passes through.
			radius := max(f.barriers[i].Radius-slack/f.Resolution-0.25, 0.7)
			if c.near.Intersects(a.Bound().Extend(b)) && closed.Meets(raster.NewStroke(a, b, radius)) {
				return last.At, true
			}
		}
		last = place
	}
	return 0, false
}

// meets says whether a body comes to a pixel that is no longer free, as it drives a step with some heading and then turns.
func (c Change) meets(body *motion.Body, from, to orb.Point, yaw, turn float64) bool {
	facing := motion.Facing(yaw)
	sin, cos := math.Sincos(turn)
	ahead := motion.Seen(orb.Point{to[0] - from[0], to[1] - from[1]}, facing)[0]
	for span := range raster.NewStroke(from, to, body.Outer).Spans(c.taken.Height) {
		for x := span.From; x < span.To && c.taken.CountSpan(span) > 0; x++ {
			p := motion.Seen(orb.Point{float64(x) - from[0], float64(span.Y) - from[1]}, facing)
			if c.taken.Has(raster.Pixel{X: x, Y: span.Y}) && (body.Sweeps(p[0]-min(ahead, 0), p[1], math.Abs(ahead)) || body.Swings(p[0]-ahead, p[1], cos, sin)) {
				return true
			}
		}
	}
	return false
}
