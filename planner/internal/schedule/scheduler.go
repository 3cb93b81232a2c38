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

// scheduler plans the robots one at a time, each round those planned before. One that finds no way pushes others
// aside, and they are planned again.
type scheduler struct {
	*Problem
	routes []*route
	table  *table
	search *search
	// pushes counts how often each robot has pushed others aside.
	pushes              []int
	patience, workLimit int
	// seniors marks, for each robot, those that it was pushed aside for, directly or through others. It may be nil.
	seniors [][]bool
	// ideal is the finishing time if nobody were in the way.
	ideal float64
}

func newScheduler(p *Problem, routes []*route, clearance float64, patience, workLimit int) *scheduler {
	s := &scheduler{
		Problem: p, routes: routes, table: newTable(p, clearance),
		pushes: make([]int, len(routes)), seniors: make([][]bool, len(routes)), patience: patience + len(routes)/8, workLimit: workLimit,
	}
	s.search = &search{roadmap: roadmap{Problem: p, table: s.table}}
	for robot := range routes {
		s.ideal = max(s.ideal, s.idealFinish(robot))
	}
	return s
}

func (s *scheduler) idealFinish(robot int) float64 {
	return s.Robots[robot].Ready + s.routes[robot].duration()
}

// run plans the slowest robots first. Later attempts go in a random order, and give all longer to leave their starts.
func (s *scheduler) run(ctx context.Context, attempt int) ([]Track, error) {
	queue := make([]int, len(s.Robots))
	for robot := range queue {
		queue[robot] = robot
	}
	slices.SortStableFunc(queue, func(a, b int) int { return cmp.Compare(s.idealFinish(b), s.idealFinish(a)) })
	if attempt > 0 {
		queue = rand.New(rand.NewPCG(uint64(attempt), 0)).Perm(len(queue))
		for robot := range queue {
			s.table.grace[robot] *= float64(1 + attempt)
		}
	}
	if err := s.planAll(ctx, queue); err != nil {
		return nil, err
	}
	tracks := s.hasten(ctx)
	if err := s.verify(tracks); err != nil {
		return nil, err
	}
	return tracks, nil
}

const (
	// longestHold is how many times a robot's hold at its start may double.
	longestHold = 6
	// easyWork is the states, about a second's worth, that may be expanded although the context has ended.
	easyWork = 500_000
)

func (s *scheduler) planAll(ctx context.Context, queue []int) error {
	for len(queue) > 0 {
		robot := queue[0]
		trip := s.bestTrip(robot)
		if trip == nil {
			return s.obstruction(robot)
		}
		// When pushing goes to and fro, a head start may let the other reach a place to give way.
		if trip.rudeness != polite && s.pushesSenior(robot, trip) {
			hold := math.Ldexp(2*s.table.widest/s.Robots[robot].Speed, min(s.pushes[robot]/2, longestHold))
			trip = cmp.Or(s.drive(robot, trip.route, hold), trip)
		}
		pushed := s.commit(robot, trip)
		if len(pushed) > 0 {
			if s.pushes[robot]++; s.pushes[robot] > s.patience || s.search.work > s.workLimit {
				return &Conflict{[2]int{robot, pushed[0].other}, pushed[0].place}
			}
		}
		if (s.pushes[robot] > 1 || s.search.work > easyWork) && ctx.Err() != nil {
			return ctx.Err()
		}
		// A robot that had no way out of its start, or met another there, needs longer to get clear.
		if slices.ContainsFunc(pushed, func(m meeting) bool { return s.table.isEarly(robot, m.first) || s.table.isEarly(m.other, m.first) }) {
			s.table.extendGrace(robot)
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
		s.outrank(robot, m.other)
		s.table.cancel(m.other, m.first)
	}
	slices.SortStableFunc(pushed, func(a, b meeting) int { return cmp.Compare(b.last, a.last) })
	s.table.book(robot, trip)
	return pushed
}

func (s *scheduler) pushesSenior(robot int, trip *trip) bool {
	seniors := s.seniors[robot]
	return seniors != nil && slices.ContainsFunc(s.table.meetings(robot, trip.Track), func(m meeting) bool { return seniors[m.other] })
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

// obstruction is the error for a robot that fails even by pushing. Only the others' graces can do that,
// so it names the robot that starts nearest.
func (s *scheduler) obstruction(robot int) *Conflict {
	start, nearest, least := s.Robots[robot].Path[0], robot, math.Inf(1)
	for other, r := range s.Robots {
		if distance := planar.Distance(start, r.Path[0]); other != robot && distance < least {
			nearest, least = other, distance
		}
	}
	return &Conflict{[2]int{robot, nearest}, start}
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
	best := s.drive(robot, way, 0)
	harmless := best != nil && (best.rudeness == polite || best.rudeness == pastParked && s.pushes[robot] == 0)
	if harmless && best.finish() <= latest*(1+tolerableDelay) || way.reversed() == nil {
		return best
	}
	other := s.drive(robot, way.reversed(), 0)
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
