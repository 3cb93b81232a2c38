// Package edges makes the pass that follows every wall and obstacle, and shares it among robots. Lengths are in pixels.
package edges

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Outline is the rings that keep as near the floor's edge as the body can, with the edge on their right.
type Outline struct {
	floor *floor.Floor
	pitch float64
	steps []step
}

// step is a clear piece of a ring, at most a pitch long.
type step struct {
	from, to orb.Point
	// before and after are its neighbours' indices, or -1 where the ring is broken.
	before, after int
}

// Trace follows the edge of the places where the robots' centres are to go.
func Trace(f *floor.Floor, centres *raster.Mask, pitch float64) *Outline {
	o := &Outline{floor: f, pitch: pitch}
	for _, polygon := range centres.Parts().Outlines(1) {
		for _, ring := range polygon {
			o.addRing(o.tautened(throughCentres(ring)))
		}
	}
	return o
}

// throughCentres moves a ring from the sides of the pixels on its left to their centres.
func throughCentres(ring orb.Ring) (line orb.LineString) {
	sign := func(v float64) float64 { return min(max(v, -1), 1) }
	n := len(ring) - 1
	for i := range n + 1 {
		a, b, c := ring[(i+n-1)%n], ring[i%n], ring[(i+1)%n]
		dx, dy := sign(b[0]-a[0])+sign(c[0]-b[0]), sign(b[1]-a[1])+sign(c[1]-b[1])
		line = polyline.Extend(line, orb.Point{b[0] - dy/2, b[1] + dx/2})
	}
	return line
}

// tautened replaces the pixels' staircases by straights that sweep the same.
func (o *Outline) tautened(line orb.LineString) orb.LineString {
	// A straight that fails may succeed a few corners further on.
	const patience, inside = 8, 1.5
	keepsTo := func(from, to int) bool {
		a, b := line[from], line[to]
		for _, p := range line[from+1 : to] {
			slack := floor.SweepSlack
			if (b[0]-a[0])*(p[1]-a[1]) > (b[1]-a[1])*(p[0]-a[0]) {
				slack = inside
			}
			if planar.DistanceFromSegmentSquared(a, b, p) > slack*slack {
				return false
			}
		}
		return a != b && o.floor.Clear(a, b)
	}
	taut := orb.LineString{line[0]}
	for from := 0; from+1 < len(line); {
		best := from + 1
		for to := from + 2; to < len(line) && to <= best+patience; to++ {
			if keepsTo(from, to) {
				best = to
			}
		}
		taut, from = append(taut, line[best]), best
	}
	return taut
}

// addRing cuts a ring into steps. It is broken where it slips between two pixels that touch only at a corner.
func (o *Outline) addRing(ring orb.LineString) {
	first := len(o.steps)
	join := func(before, after int) {
		if before >= first && o.steps[before].to == o.steps[after].from {
			o.steps[before].after, o.steps[after].before = after, before
		}
	}
	for i := 1; i < len(ring); i++ {
		from, count := ring[i-1], math.Ceil(planar.Distance(ring[i-1], ring[i])/o.pitch)
		for k := 1.0; k <= count && o.floor.Clear(ring[i-1], ring[i]); k++ {
			to := ring[i]
			if k < count {
				to = motion.Between(ring[i-1], to, k/count)
			}
			o.steps, from = append(o.steps, step{from, to, -1, -1}), to
			join(len(o.steps)-2, len(o.steps)-1)
		}
	}
	if len(o.steps) > first {
		join(len(o.steps)-1, first)
	}
}

func (o *Outline) stroke(s *step) raster.Stroke {
	return raster.NewStroke(s.from, s.to, o.pitch/2+floor.SweepSlack)
}

// Strip is the floor that driving the whole outline sweeps.
func (o *Outline) Strip() *raster.Mask {
	strip := raster.NewMask(o.floor.Free.Width, o.floor.Free.Height)
	for i := range o.steps {
		strip.AddStroke(o.stroke(&o.steps[i]))
	}
	return strip
}

// due marks the steps that are worth driving for the pending floor: those over a good deal of it, and short gaps between them.
func (o *Outline) due(pending *raster.Mask) []bool {
	const leastShare, longestGap = 0.2, 2
	due := make([]bool, len(o.steps))
	for i := range o.steps {
		left, all := 0, 0
		for span := range o.stroke(&o.steps[i]).Spans(pending.Height) {
			left, all = left+pending.CountSpan(span), all+o.floor.Asked.CountSpan(span)
		}
		due[i] = left > 0 && float64(left) >= leastShare*float64(all)
	}
	for i := range o.steps {
		var gap []int
		next := o.steps[i].after
		for ; due[i] && next >= 0 && !due[next] && len(gap) < longestGap; next = o.steps[next].after {
			gap = append(gap, next)
		}
		for _, k := range gap {
			due[k] = next >= 0 && due[next]
		}
	}
	return due
}
