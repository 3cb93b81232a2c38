package smooth

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// corner is where two straights of a path would meet, and the arc that stands in for that.
type corner struct {
	at orb.Point
	// wish is the radius to have if there is room, and radius the one that there is room for. Both are 0 at a sharp corner.
	wish, radius float64
	// The arc takes cut of each straight, and its first and last drawn points are inset from the corner.
	cut, inset float64
	// It turns by angle, to the left if that is positive, in so many drawn points.
	angle  float64
	points int
	trials
	// pinned marks an end of a piece that is not an end of its path. It and its arc must stay as they are.
	pinned bool
}

// trials is what has been tried at a corner. A change beside it clears them.
type trials struct {
	// settled says that no move of this corner paid, and kept that dropping it did not.
	settled, kept bool
	// due says that the edit in hand has yet to come to it.
	due bool
	// scraps is the unswept pixels that were beside it then.
	scraps int32
	// payingWorth is what floor would have to be worth for one of those moves to pay.
	payingWorth float64
}

// stretch is a piece of a path, with the corners before and after it. At the path's ends those repeat its own.
type stretch struct {
	lead, trail corner
	corners     []corner
}

func stretchOf(path []corner, first, last int) stretch {
	return stretch{path[max(first-1, 0)], path[min(last+1, len(path)-1)], path[first : last+1]}
}

// beside gives the corners before and after one of the stretch's.
func (st *stretch) beside(i int) (before, after *corner) {
	before, after = &st.lead, &st.trail
	if i > 0 {
		before = &st.corners[i-1]
	}
	if i+1 < len(st.corners) {
		after = &st.corners[i+1]
	}
	return before, after
}

// fitArcs gives each corner of a stretch as much of its wish as the straights have room for.
// Two that want more than the straight between them share it evenly.
func (s *Smoother) fitArcs(st *stretch) {
	var tangents [longestStretch]float64
	for i := range st.corners {
		c := &st.corners[i]
		before, after := st.beside(i)
		if c.radius, c.cut, c.inset, c.points = 0, 0, 0, 1; c.wish > 0 && before.at != c.at && after.at != c.at {
			u, v := direction(before.at, c.at), direction(c.at, after.at)
			sine, cosine := u[0]*v[1]-u[1]*v[0], u[0]*v[0]+u[1]*v[1]
			c.angle, tangents[i] = math.Atan2(sine, cosine), math.Abs(sine)/max(1+cosine, 1e-12)
			c.cut = c.wish * tangents[i]
		}
	}
	for i := range st.corners {
		c := &st.corners[i]
		if c.cut == 0 {
			continue
		}
		before, after := st.beside(i)
		in, out := planar.Distance(before.at, c.at), planar.Distance(c.at, after.at)
		if c.cut = min(c.cut, in-before.cut); i+1 < len(st.corners) {
			c.cut = min(c.cut, max(out/2, out-after.cut))
		} else {
			c.cut = min(c.cut, out-after.cut)
		}
		if c.radius = c.cut / tangents[i]; c.radius < s.leastRadius {
			c.radius, c.cut = 0, 0
			continue
		}
		if c.points = motion.Chords(math.Abs(c.angle), c.radius*s.Floor.Resolution); c.points > 1 {
			c.inset = c.cut - c.radius*math.Tan(math.Abs(c.angle)/float64(2*c.points))
		}
	}
}

// draw appends the points of a stretch, from the last of its lead to the first of its trail.
// An arc's chords touch it from outside, so that its first and last points lie on the straights.
func (st *stretch) draw(line orb.LineString) orb.LineString {
	first, last := st.corners[0], st.corners[len(st.corners)-1]
	if st.lead.at != first.at {
		line = append(line, st.lead.towards(first.at))
	}
	for i := range st.corners {
		c := &st.corners[i]
		if c.inset == 0 {
			line = append(line, c.at)
			continue
		}
		before, after := st.beside(i)
		point, heading := c.towards(before.at), direction(before.at, c.at)
		sin, cos := math.Sincos(c.angle / float64(c.points))
		for range c.points - 1 {
			line = append(line, point)
			heading = orb.Point{heading[0]*cos - heading[1]*sin, heading[0]*sin + heading[1]*cos}
			point = shifted(point, heading, 2*(c.cut-c.inset))
		}
		line = append(line, c.towards(after.at))
	}
	if st.trail.at != last.at {
		line = append(line, st.trail.towards(last.at))
	}
	return line
}

// towards is the corner's drawn point on the straight to another.
func (c *corner) towards(other orb.Point) orb.Point {
	if c.inset == 0 {
		return c.at
	}
	return shifted(c.at, direction(c.at, other), c.inset)
}

// direction is the unit vector from one point to another.
func direction(from, to orb.Point) orb.Point {
	length := planar.Distance(from, to)
	return orb.Point{(to[0] - from[0]) / length, (to[1] - from[1]) / length}
}

func shifted(p, direction orb.Point, distance float64) orb.Point {
	return orb.Point{p[0] + distance*direction[0], p[1] + distance*direction[1]}
}

// crossing is where the line through a and b meets the line through c and d, unless they are all but parallel.
func crossing(a, b, c, d orb.Point) (orb.Point, bool) {
	u, v := direction(a, b), direction(c, d)
	sine := u[0]*v[1] - u[1]*v[0]
	if math.Abs(sine) < 1e-3 {
		return orb.Point{}, false
	}
	return shifted(a, u, ((c[0]-a[0])*v[1]-(c[1]-a[1])*v[0])/sine), true
}
