package smooth

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/tally"
)

// fitter changes the corners that lie in one plot of the floor.
type fitter struct {
	*Smoother
	plot orb.Bound
	// tally is its own view of the Smoother's.
	tally *tally.Tally

	// course is the one in hand, and drive its own copy of that one's.
	course *course
	drive  motion.Drive
	timed  bool
	// payingWorth is that of the corner in hand, so far. onlyGains says that its cheaper shapes have all been tried.
	payingWorth float64
	onlyGains   bool

	old, fresh    version
	before, after orb.LineString
}

func (s *Smoother) newFitter(plot orb.Bound) *fitter {
	return &fitter{Smoother: s, plot: plot, tally: s.tally.View()}
}

func (f *fitter) take(c *course) {
	f.course, f.timed, f.drive = c, f.isTimed(c), f.Floor.Drive(c.drive.Limits)
}

// version is a stretch as it is or might be.
type version struct {
	stretch
	line  orb.LineString
	price float64
}

// focus takes up a stretch for which replacements are to be tried.
func (f *fitter) focus(st stretch) {
	f.old.stretch, f.old.line = st, f.old.line[:0]
}

// replace tries new corners for the stretch in focus, in place of all but its first and last. If they are clear and pay,
// it enters them in the tally and gives the whole new stretch, which the caller must copy into the path.
func (f *fitter) replace(inner ...corner) []corner {
	old, fresh := &f.old, &f.fresh
	if old.corners[0].pinned || old.corners[len(old.corners)-1].pinned {
		return nil
	}
	fresh.lead, fresh.trail = old.lead, old.trail
	fresh.corners = append(append(append(fresh.corners[:0], old.corners[0]), inner...), old.corners[len(old.corners)-1])
	for i := 1; i < len(fresh.corners); i++ {
		// A very short segment would be a heading that no robot can follow.
		a, b := fresh.corners[i-1].at, fresh.corners[i].at
		if planar.Distance(a, b) < f.Pitch/10 && (i >= len(old.corners) || a != old.corners[i-1].at || b != old.corners[i].at) {
			return nil
		}
	}
	if slices.ContainsFunc(inner, func(c corner) bool { return !f.plot.Contains(c.at) }) || f.bendsLane(old.corners, fresh.corners) {
		return nil
	}
	if len(old.line) == 0 {
		old.line = old.draw(old.line)
		f.rate(old)
	}
	f.fitArcs(&fresh.stretch)
	if fresh.line = fresh.draw(fresh.line[:0]); f.isPlainlyBlocked(fresh.line) {
		return nil
	}
	f.rate(fresh)
	const leastSaving = 0.01
	extra := (fresh.price-old.price)/f.Pitch + leastSaving
	least := int(math.Ceil(max(extra/f.course.worth, -f.greatestLoss) * f.Pitch * f.Pitch))
	if f.onlyGains && least <= 0 {
		return nil
	}
	before, after := differing(old.line, fresh.line)
	if len(before) < 2 || len(after) < 2 || !f.pays(before, after, least) {
		return nil
	}
	f.tally.Add(after)
	f.tally.Remove(before)
	f.onlyGains = false
	for i := range fresh.corners {
		fresh.corners[i].trials = trials{}
	}
	return fresh.corners
}

// isPlainlyBlocked says that a line has a new point with no standable pixel beside it, which is quick to see.
func (f *fitter) isPlainlyBlocked(line orb.LineString) bool {
	for _, p := range line {
		low, standable := raster.Pixel{X: int(math.Floor(p[0])), Y: int(math.Floor(p[1]))}, f.Floor.Standable
		if !standable.Has(low) && !standable.Has(low.Add(raster.Pixel{X: 1})) && !standable.Has(low.Add(raster.Pixel{Y: 1})) &&
			!standable.Has(low.Add(raster.Pixel{X: 1, Y: 1})) && !slices.Contains(f.old.line, p) {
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
func (f *fitter) pays(old, fresh orb.LineString, least int) bool {
	f.before, f.after = append(f.before[:0], old...), append(f.after[:0], fresh...)
	before, after := f.trimShared(f.before, f.after)
	before.Reverse()
	after.Reverse()
	before, after = f.trimShared(before, after)
	// A change that gains floor too dearly is noted, in case floor comes to be worth that much.
	notable := least
	if f.payingWorth > f.course.worth && least > 0 {
		notable = max(1, int(float64(least)*f.course.worth/f.payingWorth))
	}
	gain := f.tally.Gain(before, after, notable)
	if gain < notable {
		return false
	}
	for i := 1; i < len(fresh); i++ {
		if !f.Floor.Clear(fresh[i-1], fresh[i]) {
			return false
		}
	}
	if gain < least {
		f.payingWorth = min(f.payingWorth, f.course.worth*float64(least)/float64(gain))
	}
	return gain >= least
}

// trimShared moves the common start of two lines past the length for which they run together, since nothing changes there.
func (f *fitter) trimShared(a, b orb.LineString) (orb.LineString, orb.LineString) {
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
func (f *fitter) bendsLane(old, fresh []corner) bool {
	for i := 1; i < len(old) && f.Axis != nil; i++ {
		a, b := old[i-1].at, old[i].at
		if planar.Distance(a, b) > shortSegment*f.Pitch && f.onAxis(a, b) && !runsAlong(fresh, a, b) && f.tally.AloneOn(a, b) {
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
func (f *fitter) rate(v *version) {
	last := len(v.corners) - 1
	if v.price = f.cornerPrice * f.Pitch * float64(last); f.timed {
		drive := &f.drive
		drive.Enter, drive.Leave = passing(v.lead, v.corners[0]), passing(v.trail, v.corners[last])
		v.price += drive.Along(v.line) * drive.Speed / drive.Scale
	} else {
		v.price += f.Floor.Cost(v.line)
	}
	for i := 0; i < last && f.Axis != nil; i++ {
		if a, b := v.corners[i].at, v.corners[i+1].at; !f.onAxis(a, b) {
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

func (f *fitter) onAxis(a, b orb.Point) bool {
	dx, dy := b[0]-a[0], b[1]-a[1]
	axis := f.Axis(orb.Point{a[0] + dx/2, a[1] + dy/2})
	return min(math.Abs(dx*axis[0]+dy*axis[1]), math.Abs(dx*axis[1]-dy*axis[0])) < straight
}
