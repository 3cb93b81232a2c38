package schedule

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// scheduler is one attempt. It plans the robots one at a time, each round those planned before: first through their
// duties, and then, in the order that their docks allow, to a halt. One that finds no way pushes others aside, and they
// are planned again.
type scheduler struct {
	*Problem
	routes []*route
	table  *table
	search *search
	// queue holds the robots that have duties left. homing is the order in which they park, once that is known.
	queue, homing []int
	// pushes counts how often each robot has pushed others aside, which ends the attempt beyond patience.
	pushes   []int
	patience int
	lastPush *Conflict
	// seniors marks, for each robot, those that it was pushed aside for, directly or through others. It may be nil.
	seniors [][]bool
	// ideal is the finishing time if nobody were in the way.
	ideal float64
}

const (
	// leastPatience grows by one for every eight robots, and for every round of attempts that has failed.
	leastPatience = 3
	// Attempts after the first add up to this share to each robot's time before they put the slowest first,
	// and start this share of the loops the other way round.
	shuffleShare, reversedShare = 0.1, 0.3
	// longestHold is how many times a robot's hold at its start may double.
	longestHold = 6
)

func newScheduler(ctx context.Context, routes []*route, search *search, a attempt) *scheduler {
	p, robots := search.Problem, len(routes)
	clearance := p.Clearance
	if a.spare {
		clearance *= 1 + spareRoom
	}
	s := &scheduler{
		Problem: p, routes: slices.Clone(routes), table: newTable(p, clearance), search: search, ideal: p.idealFinish(routes),
		pushes: make([]int, robots), seniors: make([][]bool, robots), patience: leastPatience + robots/8 + a.failures,
	}
	search.begin(ctx, s.table, a)
	random, times := rand.New(rand.NewPCG(uint64(a.number), 0)), make([]float64, robots)
	for robot, r := range routes {
		s.queue, times[robot] = append(s.queue, robot), p.Robots[robot].Ready+r.duration()
		if a.number == 0 {
			continue
		}
		times[robot] *= 1 + shuffleShare*float64(1+a.failures*a.failures)*random.Float64()
		if r.back != nil && random.Float64() < reversedShare {
			s.routes[robot] = r.back
		}
		if a.number%2 == 0 {
			s.table.grace[robot] *= float64(1 + a.failures/2)
		}
	}
	slices.SortStableFunc(s.queue, func(a, b int) int { return cmp.Compare(times[b], times[a]) })
	if a.orderly {
		s.leaveInOrder()
	}
	return s
}

func (s *scheduler) run() ([]Track, error) {
	if err := s.planAll(); err != nil {
		return nil, err
	}
	tracks := s.hasten()
	if err := s.verify(tracks); err != nil {
		return nil, err
	}
	return tracks, nil
}

func (s *scheduler) planAll() error {
	for robot, parks := s.next(); robot >= 0; robot, parks = s.next() {
		trip := s.bestTrip(robot, parks)
		if trip == nil {
			return s.obstruction(robot)
		}
		// When pushing goes to and fro, a head start may let the other reach a place to give way.
		if trip.rudeness != polite && s.pushesSenior(robot, trip) {
			hold := math.Ldexp(2*s.table.widest/s.Robots[robot].Speed, min(s.pushes[robot]/2, longestHold))
			trip = cmp.Or(s.drive(robot, trip.route, hold, parks), trip)
		}
		pushed := s.commit(robot, trip)
		if len(pushed) > 0 {
			s.lastPush = &Conflict{[2]int{robot, pushed[0].other}, pushed[0].place}
			if s.pushes[robot]++; s.pushes[robot] > s.patience {
				return s.lastPush
			}
		}
		// A robot that had no way out of its start, or met another there, needs longer to get clear.
		if slices.ContainsFunc(pushed, func(m meeting) bool { return s.table.isEarly(robot, m.first) || s.table.isEarly(m.other, m.first) }) {
			s.table.extendGrace(robot)
		}
	}
	return nil
}

// next gives the first robot that has duties left, or else the next to park, or else -1.
func (s *scheduler) next() (robot int, parks bool) {
	if s.queue = slices.DeleteFunc(s.queue, s.table.hasDoneDuties); len(s.queue) > 0 {
		return s.queue[0], false
	}
	if s.homing == nil {
		s.homing = s.homingOrder()
	}
	for _, robot := range s.homing {
		if !s.table.isPlanned(robot) || !s.table.trips[robot].parks {
			return robot, true
		}
	}
	return -1, false
}

// commit books a trip, and takes the robots that it runs into off the table.
// They go to the head of the queue, last met first.
func (s *scheduler) commit(robot int, trip *trip) []meeting {
	var pushed []meeting
	for _, m := range s.table.meetings(robot, trip.legs()) {
		if s.table.hasDoneDuties(m.other) {
			pushed = append(pushed, m)
		}
		s.outrank(robot, m.other)
		s.table.cancel(m.other, m.first)
	}
	slices.SortStableFunc(pushed, func(a, b meeting) int { return cmp.Compare(b.last, a.last) })
	s.table.book(robot, trip)
	s.queue = append(othersOf(pushed), s.queue...)
	return pushed
}

func (s *scheduler) pushesSenior(robot int, trip *trip) bool {
	seniors := s.seniors[robot]
	return seniors != nil && slices.ContainsFunc(s.table.meetings(robot, trip.legs()), func(m meeting) bool { return seniors[m.other] })
}

// outrank records that one robot has pushed another, which may reverse their old ranks.
func (s *scheduler) outrank(senior, junior int) {
	if s.seniors[junior] == nil {
		s.seniors[junior] = make([]bool, len(s.Robots))
	}
	for robot, isSenior := range s.seniors[senior] {
		s.seniors[junior][robot] = s.seniors[junior][robot] || isSenior
	}
	s.seniors[junior][senior], s.seniors[junior][junior] = true, false
	if s.seniors[senior] != nil {
		s.seniors[senior][junior] = false
	}
}

func othersOf(meetings []meeting) (robots []int) {
	for _, m := range meetings {
		robots = append(robots, m.other)
	}
	return robots
}

// obstruction is the error for a robot that fails even by pushing. Unless the work has run out, only the others'
// graces can do that, so it names the robot that starts nearest.
func (s *scheduler) obstruction(robot int) *Conflict {
	if s.search.isSpent() && s.lastPush != nil {
		return s.lastPush
	}
	start, nearest, least := s.Robots[robot].Path[0], robot, math.Inf(1)
	for other, r := range s.Robots {
		if distance := planar.Distance(start, r.Path[0]); other != robot && distance < least {
			nearest, least = other, distance
		}
	}
	return &Conflict{[2]int{robot, nearest}, start}
}

// latestFinish is how long the job takes as things stand, at least, whatever one robot does.
func (s *scheduler) latestFinish(robot int) float64 {
	latest := s.ideal
	for other, trip := range s.table.trips {
		if other != robot && s.table.isPlanned(other) {
			latest = max(latest, trip.finish())
		}
	}
	return latest
}

// bestTrip drives a robot's route, and also its reverse if that may get in fewer ways or finish the job sooner.
func (s *scheduler) bestTrip(robot int, parks bool) *trip {
	way, latest := s.routes[robot], s.latestFinish(robot)
	if old := s.table.trips[robot]; old != nil {
		way = old.route
	}
	best := s.drive(robot, way, 0, parks)
	harmless := best != nil && (best.rudeness == polite || best.rudeness == pastParked && s.pushes[robot] == 0)
	if harmless && best.finish() <= latest*(1+tolerableDelay) || way.back == nil {
		return best
	}
	other := s.drive(robot, way.back, 0, parks)
	// Where both push, turning round keeps a robot from repeating a push that did not last.
	if best == nil || other != nil && (other.rudeness < best.rudeness ||
		other.rudeness == best.rudeness && (other.finish() < best.finish() || best.rudeness != polite && s.pushes[robot]%3 == 2)) {
		return other
	}
	return best
}

// hasten gives the last robot to finish the right of way for as long as that ends the job sooner.
// It returns the best tracks seen.
func (s *scheduler) hasten() []Track {
	const rounds, mostPushed = 6, 4
	best, _ := s.table.tracks()
	// It may take half as much work again.
	s.search.limit = min(s.search.limit, s.search.work*3/2+1000)
	for range rounds {
		_, last := s.table.tracks()
		finish := s.table.trips[last].finish()
		if finish <= s.ideal*(1+tolerableDelay) {
			break
		}
		var trip *trip
		fewest := mostPushed + 1
		for _, way := range []*route{s.routes[last], s.routes[last].back} {
			if way == nil {
				continue
			}
			free := s.unhindered(last, way)
			if count := len(s.table.meetings(last, free.legs())); count < fewest {
				trip, fewest = free, count
			}
		}
		if trip == nil {
			break
		}
		s.commit(last, trip)
		if s.patience, s.homing = 1, nil; s.planAll() != nil {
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
