package schedule

import (
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// Robots that park close ways for good. A search that does not know this can only fail by trying everything,
// so the times at which they do are worked out first.

// setDeadlines reports false if the robot cannot keep them even with nobody else in its way.
func (s *search) setDeadlines() bool {
	s.parked = s.parked[:0]
	for other := range s.Robots {
		if trip, lapse := s.table.seenBy(&s.viewer, other); other != s.robot && trip != nil && trip.parks && math.IsInf(lapse, 1) {
			home := trip.Path[len(trip.Path)-1]
			if slices.ContainsFunc(s.nodes[:s.last-s.first+1], func(n node) bool { return !motion.Apart(n.point, n.point, home, home, pocketWidth*s.table.widest) }) {
				s.parked = append(s.parked, obstacle{motion.Leg{From: home, To: home, Start: trip.finish(), End: math.Inf(1)}, s.table.clearance[s.robot][other]})
			}
		}
	}
	final, deadline := len(s.goals)-1, math.Inf(1)
	for i := final; i >= 0; i-- {
		g := &s.goals[i]
		if g.deadline = deadline; len(s.parked) == 0 || i == final && s.mayStopAnywhere() {
			continue
		}
		if g.from != g.to {
			seconds := s.crowFlies(s.nodes[g.from].point, s.nodes[g.to].point)
			g.deadline = min(g.deadline-seconds, s.closing(g.from, g.to, s.seconds(s.robot, s.nodes[g.from].point, s.nodes[g.to].point)))
		}
		g.deadline = min(g.deadline, s.lastChance(g.from))
		before := int32(0)
		if i > 0 {
			before = s.goals[i-1].to
		}
		deadline = s.latestDeparture(before, g.from, g.deadline)
	}
	return s.start.time <= deadline+driveSlack
}

// closing is the last time at which the parked robots let one set out from a node to its neighbour.
func (s *search) closing(from, to int32, seconds float64) float64 {
	a, b, closing := s.nodes[from].point, s.nodes[to].point, math.Inf(1)
	for _, o := range s.parked {
		if motion.Apart(a, b, o.From, o.To, o.clearance) {
			continue
		}
		if first, _, found := motion.Departures(a, b, seconds, o.Leg, o.clearance-searchSlack); found {
			closing = min(closing, first)
		}
	}
	return closing
}

// pocketWidth is how many clearances a pocket between parked robots is looked into, before it counts as open floor.
const pocketWidth = 4

// latestDeparture is no earlier than the last time at which a robot can leave one station, and be at a later one by a deadline.
func (s *search) latestDeparture(from, to int32, deadline float64) float64 {
	origin, target := s.nodes[from].point, s.nodes[to].point
	direct, open := deadline-s.crowFlies(origin, target), true
	for id := from; id < to && open; id++ {
		open = math.IsInf(s.closing(id, id+1, 1), 1)
	}
	if open {
		return direct
	}
	// Until some way has closed all are equally late, and the nearest to the origin goes first.
	const never = 1e7
	latest := map[int32]float64{to: min(deadline, never)}
	s.queue.Clear()
	s.queue.Push(math.Inf(-1), to)
	for done := map[int32]bool{}; ; {
		_, id, ok := s.queue.Pop()
		if !ok {
			return math.Inf(-1)
		}
		if done[id] {
			continue
		}
		done[id] = true
		here := s.nodes[id].point
		if id == from || planar.Distance(here, target) > pocketWidth*s.table.widest {
			if latest[id] > never/2 {
				return direct
			}
			return latest[id] - s.crowFlies(origin, here)
		}
		for _, l := range s.linksOf(id) {
			if done[l.to] {
				continue
			}
			time := min(latest[id]-l.seconds, s.closing(l.to, id, l.seconds))
			if known, seen := latest[l.to]; time >= s.start.time-driveSlack && (!seen || time > known) {
				latest[l.to] = time
				s.queue.Push(s.crowFlies(origin, s.nodes[l.to].point)-time, l.to)
			}
		}
	}
}
