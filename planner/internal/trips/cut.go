// Package trips fits driving to batteries. Cut breaks any paths into trips from and to the docks, and Allot shares
// out work so that paths can be planned as trips in the first place. Lengths are in pixels, and times in seconds.
package trips

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const (
	// leastNews is the share of a step's strip that must be unswept for a robot to come back for it.
	leastNews = 0.05
	// A cut may come this share of a trip's work early, at one of so many places, if the dock is nearer from there.
	earlyShare, earlyPlaces = 0.15, 8
	// cutPlaces is how many are tried where any will do.
	cutPlaces = 64
)

// Battery is the seconds of driving that a robot may use, which leaves out its reserve.
type Battery struct {
	// First is what it has at its start, and Full after a recharge. Both are infinite for a robot that never tires,
	// and Full is zero for one that cannot recharge.
	First, Full float64
	ChargeTime  float64
}

// Robot is a battery on wheels.
type Robot struct {
	Battery
	Drive motion.Drive
	// Home gives a clear way from a place to the dock, or nil.
	Home func(orb.Point) orb.LineString
}

// RoundTrip is the share of the best charge that the ways to a place and back take. It is infinite if there is no way.
func (r *Robot) RoundTrip(to orb.Point) float64 {
	way := r.Home(to)
	if way == nil {
		return math.Inf(1)
	}
	return r.Drive.Along(polyline.Extend(polyline.Reversed(way), way...)) / max(r.First, r.Full, 1e-9)
}

// Floor is what the paths are for.
type Floor struct {
	// Wanted holds the floor to sweep in each pass, and Reach is the tool's radius.
	Wanted []*raster.Mask
	Reach  float64
	// Spacing is the greatest distance between places to cut at, and MayStop says whether a place will do.
	Spacing float64
	MayStop func(orb.Point) bool
}

// Course is all that one robot drives.
type Course struct {
	Path orb.LineString
	// Repeats and Recharges are the indices in Path at which further passes begin, and at which the robot recharges.
	Repeats, Recharges []int
}

// Trips splits the path at the recharges.
func (c Course) Trips() []orb.LineString { return split(c.Path, c.Recharges) }

func split(path orb.LineString, at []int) (parts []orb.LineString) {
	from := 0
	for _, to := range at {
		parts, from = append(parts, path[from:to+1]), to
	}
	return append(parts, path[from:])
}

// Cut makes courses fit the batteries. Each of their passes must end at the dock. A robot recharges where its path comes to
// the dock anyway, if that is enough, and otherwise leaves the path where the way home just fits, and later takes it up again.
// What is too far for one robot goes to another. Cut also returns the stretches that are too far for all.
func Cut(floor Floor, robots []Robot, courses []Course) (cut []Course, tooFar []orb.LineString) {
	cutters, passes := make([]*cutter, len(robots)), make([][]orb.LineString, len(robots))
	for i, c := range courses {
		cutters[i] = &cutter{Robot: &robots[i], Floor: floor, Course: Course{Path: orb.LineString{c.Path[0]}}, budget: robots[i].First}
		passes[i] = split(c.Path, c.Repeats)
	}
	for pass, wanted := range floor.Wanted {
		unswept := wanted.Clone()
		var left []orb.LineString
		for i, c := range cutters {
			if c.unswept = unswept; pass > 0 {
				c.Repeats = append(c.Repeats, len(c.Path)-1)
			}
			left = append(left, c.follow(passes[i][pass])...)
		}
		for _, stretch := range left {
			tooFar = append(tooFar, handOver(stretch, cutters)...)
		}
	}
	for _, c := range cutters {
		// A recharge for work that then proved too far is for nothing.
		c.Recharges = slices.DeleteFunc(c.Recharges, func(at int) bool { return at == len(c.Path)-1 })
		cut = append(cut, c.Course)
	}
	return cut, tooFar
}

// handOver offers a stretch to the robots, first to the one that reaches it most easily, and gives what none can drive.
func handOver(stretch orb.LineString, cutters []*cutter) []orb.LineString {
	shares := map[*cutter]float64{}
	for _, c := range cutters {
		shares[c] = min(c.RoundTrip(stretch[0]), c.RoundTrip(stretch[len(stretch)/2]), c.RoundTrip(stretch[len(stretch)-1]))
	}
	left := []orb.LineString{stretch}
	for _, c := range slices.SortedStableFunc(slices.Values(cutters), func(a, b *cutter) int { return cmp.Compare(shares[a], shares[b]) }) {
		if shares[c] > 1 {
			break
		}
		if here := c.Path[len(c.Path)-1]; len(c.Home(here)) != 1 {
			continue
		}
		offered := left
		left = nil
		for _, part := range offered {
			left = append(left, c.fetch(c.stationsOf(part), 0)...)
		}
	}
	return left
}

// cutter builds one robot's course.
type cutter struct {
	*Robot
	Floor
	Course
	unswept *raster.Mask
	// The trip in hand began at the index began, with budget seconds.
	began  int
	budget float64
}

// fits says whether the trip in hand can go on along a way.
func (c *cutter) fits(way orb.LineString) bool {
	return way != nil && c.Drive.Along(slices.Concat(c.Path[c.began:], way[1:])) <= c.budget
}

func (c *cutter) drive(way orb.LineString) {
	for i := 1; i < len(way); i++ {
		for span := range raster.NewStroke(way[i-1], way[i], c.Reach).Spans(c.unswept.Height) {
			c.unswept.RemoveSpan(span)
		}
	}
	c.Path = append(c.Path, way[1:]...)
}

// recharge says whether it has left the robot, which is at its dock, with more than it had.
func (c *cutter) recharge() bool {
	if c.Full == 0 || math.IsInf(c.Full, 1) || c.began == len(c.Path)-1 && c.budget >= c.Full {
		return false
	}
	c.began, c.budget = len(c.Path)-1, c.Full
	c.Recharges = append(c.Recharges, c.began)
	return true
}

// follow drives a path that begins where the robot is, and gives the stretches that it cannot.
func (c *cutter) follow(path orb.LineString) (left []orb.LineString) {
	dock, from := path[len(path)-1], 0
	for to := 1; to < len(path); to++ {
		if path[to] != dock {
			continue
		}
		loop := path[from : to+1]
		from = to
		if c.fits(loop) || loop[0] == dock && c.Drive.Along(loop) <= c.Full && c.recharge() {
			c.drive(loop)
			continue
		}
		s, reached := c.stationsOf(loop), 0
		if loop[0] != dock {
			// Whatever the charge, a robot that is out must try to get home.
			reached = c.advance(s, 0, loop[:1])
			if way := c.outing(s, 0, reached, loop[:1]); way != nil {
				c.drive(way)
			} else {
				c.drive(loop)
				continue
			}
		}
		left = append(left, c.fetch(s, reached)...)
	}
	return left
}

// stations are the places on a route at which it may be left or joined. Its ends are among them.
type stations struct {
	*polyline.Route
	places []polyline.Place
}

func (c *cutter) stationsOf(path orb.LineString) stations {
	s := stations{Route: polyline.NewRoute(path)}
	for place := range s.Walk(0, s.Length(), c.Spacing) {
		if place.At == 0 || place.At == s.Length() || c.MayStop(place.Point) {
			s.places = append(s.places, place)
		}
	}
	return s
}

func (s stations) last() int { return len(s.places) - 1 }

func (s stations) between(from, to int) orb.LineString {
	return s.Slice(s.places[from].At, s.places[to].At)
}

// fetch drives, from the dock and back, the rest of a route from a station on. It gives the stretches that are too far.
func (c *cutter) fetch(s stations, from int) (left []orb.LineString) {
	leftFrom := -1
	for from < s.last() {
		if !c.isNews(s.between(from, from+1)) {
			from, leftFrom = from+1, -1
			continue
		}
		if place := s.places[from].Point; c.RoundTrip(place) <= 1 {
			out := polyline.Reversed(c.Home(place))
			to := c.advance(s, from, out)
			// What is left of a charge is worth setting out with if it ends the work, or is the better part and a full one would not.
			if to < s.last() && (to == from || c.budget-c.Drive.Along(c.Path[c.began:]) < c.Full/2 || c.restFits(s, from)) && c.recharge() {
				to = c.advance(s, from, out)
			}
			if to > from {
				c.drive(c.outing(s, from, to, out))
				from, leftFrom = to, -1
				continue
			}
		}
		if leftFrom < 0 {
			leftFrom, left = from, append(left, nil)
		}
		from++
		left[len(left)-1] = s.between(leftFrom, from)
	}
	return left
}

// isNews says that a short way is worth coming back for.
func (c *cutter) isNews(way orb.LineString) bool {
	unswept := 0
	for i := 1; i < len(way); i++ {
		for span := range raster.NewStroke(way[i-1], way[i], c.Reach).Spans(c.unswept.Height) {
			unswept += c.unswept.CountSpan(span)
		}
	}
	return float64(unswept) > leastNews*2*c.Reach*planar.Length(way)
}

// outing is a way out, the route between two stations, and the way home. It is nil if there is no such way.
func (c *cutter) outing(s stations, from, to int, out orb.LineString) orb.LineString {
	home := c.Home(s.places[to].Point)
	if home == nil {
		return nil
	}
	way := polyline.Extend(polyline.Extend(slices.Clone(out), s.between(from, to)...), home...)
	way[len(way)-1] = home[len(home)-1]
	return way
}

// advance is the station at which to turn home, after joining the route at another by a way out.
func (c *cutter) advance(s stations, from int, out orb.LineString) int {
	fits := func(to int) bool { return c.fits(c.outing(s, from, to, out)) }
	if fits(s.last()) {
		return s.last()
	}
	// Driving on never brings the time of getting home forward, so the stations that fit come first.
	furthest := from + sort.Search(s.last()-from, func(i int) bool { return !fits(from + i + 1) })
	if to, found := c.cheapestCut(s, from, furthest, fits); found {
		return to
	}
	best, bestGain := from, math.Inf(-1)
	for i := range earlyPlaces {
		to := furthest - int(earlyShare*float64((furthest-from)*i)/(earlyPlaces-1))
		if to == from || !fits(to) {
			continue
		}
		if gain := s.places[to].At - 2*planar.Length(c.Home(s.places[to].Point)); gain > bestGain {
			best, bestGain = to, gain
		}
	}
	return best
}

// restFits says that one full charge does for a route from a station on.
func (c *cutter) restFits(s stations, from int) bool {
	home := c.Home(s.places[from].Point)
	if home == nil {
		return false
	}
	way := c.outing(s, from, s.last(), polyline.Reversed(home))
	return way != nil && c.Drive.Along(way) <= c.Full
}

// cheapestCut is, for a route that needs only one cut, the station up to the furthest from which the way home is shortest.
func (c *cutter) cheapestCut(s stations, from, furthest int, fits func(to int) bool) (best int, found bool) {
	if furthest == from || !c.restFits(s, furthest) {
		return 0, false
	}
	earliest := from + 1 + sort.Search(furthest-from-1, func(i int) bool { return c.restFits(s, from+1+i) })
	shortest := math.Inf(1)
	for to := furthest; to >= earliest; to -= 1 + (furthest-earliest)/cutPlaces {
		if home := c.Home(s.places[to].Point); home != nil && planar.Length(home) < shortest && fits(to) && c.restFits(s, to) {
			best, shortest, found = to, planar.Length(home), true
		}
	}
	return best, found
}
