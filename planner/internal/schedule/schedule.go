// Package schedule times a fleet's paths, with waits and short detours, so that no two bodies ever overlap.
// Lengths are in pixels of the floor, and times in seconds. docs/scheduling.md describes the method.
package schedule

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/motion"
	"github.com/fleetcover/fleetcover/internal/raster"
	"github.com/fleetcover/fleetcover/planner/internal/floor"
)

// Problem is a set of paths to be timed.
type Problem struct {
	Floor  *floor.Floor
	Robots []Robot
	// Clearance is the least distance between two robots' centres.
	// Two that start or end nearer are kept as far apart as they are there.
	Clearance float64
	// Pending is the floor to sweep. What the paths bring within Reach of them, the tracks do too.
	Pending *raster.Mask
	Reach   float64
	// CellMoves keeps moves to the rows and columns of pixel centres, and sweeps the pixels visited.
	CellMoves bool
}

// Robot is a path and how it may be driven. A path that ends at its start may be driven backwards.
type Robot struct {
	Path  orb.LineString
	Speed float64
	// Ready is the earliest time at which it may leave.
	Ready float64
	// Open lets it stop anywhere.
	Open bool
}

// Track is a path with a time for each point. A wait repeats a point.
type Track struct {
	Path  orb.LineString
	Times []float64
}

func (t Track) finish() float64 { return t.Times[len(t.Times)-1] }

// Conflict is the error for two robots that could not be kept apart.
type Conflict struct {
	Robots [2]int
	Place  orb.Point
}

func (c *Conflict) Error() string {
	return fmt.Sprintf("robots %d and %d cannot get past each other at %v", c.Robots[0], c.Robots[1], c.Place)
}

// spareRoom is added to the clearance, as a share of it, wherever the floor allows. Real robots know where they
// are only roughly, and would stall on a schedule that needs one to stand exactly at the edge of another's way.
const spareRoom = 0.1

// Solve gives each robot a track, or fails with a *Conflict. Once ctx has ended it still gives a schedule that
// comes easily, and otherwise ctx's error.
func Solve(ctx context.Context, p *Problem) ([]Track, error) {
	routes := makeRoutes(p)
	if !p.CellMoves {
		if tracks, err := newScheduler(p, routes, p.Clearance*(1+spareRoom), briefPatience).run(ctx); err == nil {
			return tracks, nil
		}
	}
	return newScheduler(p, routes, p.Clearance, fullPatience).run(ctx)
}

// A scheduler gives up when one robot has had to push others aside this many times, and once more for every
// eight robots. The brief limit is for when there is something else to try.
const (
	briefPatience = 3
	fullPatience  = 12
)

// scheduler plans the robots one at a time, each round those planned before. One that finds no way pushes others
// aside, and they are planned again.
type scheduler struct {
	*Problem
	routes []*route
	table  *table
	search *search
	// pushes counts how often each robot has pushed others aside.
	pushes   []int
	patience int
	// ideal is the finishing time if nobody were in the way.
	ideal float64
}

func newScheduler(p *Problem, routes []*route, clearance float64, patience int) *scheduler {
	s := &scheduler{
		Problem: p, routes: routes, table: newTable(p, clearance),
		pushes: make([]int, len(routes)), patience: patience + len(routes)/8,
	}
	s.search = newSearch(p, s.table)
	for robot := range routes {
		s.ideal = max(s.ideal, s.idealFinish(robot))
	}
	return s
}

func (s *scheduler) idealFinish(robot int) float64 {
	return s.Robots[robot].Ready + s.routes[robot].duration()
}

func (s *scheduler) run(ctx context.Context) ([]Track, error) {
	queue := make([]int, len(s.Robots))
	for robot := range queue {
		queue[robot] = robot
	}
	slices.SortStableFunc(queue, func(a, b int) int { return cmp.Compare(s.idealFinish(b), s.idealFinish(a)) })
	if err := s.planAll(ctx, queue); err != nil {
		return nil, err
	}
	tracks := s.hasten(ctx)
	return tracks, s.verify(tracks)
}

func (s *scheduler) planAll(ctx context.Context, queue []int) error {
	for len(queue) > 0 {
		robot := queue[0]
		trip := s.bestTrip(robot)
		if trip == nil {
			return s.obstruction(robot)
		}
		pushed := s.commit(robot, trip)
		if len(pushed) > 0 {
			if s.pushes[robot]++; s.pushes[robot] > s.patience {
				return &Conflict{[2]int{robot, pushed[0].other}, pushed[0].place}
			}
			if s.pushes[robot] > 1 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
		// A robot that had no way out of its start, or met another there, needs longer to get clear.
		for _, m := range pushed {
			if s.table.isEarly(robot, m.first) || s.table.isEarly(m.other, m.first) {
				s.table.extendGrace(robot)
				break
			}
		}
		queue = append(othersOf(pushed), queue[1:]...)
	}
	return nil
}

// commit books a trip, and takes the robots that it runs into off the table.
// They are listed last met first, which is the order in which a crowded dock must fill.
func (s *scheduler) commit(robot int, trip *trip) []meeting {
	var pushed []meeting
	for _, m := range s.table.meetings(robot, trip.Track) {
		if s.table.isPlanned(m.other) {
			pushed = append(pushed, m)
		}
		s.table.cancel(m.other, m.first)
	}
	slices.SortStableFunc(pushed, func(a, b meeting) int { return cmp.Compare(b.last, a.last) })
	s.table.book(robot, trip)
	return pushed
}

func othersOf(meetings []meeting) (robots []int) {
	for _, m := range meetings {
		robots = append(robots, m.other)
	}
	return robots
}

// obstruction names whoever is in the way of a robot for which even pushing failed.
func (s *scheduler) obstruction(robot int) *Conflict {
	if met := s.table.meetings(robot, s.unhindered(robot, s.routes[robot]).Track); len(met) > 0 {
		return &Conflict{[2]int{robot, met[0].other}, met[0].place}
	}
	return &Conflict{[2]int{robot, robot}, s.Robots[robot].Path[0]}
}

// tolerableDelay is the share of the ideal finishing time that is not worth any more searching.
const tolerableDelay = 0.01

// bestTrip drives a robot's route, and also its reverse if that may get in fewer ways or finish the job sooner.
func (s *scheduler) bestTrip(robot int) *trip {
	way, latest := s.routes[robot], s.ideal
	if old := s.table.trips[robot]; old != nil {
		way = old.route
	}
	for other, trip := range s.table.trips {
		if s.table.isPlanned(other) {
			latest = max(latest, trip.finish())
		}
	}
	best := s.drive(robot, way)
	harmless := best != nil && (best.rudeness == polite || best.rudeness == pastParked && s.pushes[robot] == 0)
	if harmless && best.finish() <= latest*(1+tolerableDelay) || way.reversed() == nil {
		return best
	}
	other := s.drive(robot, way.reversed())
	// Where both push, turning round keeps a robot from repeating a push that did not last.
	if best == nil || other != nil && (other.rudeness < best.rudeness ||
		other.rudeness == best.rudeness && (other.finish() < best.finish() || best.rudeness != polite && s.pushes[robot]%3 == 2)) {
		return other
	}
	return best
}

// hasten gives the last robot to finish the right of way for as long as that ends the job sooner.
// It returns the best tracks seen.
func (s *scheduler) hasten(ctx context.Context) []Track {
	const rounds, mostPushed = 6, 4
	best, _ := s.table.tracks()
	for range rounds {
		_, last := s.table.tracks()
		finish := s.table.trips[last].finish()
		if finish <= s.ideal*(1+tolerableDelay) || ctx.Err() != nil {
			break
		}
		var trip *trip
		fewest := mostPushed + 1
		for _, way := range []*route{s.routes[last], s.routes[last].reversed()} {
			if way == nil {
				continue
			}
			free := s.unhindered(last, way)
			if count := len(s.table.meetings(last, free.Track)); count < fewest {
				trip, fewest = free, count
			}
		}
		if s.patience = 1; trip == nil || s.planAll(ctx, othersOf(s.commit(last, trip))) != nil {
			break
		}
		tracks, last := s.table.tracks()
		if tracks[last].finish() >= finish {
			break
		}
		best = tracks
	}
	return best
}

// verify checks the finished tracks from scratch, so that no slip in the search can give an unsafe schedule.
func (s *scheduler) verify(tracks []Track) error {
	fleet := make([][]motion.Leg, len(tracks))
	for robot, track := range tracks {
		fleet[robot] = motion.Legs(track.Path, track.Times)
	}
	for a, b := range motion.Neighbours(fleet, s.table.widest) {
		distance, time := motion.Closest(fleet[a.Robot][a.Leg], fleet[b.Robot][b.Leg])
		if distance < s.table.clearance[a.Robot][b.Robot]-verifySlack || math.IsNaN(distance) {
			return &Conflict{[2]int{a.Robot, b.Robot}, fleet[a.Robot][a.Leg].At(time)}
		}
	}
	return nil
}
