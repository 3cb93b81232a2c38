// Package traffic lets a fleet drive a conflict-free schedule however late its robots run.
//
// It keeps the schedule's order and drops its times: wherever two paths come close, the robot that was to pass
// second is held back until the other has really passed. docs/scheduling.md shows why that allows neither
// contact nor deadlock.
package traffic

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

const (
	// rounding is how much nearer than planned, in metres, a schedule may bring two robots after being printed.
	rounding = 5e-3
	// play, in metres, is kept between what the schedule does and what is forbidden, so that some robot can always move.
	play = 1e-4
)

// Control says how far each robot may drive. It never changes, so it is safe across goroutines.
//
// Its methods take progress: each robot's metres along its own path, which must never be overstated.
type Control struct {
	lengths []float64
	// yields lists, for each robot in the order of its path, where it gives way.
	yields [][]yield
}

// yield is a stretch of a path that comes near a stretch which another robot drives first.
type yield struct {
	own, theirs *stretch
	other       int
	clearance   float64
}

// stretch is a leg with the metres along its path at which it begins and ends.
type stretch struct {
	motion.Leg
	begin, end float64
}

// restFrom gives the start of what is left of the stretch, as a point and in metres along the path.
func (s *stretch) restFrom(progress float64) (orb.Point, float64) {
	if progress <= s.begin {
		return s.From, s.begin
	}
	return motion.Between(s.From, s.To, (progress-s.begin)/(s.end-s.begin)), progress
}

// New takes paths with a time for each point, on which bodies of the given radius never overlap.
// Two robots that start or end nearer than that are kept as far apart as they are there.
func New(paths []orb.LineString, times [][]float64, radius float64) (*Control, error) {
	if err := check(paths, times, radius); err != nil {
		return nil, err
	}
	c := &Control{lengths: make([]float64, len(paths)), yields: make([][]yield, len(paths))}
	legs, stretches := make([][]motion.Leg, len(paths)), make([][]stretch, len(paths))
	for robot, path := range paths {
		legs[robot] = motion.Legs(path, times[robot])
		for _, leg := range legs[robot] {
			begin := c.lengths[robot]
			c.lengths[robot] += planar.Distance(leg.From, leg.To)
			stretches[robot] = append(stretches[robot], stretch{leg, begin, c.lengths[robot]})
		}
	}
	closest, err := closestApproaches(paths, legs, radius)
	if err != nil {
		return nil, err
	}
	for first, second := range motion.Neighbours(legs, 2*radius) {
		a, b := &stretches[first.Robot][first.Leg], &stretches[second.Robot][second.Leg]
		clearance := 2*radius - play
		if distance, found := closest[[2]int{first.Robot, second.Robot}]; found {
			clearance = distance - play
		}
		// A stay needs no entry of its own: its point ends one move and begins the next.
		distance, alongA, alongB := motion.Nearest(a.From, a.To, b.From, b.To)
		if distance >= clearance || a.begin == a.end || b.begin == b.end {
			continue
		}
		// One robot is first at all the places where two legs are too near, so any of them tells which.
		if a.Start+alongA*(a.End-a.Start) > b.Start+alongB*(b.End-b.Start) {
			first, second, a, b = second, first, b, a
		}
		c.yields[second.Robot] = append(c.yields[second.Robot], yield{b, a, first.Robot, clearance})
	}
	for _, yields := range c.yields {
		slices.SortStableFunc(yields, func(a, b yield) int { return cmp.Compare(a.own.begin, b.own.begin) })
	}
	return c, nil
}

func check(paths []orb.LineString, times [][]float64, radius float64) error {
	const farthest = 1e9
	if !(radius >= 0 && radius < farthest) {
		return fmt.Errorf("traffic: the radius is %g: give 0 metres or more", radius)
	}
	for robot, path := range paths {
		if len(path) == 0 || len(times) != len(paths) || len(times[robot]) != len(path) {
			return fmt.Errorf("traffic: robot %d lacks a path with a time for each point: plan with a schedule", robot+1)
		}
		before := 0.0
		for i, time := range times[robot] {
			jump := i > 0 && time == before && planar.Distance(path[i-1], path[i]) > rounding
			if !(time >= before && time < math.MaxFloat64 && math.Hypot(path[i][0], path[i][1]) < farthest) || jump {
				return fmt.Errorf("traffic: robot %d is at %v at %g s: points must be finite, and times rise from 0", robot+1, path[i], time)
			}
			before = time
		}
	}
	return nil
}

// closestApproaches gives the least distance of each pair that the schedule brings within two radii.
func closestApproaches(paths []orb.LineString, legs [][]motion.Leg, radius float64) (map[[2]int]float64, error) {
	closest := map[[2]int]float64{}
	for a, b := range motion.Neighbours(legs, 2*radius) {
		distance, time := motion.Closest(legs[a.Robot][a.Leg], legs[b.Robot][b.Leg])
		if distance >= 2*radius {
			continue
		}
		p, q, pair := paths[a.Robot], paths[b.Robot], [2]int{a.Robot, b.Robot}
		if distance < min(2*radius, planar.Distance(p[0], q[0]), planar.Distance(p[len(p)-1], q[len(q)-1]))-rounding {
			return nil, fmt.Errorf("traffic: robots %d and %d pass %.2f m apart at %.1f s: schedule them for a radius of %g m",
				a.Robot+1, b.Robot+1, distance, time, radius)
		}
		if known, found := closest[pair]; !found || distance < known {
			closest[pair] = distance
		}
	}
	return closest, nil
}

// Limit is the metres along its path up to which a robot may drive now: the path's length if nothing is in the way.
// It is never short of the robot's own progress, and never falls while no progress does.
func (c *Control) Limit(robot int, progress []float64) float64 {
	from := progress[robot]
	limit := max(c.lengths[robot], from)
	yields := c.yields[robot]
	for _, y := range yields[sort.Search(len(yields), func(i int) bool { return yields[i].own.end > from }):] {
		if y.own.begin >= limit {
			break
		}
		if progress[y.other] >= y.theirs.end {
			continue
		}
		own, begin := y.own.restFrom(from)
		theirs, _ := y.theirs.restFrom(progress[y.other])
		if share, found := motion.Entry(own, y.own.To, theirs, y.theirs.To, y.clearance); found {
			limit = min(limit, begin+share*(y.own.end-begin))
		}
	}
	return limit
}
