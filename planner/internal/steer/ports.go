package steer

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// The sides of a link. Along a line, each is also the direction in which its work ends.
const leaving, joining = 1.0, -1.0

// port is a way between a place on a line and a pose of the lattice, in the order in which it is driven.
type port struct {
	state  state
	place  float64
	pieces []motion.Piece
	// cost includes the end's toll.
	cost float64
}

// Leeway is about the room that it takes to get from any pose to one of the lattice's.
func (r *Roadmap) Leeway() float64 {
	spacing := float64(r.spacing)
	return max(2*spacing, 2*math.Sqrt(r.Radius*spacing))
}

// hop finds a short curve between a pose and one of some states that is near an aim.
func (r *Roadmap) hop(pose, aim motion.Pose, side float64, within States, below float64) (port, bool) {
	nodes := r.nodesAround(aim.At)
	if within[nodes[0]]|within[nodes[1]]|within[nodes[2]]|within[nodes[3]] == 0 {
		return port{}, false
	}
	aside := func(node int32) float64 { return planar.DistanceSquared(r.pixel(node).Centre(), aim.At) }
	slices.SortFunc(nodes[:], func(a, b int32) int { return int(1000 * (aside(a) - aside(b))) })
	for _, heading := range headingsAround(aim.Yaw) {
		for _, node := range nodes {
			if s := stateOf(node, heading); within.has(s) {
				from, to := pose, r.pose(s)
				if side == joining {
					from, to = to, from
				}
				if cost, found := r.cheapest(from, to, below); found {
					return port{state: s, pieces: slices.Clone(r.tidy), cost: cost}, true
				}
			}
		}
	}
	return port{}, false
}

// ports gives up to so many ways between an end and some states, beginning with the nearest to its Best.
func (r *Roadmap) ports(e *End, side float64, within States, most int) (ports []port) {
	// Whether there is a way must not depend on its price.
	defer func(parked []circle) {
		r.parked = parked
		for i := range ports {
			ports[i].cost += r.crowding(e.At(ports[i].place), r.pose(ports[i].state).At)
		}
	}(r.parked)
	r.parked = nil
	hop, spare := r.Leeway(), 2*r.Stop+r.Braking+r.Pivot+r.Arc+2*float64(r.spacing)
	// Each aim is a way ahead, and a way aside with a turn towards there. Only a line of the lattice itself can be left at once.
	aims := [][3]float64{{hop}, {2.5 * hop}}
	if math.Abs(motion.Shorter(e.Yaw-yaws[headingsAround(e.Yaw)[0]])) < 1e-9 {
		aims = slices.Insert(aims, 0, [3]float64{})
	}
	if body := r.Space.Body; body != nil {
		// Beside a wall, a long body needs more room to turn than the lattice's own moves can gain.
		ahead, aside := 2*hop+body.Outer, max(body.Outer-body.Inner, 2*float64(r.spacing))/2
		aims, spare = append(aims, [3]float64{ahead, aside, yaws[1]}, [3]float64{ahead, -aside, -yaws[1]}), spare+4*r.Stop
	}
	try := func(place float64) bool {
		for _, a := range aims {
			below, aim := a[0]+spare, e.Pose(place+side*a[0])
			if a[0] == 0 {
				below = float64(r.spacing)
			}
			aim.At, aim.Yaw = orb.Point{aim.At[0] - a[1]*e.Facing[1], aim.At[1] + a[1]*e.Facing[0]}, aim.Yaw+side*a[2]
			if p, found := r.hop(e.Pose(place), aim, side, within, below); found {
				p.place, p.cost = place, p.cost+e.toll(place, side)
				ports = append(ports, r.backedUp(e, p, side))
				return true
			}
		}
		return false
	}
	for _, direction := range [2]float64{-side, side} {
		limit := e.High
		if direction < 0 {
			limit = e.Low
		}
		for place := e.Best; len(ports) < most; {
			step := max(float64(r.spacing), math.Abs(place-e.Best)/8)
			if (place != e.Best || direction != side) && r.allows(e, place) && try(place) {
				step = r.Stride()
			}
			if place == limit || direction == side && len(ports) > 0 {
				break
			}
			place = min(max(place+direction*step, e.Low), e.High)
		}
	}
	if len(ports) == 0 && r.allows(e, e.Sure) {
		try(e.Sure)
	}
	if e.Dock {
		ports = append(ports, r.dockPorts(e, side, within)...)
	}
	return ports
}

// backedUp makes a port that is well short of its end's Best reach there, if reversing along the line is cheaper than the loss.
func (r *Roadmap) backedUp(e *End, p port, side float64) port {
	short := side * (e.Best - p.place)
	if !r.Space.Reverse || short < r.Stub {
		return p
	}
	pieces := slices.Concat([]motion.Piece{{Length: -short}}, p.pieces)
	if side == joining {
		pieces = slices.Concat(p.pieces, pieces[:1])
	}
	if cost := r.Of(pieces...); cost < p.cost || short > 2*r.Stride() {
		return port{p.state, e.Best, pieces, cost}
	}
	return p
}

// dockPorts looks all round a start or a dock, which may face a wall.
func (r *Roadmap) dockPorts(e *End, side float64, within States) (ports []port) {
	pose, hop := e.Pose(e.Best), r.Leeway()
	for _, gear := range [2]float64{side, -side} {
		for turn := 1 - headings/2; turn <= headings/2 && (gear == side || r.Space.Reverse); turn++ {
			angle := 2 * math.Pi * float64(turn) / headings
			for _, ahead := range [3]float64{hop / 2, hop, 2.5 * hop} {
				lead := []motion.Piece{{Length: gear * r.Radius * math.Abs(angle), Turn: angle}, {Length: gear * ahead}}
				if p, found := r.hop(pose, pose.After(lead...), side, within, 1.5*r.Of(lead...)+hop+2*r.Shift+2*r.Stop+r.Braking+r.Pivot); found {
					p.place = e.Best
					ports = append(ports, p)
					break
				}
			}
		}
	}
	return ports
}

// Access gives the first place at which a vehicle in a region can join a line, and the last from which it can get back,
// each as near its end's Best as can be. By a single curve, it may do better by up to Leeway.
func (r *Roadmap) Access(region *Region, entry, exit *End) (first, last float64, found bool) {
	r.take(entry, exit)
	in := r.ports(entry, joining, region.reached, 1)
	if len(in) == 0 {
		return 0, 0, false
	}
	out := r.ports(exit, leaving, region.returning, 1)
	if len(out) == 0 {
		return 0, 0, false
	}
	return in[0].place, out[0].place, true
}
