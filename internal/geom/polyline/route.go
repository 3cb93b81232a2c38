package polyline

import (
	"iter"
	"math"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// tiny is the length in metres below which a step has no direction.
const tiny = 1e-6

// Route is a polyline whose places are named by the metres from its start. It never changes.
type Route struct {
	points orb.LineString
	along  []float64
	// backward, if set, says for each point whether the step to it is driven backwards.
	backward []bool
}

// NewRoute joins polylines end to start. Together they must hold a point.
func NewRoute(parts ...orb.LineString) *Route {
	r := new(Route)
	for _, part := range parts {
		for _, point := range part {
			at := 0.0
			if last := len(r.points) - 1; last >= 0 {
				step := planar.Distance(r.points[last], point)
				if step < tiny {
					continue
				}
				at = r.along[last] + step
			}
			r.points, r.along = append(r.points, point), append(r.along, at)
		}
	}
	return r
}

// Length is in metres.
func (r *Route) Length() float64 { return r.along[len(r.along)-1] }

// after is the index of the first point beyond a place.
func (r *Route) after(at float64) int {
	return sort.Search(len(r.along), func(i int) bool { return r.along[i] > at })
}

// At returns the point at a place, or the nearer end for a place off the route.
func (r *Route) At(at float64) orb.Point {
	i := r.after(at)
	if i == 0 || i == len(r.points) {
		return r.points[max(i-1, 0)]
	}
	return motion.Between(r.points[i-1], r.points[i], (at-r.along[i-1])/(r.along[i]-r.along[i-1]))
}

// Heading is the direction of the step that leaves a place; at the end, of the last step; for a lone point, 0.
func (r *Route) Heading(at float64) float64 {
	i := r.stepFrom(at)
	a, b := r.points[max(i-1, 0)], r.points[i]
	return math.Atan2(b[1]-a[1], b[0]-a[0])
}

// Slice returns the polyline between two places. It has one point if they coincide.
func (r *Route) Slice(from, to float64) orb.LineString {
	to = min(to, r.Length())
	line := orb.LineString{r.At(from)}
	for i := r.after(from + tiny); i < len(r.points) && r.along[i] < to-tiny; i++ {
		line = append(line, r.points[i])
	}
	if to > from+tiny {
		line = append(line, r.At(to))
	}
	return line
}

// Corner is a place where a route turns, by an angle that is positive to the left.
type Corner struct {
	Point    orb.Point
	At, Turn float64
	// Radius is that of the arc on which the motion model rounds it.
	Radius float64
}

// Corners yields those beyond a place.
func (r *Route) Corners(from float64) iter.Seq[Corner] {
	return func(yield func(Corner) bool) {
		for i := max(r.after(from), 1); i < len(r.points)-1; i++ {
			turn := math.Atan2(bend(r.points[i-1], r.points[i], r.points[i+1]))
			sine, cosine := math.Sincos(math.Abs(turn) / 2)
			radius := motion.CornerRadius(sine, cosine, min(r.along[i]-r.along[i-1], r.along[i+1]-r.along[i]))
			if !yield(Corner{r.points[i], r.along[i], turn, radius}) {
				return
			}
		}
	}
}

// NextCorner is the place of the first corner beyond a place, or the route's end.
func (r *Route) NextCorner(from float64) float64 { return r.along[min(r.after(from), len(r.along)-1)] }

// Place is a point on a route, with the body's heading on the step that leaves it; at the end, of the one that arrives.
type Place struct {
	Point   orb.Point
	At, Yaw float64
}

// Walk yields places from one to another, no more than spacing apart, with every corner among them.
func (r *Route) Walk(from, to, spacing float64) func(yield func(Place) bool) {
	return func(yield func(Place) bool) {
		line, at, yaw := r.Slice(from, to), from, 0.0
		for i, b := range line[1:] {
			a := line[i]
			length := planar.Distance(a, b)
			yaw = r.facing(math.Atan2(b[1]-a[1], b[0]-a[0]), at+length/2)
			steps := max(1, math.Ceil(length/spacing-tiny))
			for step := 0.0; step < steps; step++ {
				if !yield(Place{motion.Between(a, b, step/steps), at + length*step/steps, yaw}) {
					return
				}
			}
			at += length
		}
		yield(Place{line[len(line)-1], max(from, min(to, r.Length())), yaw})
	}
}

// Advance follows a robot that was at the place from and is now at p. It returns the robot's new place,
// which is neither before from nor past limit, and p's distance from there.
//
// It looks only a little way ahead, so it is not drawn to a neighbouring lane or to the end of a loop.
func (r *Route) Advance(from, limit float64, p orb.Point) (at, distance float64) {
	// Where a route doubles back on itself, this small charge a metre keeps the robot on the way out.
	const haste = 0.05
	at, distance = from, planar.Distance(r.At(from), p)
	line, start := r.Slice(from, min(limit, from+0.5+3*distance)), from
	for i, b := range line[1:] {
		a := line[i]
		length := planar.Distance(a, b)
		share := max(0, min(1, ((p[0]-a[0])*(b[0]-a[0])+(p[1]-a[1])*(b[1]-a[1]))/(length*length)))
		place, gap := start+share*length, planar.Distance(motion.Between(a, b, share), p)
		if gap+haste*place < distance+haste*at {
			at, distance = place, gap
		}
		start += length
	}
	return at, distance
}

// SectionEnd returns the end of the longest section, from one place and not past limit, that a path
// follower cannot take a short cut on: none of it folds back to within clearance of an earlier part.
// In particular the section comes near its own end only by arriving there.
func (r *Route) SectionEnd(from, limit, clearance float64) float64 {
	// Points this share of their distance along the route apart are not folded. It admits a turn of 106 degrees.
	const open = 0.6
	var places []Place
	for place := range r.Walk(from, limit, clearance/5) {
		for _, earlier := range places {
			least := min(clearance, open*(place.At-earlier.At)) - tiny
			if least > 0 && planar.DistanceSquared(place.Point, earlier.Point) < least*least {
				return lastCorner(places, clearance)
			}
		}
		places = append(places, place)
	}
	return places[len(places)-1].At
}

// lastCorner picks the end of a section: a corner shortly before its last place, where the robot must slow
// down anyway, or else that place.
func lastCorner(places []Place, within float64) float64 {
	end := places[len(places)-1].At
	for i := len(places) - 1; i > 0 && places[i].At > end-within; i-- {
		if places[i].Yaw != places[i-1].Yaw {
			return places[i].At
		}
	}
	return end
}
