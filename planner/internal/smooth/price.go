package smooth

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// version is a stretch as it is or might be.
type version struct {
	stretch
	line  orb.LineString
	price float64
}

// focus takes up a stretch for which replacements are to be tried.
func (s *Smoother) focus(st stretch) {
	s.old.stretch, s.old.line = st, s.old.line[:0]
}

// replace tries new corners for the stretch in focus, in place of all but its first and last. If they are clear and pay,
// it enters them in the tally and gives the whole new stretch, which the caller must copy into the path.
func (s *Smoother) replace(inner ...corner) []corner {
	old, fresh := &s.old, &s.fresh
	fresh.lead, fresh.trail = old.lead, old.trail
	fresh.corners = append(append(append(fresh.corners[:0], old.corners[0]), inner...), old.corners[len(old.corners)-1])
	for i := 1; i < len(fresh.corners); i++ {
		// A very short segment would be a heading that no robot can follow.
		a, b := fresh.corners[i-1].at, fresh.corners[i].at
		if planar.Distance(a, b) < s.Pitch/10 && (i >= len(old.corners) || a != old.corners[i-1].at || b != old.corners[i].at) {
			return nil
		}
	}
	if s.bendsLane(old.corners, fresh.corners) {
		return nil
	}
	if len(old.line) == 0 {
		old.line = old.draw(old.line)
		s.rate(old)
	}
	s.fitArcs(&fresh.stretch)
	if fresh.line = fresh.draw(fresh.line[:0]); s.isPlainlyBlocked(fresh.line) {
		return nil
	}
	s.rate(fresh)
	const leastSaving = 0.01
	extra := (fresh.price-old.price)/s.Pitch + leastSaving
	least := int(math.Ceil(max(extra/s.course.worth, -s.greatestLoss) * s.Pitch * s.Pitch))
	if s.onlyGains && least <= 0 {
		return nil
	}
	before, after := differing(old.line, fresh.line)
	if len(before) < 2 || len(after) < 2 || !s.pays(before, after, least) {
		return nil
	}
	s.tally.Add(after)
	s.tally.Remove(before)
	s.onlyGains = false
	for i := range fresh.corners {
		fresh.corners[i].settled, fresh.corners[i].kept, fresh.corners[i].payingWorth = false, false, 0
	}
	return fresh.corners
}

// isPlainlyBlocked says that a line has a new point with no standable pixel beside it, which is quick to see.
func (s *Smoother) isPlainlyBlocked(line orb.LineString) bool {
	for _, p := range line {
		low, standable := raster.Pixel{X: int(math.Floor(p[0])), Y: int(math.Floor(p[1]))}, s.Floor.Standable
		if !standable.Has(low) && !standable.Has(low.Add(raster.Pixel{X: 1})) && !standable.Has(low.Add(raster.Pixel{Y: 1})) &&
			!standable.Has(low.Add(raster.Pixel{X: 1, Y: 1})) && !slices.Contains(s.old.line, p) {
			return true
		}
	}
	return false
}

// differing leaves out the segments with which two lines both begin or both end.
func differing(a, b orb.LineString) (orb.LineString, orb.LineString) {
	for min(len(a), len(b)) > 2 && a[1] == b[1] {
		a, b = a[1:], b[1:]
	}
	for min(len(a), len(b)) > 2 && a[len(a)-2] == b[len(b)-2] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return a, b
}

// pays says whether one line in place of another is clear, and sweeps at least so many pixels more.
func (s *Smoother) pays(old, fresh orb.LineString, least int) bool {
	s.before, s.after = append(s.before[:0], old...), append(s.after[:0], fresh...)
	before, after := s.trimShared(s.before, s.after)
	before.Reverse()
	after.Reverse()
	before, after = s.trimShared(before, after)
	// A change that gains floor too dearly is noted, in case floor comes to be worth that much.
	notable := least
	if s.payingWorth > s.course.worth && least > 0 {
		notable = max(1, int(float64(least)*s.course.worth/s.payingWorth))
	}
	gain := s.tally.Gain(before, after, notable, s.tally.UnsweptIn(after.Bound().Pad(s.tally.Radius)))
	if gain < notable {
		return false
	}
	for i := 1; i < len(fresh); i++ {
		if !s.Floor.Clear(fresh[i-1], fresh[i]) {
			return false
		}
	}
	if gain < least {
		s.payingWorth = min(s.payingWorth, s.course.worth*float64(least)/float64(gain))
	}
	return gain >= least
}

// trimShared moves the common start of two lines past the length for which they run together, since nothing changes there.
func (s *Smoother) trimShared(a, b orb.LineString) (orb.LineString, orb.LineString) {
	for min(len(a), len(b)) > 2 && planar.DistanceSquared(a[1], b[1]) < 1e-16 {
		a, b = a[1:], b[1:]
	}
	shared := min(planar.Distance(a[0], a[1]), planar.Distance(b[0], b[1])) - 1
	if along := direction(a[0], a[1]); shared > 0 && planar.Distance(along, direction(b[0], b[1])) < 1e-9 {
		a[0] = shifted(a[0], along, shared)
		b[0] = a[0]
	}
	return a, b
}

// bendsLane says whether a change takes a lane off its line, which would widen the gap to the next.
// A lane is a long segment along an axis, unless it sweeps so little of its own that it is only transit.
func (s *Smoother) bendsLane(old, fresh []corner) bool {
	for i := 1; i < len(old) && s.Axis != nil; i++ {
		a, b := old[i-1].at, old[i].at
		if planar.Distance(a, b) > shortSegment*s.Pitch && s.onAxis(a, b) && !runsAlong(fresh, a, b) && s.tally.AloneOn(a, b) {
			return true
		}
	}
	return false
}

// runsAlong says whether a segment of a path lies on the line through a and b.
func runsAlong(path []corner, a, b orb.Point) bool {
	along := direction(a, b)
	onLine := func(p orb.Point) bool { return math.Abs((p[0]-a[0])*along[1]-(p[1]-a[1])*along[0]) < straight }
	for i := 1; i < len(path); i++ {
		if onLine(path[i-1].at) && onLine(path[i].at) {
			return true
		}
	}
	return false
}

// rate prices a stretch that is drawn: what it costs to drive, the turns into and out of it included, and how untidy it is.
func (s *Smoother) rate(v *version) {
	last := len(v.corners) - 1
	if v.price = s.cornerPrice * s.Pitch * float64(last); s.timed {
		drive := &s.course.drive
		drive.Enter, drive.Leave = passing(v.lead, v.corners[0]), passing(v.trail, v.corners[last])
		v.price += drive.Along(v.line) * drive.Speed / drive.Scale
	} else {
		v.price += s.Floor.Cost(v.line)
	}
	for i := 0; i < last && s.Axis != nil; i++ {
		if a, b := v.corners[i].at, v.corners[i+1].at; !s.onAxis(a, b) {
			v.price += skewPrice * planar.Distance(a, b)
		}
	}
}

// passing is the limit on the speed beyond one end of a stretch: none, unless the path ends there.
func passing(beyond, end corner) float64 {
	if beyond.at == end.at {
		return 0
	}
	return math.Inf(1)
}

func (s *Smoother) onAxis(a, b orb.Point) bool {
	dx, dy := b[0]-a[0], b[1]-a[1]
	axis := s.Axis(orb.Point{a[0] + dx/2, a[1] + dy/2})
	return min(math.Abs(dx*axis[0]+dy*axis[1]), math.Abs(dx*axis[1]-dy*axis[0])) < straight
}
