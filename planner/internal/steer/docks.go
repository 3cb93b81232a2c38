package steer

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// crowdingPrice is how many times its length a way costs more, where it would have to wait for a parked robot to leave.
// Two robots that each wait for the other have no schedule.
const crowdingPrice = 12

// circle is the room that a parked robot takes.
type circle struct {
	centre orb.Point
	radius float64
}

// parkedBeside lists the other robots' places, as a link from or to a dock meets them.
func (r *Roadmap) parkedBeside(from, to *End) {
	r.parked = r.parked[:0]
	for _, e := range [2]*End{from, to} {
		for _, p := range r.Parking {
			if apart := planar.Distance(p, e.Origin); e.Dock && apart > r.Clearance/4 {
				r.parked = append(r.parked, circle{p, min(r.Clearance, apart)})
			}
		}
	}
}

// Crowding is what it costs to pass the other robots' places on a straight, on the way from or to a dock.
func (r *Roadmap) Crowding(dock *End, a, b orb.Point) float64 {
	r.parkedBeside(dock, &End{})
	return r.crowding(a, b)
}

func (r *Roadmap) crowding(a, b orb.Point) (cost float64) {
	for _, c := range r.parked {
		if motion.Apart(a, b, c.centre, c.centre, c.radius) {
			continue
		}
		// To graze the circle is as bad as to cross it, so the cost rises steeply from its edge.
		if depth := 1 - planar.DistanceFromSegment(a, b, c.centre)/c.radius; depth > 1e-6 {
			cost += crowdingPrice * min(planar.Distance(a, b), c.radius) * (1 + math.Sqrt(depth)) / 2
		}
	}
	return cost
}
