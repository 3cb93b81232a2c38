// Package motion is the one model of motion: how long a robot takes over a path, what a vehicle's body passes over
// and which turns it can make, and the geometry of points that move along timed paths.
package motion

import (
	"math"

	"github.com/paulmach/orb"
)

// Leg is an even movement between two points, or a stay at one. Only a stay may have an infinite End.
type Leg struct {
	From, To   orb.Point
	Start, End float64
}

// Legs splits a timed path into legs that fill all time from zero: the robot stands still before and after it.
func Legs(path orb.LineString, times []float64) []Leg {
	legs, last := make([]Leg, 0, len(path)+1), len(path)-1
	if times[0] > 0 {
		legs = append(legs, Leg{path[0], path[0], 0, times[0]})
	}
	for i := range last {
		legs = append(legs, Leg{path[i], path[i+1], times[i], times[i+1]})
	}
	return append(legs, Leg{path[last], path[last], times[last], math.Inf(1)})
}

// Still says whether the leg is a stay.
func (l Leg) Still() bool { return l.From == l.To }

// Velocity is the movement in a unit of time.
func (l Leg) Velocity() orb.Point {
	if l.Still() || l.End <= l.Start {
		return orb.Point{}
	}
	return scaled(minus(l.To, l.From), 1/(l.End-l.Start))
}

// At is the position at a finite time within the leg.
func (l Leg) At(time float64) orb.Point { return along(l.From, l.Velocity(), time-l.Start) }

// Closest gives the least distance between two legs at one time, and that time.
// The distance is +Inf if they have no time in common.
func Closest(a, b Leg) (distance, time float64) {
	start, end := max(a.Start, b.Start), min(a.End, b.End)
	if start > end {
		return math.Inf(1), 0
	}
	apart, drift := minus(a.At(start), b.At(start)), minus(a.Velocity(), b.Velocity())
	after := nearestAlong(apart, drift, end-start)
	return norm(along(apart, drift, after)), start + after
}

// Departures gives the open interval of times at which a move from one point to another, taking the given duration,
// would come nearer to a leg than clearance. A move of no duration tests a point.
func Departures(from, to orb.Point, duration float64, other Leg, clearance float64) (first, last float64, found bool) {
	own, theirs := Leg{from, to, 0, duration}.Velocity(), other.Velocity()
	apart := minus(from, other.From)
	if other.Still() {
		enter, leave, found := within(apart, own, clearance, duration)
		return other.Start - leave, other.End - enter, found
	}
	// Seconds s into the move and u into the leg, the pairs (s, u) that are too near fill an ellipse cut by a box.
	// The departure is u - s after the leg starts, and is extreme on a side of the box or at a tangent.
	span, back := other.End-other.Start, scaled(theirs, -1)
	first, last = math.Inf(1), math.Inf(-1)
	include := func(s, u float64) { first, last, found = min(first, u-s), max(last, u-s), true }
	for _, s := range [2]float64{0, duration} {
		if enter, leave, ok := within(along(apart, own, s), back, clearance, span); ok {
			include(s, enter)
			include(s, leave)
		}
		if duration == 0 {
			return other.Start + first, other.Start + last, found
		}
	}
	for _, u := range [2]float64{0, span} {
		if enter, leave, ok := within(along(apart, back, u), own, clearance, duration); ok {
			include(enter, u)
			include(leave, u)
		}
	}
	if skew := cross(own, back); math.Abs(skew) > 1e-9*math.Abs(dot(own, back)) {
		drift := minus(own, theirs)
		aside := scaled(orb.Point{-drift[1], drift[0]}, clearance/norm(drift))
		for _, side := range [2]float64{-1, 1} {
			gap := minus(scaled(aside, side), apart)
			if s, u := cross(gap, back)/skew, cross(own, gap)/skew; s >= 0 && s <= duration && u >= 0 && u <= span {
				include(s, u)
			}
		}
	}
	return other.Start + first, other.Start + last, found
}
