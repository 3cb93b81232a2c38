package polyline

import (
	"math"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// DrivenBy is the route as a vehicle drives it that begins with some heading. Only such a route has stretches that go backwards.
func (r *Route) DrivenBy(steering motion.Steering, yaw float64) *Route {
	driven := &Route{points: r.points, along: r.along, backward: make([]bool, len(r.points))}
	for step := range steering.Steps(r.points, yaw) {
		driven.backward[step.Index+1] = step.Backward
	}
	return driven
}

// stepFrom is the index of the end of the step that leaves a place; at the route's end, of the last step.
func (r *Route) stepFrom(at float64) int { return min(max(r.after(at+tiny), 1), len(r.points)-1) }

// Backward says that the step which leaves a place is driven backwards.
func (r *Route) Backward(at float64) bool { return r.backward != nil && r.backward[r.stepFrom(at)] }

// Facing is the body's heading as it leaves a place.
func (r *Route) Facing(at float64) float64 { return r.facing(r.Heading(at), at) }

func (r *Route) facing(heading, at float64) float64 {
	if r.Backward(at) {
		return motion.Shorter(heading + math.Pi)
	}
	return heading
}

// NextShift is the first place beyond another at which the direction of driving changes, or the route's end.
func (r *Route) NextShift(from float64) float64 {
	for i := r.stepFrom(from); i+1 < len(r.backward); i++ {
		if r.backward[i] != r.backward[i+1] {
			return r.along[i]
		}
	}
	return r.Length()
}
