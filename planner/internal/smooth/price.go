package smooth

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// replace tries new inner corners for a stretch, and enters them in the tally if they are clear and pay.
func (s *Smoother) replace(old stretch, corners ...orb.Point) bool {
	var store [longestCut + 2]orb.Point
	fresh := old
	fresh.points = append(append(append(store[:0], old.points[0]), corners...), old.points[len(old.points)-1])
	for i := 1; i < len(fresh.points); i++ {
		// A very short segment would be a heading that no robot can follow.
		if planar.Distance(fresh.points[i-1], fresh.points[i]) < s.pitch/10 {
			return false
		}
	}
	if s.bendsLane(old.points, fresh.points) {
		return false
	}
	const leastSaving = 0.01
	extra := (s.price(fresh)-s.price(old))/s.pitch + leastSaving
	least := int(math.Ceil(max(extra/s.worth, -greatestLoss) * s.pitch * s.pitch))
	var beforeStore, afterStore [longestCut + 2]orb.Point
	before, after := append(beforeStore[:0], old.points...), append(afterStore[:0], fresh.points...)
	s.trimShared(&before[0], &after[0], before[1], after[1])
	s.trimShared(&before[len(before)-1], &after[len(after)-1], before[len(before)-2], after[len(after)-2])
	if !s.tally.gains(before, after, least) {
		return false
	}
	for i := 1; i < len(fresh.points); i++ {
		if !s.floor.Clear(fresh.points[i-1], fresh.points[i]) {
			return false
		}
	}
	s.tally.add(fresh.points)
	s.tally.remove(old.points)
	return true
}

// trimShared moves the common end of two segments past the length for which they run together, since nothing changes there.
func (s *Smoother) trimShared(endA, endB *orb.Point, a, b orb.Point) {
	shared := min(planar.Distance(*endA, a), planar.Distance(*endB, b)) - s.pitch
	if along := direction(*endA, a); shared > 0 && planar.Distance(along, direction(*endB, b)) < 1e-9 {
		*endA = shifted(*endA, along, shared)
		*endB = *endA
	}
}

// bendsLane says whether a change takes a lane off its line, which would widen the gap to the next.
// A lane is a long segment along an axis, unless it sweeps so little of its own that it is only transit.
func (s *Smoother) bendsLane(old, fresh orb.LineString) bool {
	for i := 1; i < len(old); i++ {
		a, b := old[i-1], old[i]
		if planar.Distance(a, b) > shortSegment*s.pitch && s.onAxis(a, b) && !runsAlong(fresh, a, b) && s.tally.aloneOn(a, b) {
			return true
		}
	}
	return false
}

// runsAlong says whether a segment of a path lies on the line through a and b.
func runsAlong(path orb.LineString, a, b orb.Point) bool {
	along := direction(a, b)
	onLine := func(p orb.Point) bool { return math.Abs((p[0]-a[0])*along[1]-(p[1]-a[1])*along[0]) < straight }
	for i := 1; i < len(path); i++ {
		if onLine(path[i-1]) && onLine(path[i]) {
			return true
		}
	}
	return false
}

// price is what a stretch costs to drive, the turns into and out of it included, and how untidy it is.
func (s *Smoother) price(st stretch) float64 {
	points, last := st.points, len(st.points)-1
	price := s.floor.Cost(points) + cornerPrice*s.pitch*float64(last) + s.floor.TurnCost*
		(polyline.QuarterTurns(orb.LineString{st.lead, points[0], points[1]})+polyline.QuarterTurns(orb.LineString{points[last-1], points[last], st.trail}))
	for i := range last {
		if !s.onAxis(points[i], points[i+1]) {
			price += skewPrice * planar.Distance(points[i], points[i+1])
		}
	}
	return price
}

func (s *Smoother) onAxis(a, b orb.Point) bool {
	dx, dy := b[0]-a[0], b[1]-a[1]
	return min(math.Abs(dx*s.axis[0]+dy*s.axis[1]), math.Abs(dx*s.axis[1]-dy*s.axis[0])) < straight
}
