package planner

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner/internal/trips"
)

const (
	// tripAttempts is how many numbers of trips are tried, and mostTrips the most that are planned as such.
	tripAttempts, mostTrips = 3, 400
	// Trips are first expected to add growth to the driving, and to be even enough to use firstFill of a charge on average.
	growth, firstFill = 1.02, 0.98
	// roomyFill leaves room for the trips that the solver makes longer than the rest.
	roomyFill = 0.88
)

// outcome is how a pass's paths fare once they are cut to fit the batteries.
type outcome struct {
	// score is the finishing time and the mean driving time together, and lost the pixels that prove too far.
	score float64
	lost  int
	// recharges says that some robot has to.
	recharges bool
}

func (o outcome) beats(other outcome, scrap int) bool {
	if o.lost > other.lost+scrap || other.lost > o.lost+scrap {
		return o.lost < other.lost
	}
	return o.score < other.score
}

// shapeTrips plans the lanes again, if the batteries do not last, with a robot of the solver's for each trip.
// The ways out and home then sweep new floor, where those of a path that is cut sweep none.
func (p *pass) shapeTrips(ctx context.Context) error {
	best := p.tryOut(p.paths)
	if !best.recharges && best.lost == 0 {
		return nil
	}
	work, fill, count := growth*p.workOf(p.paths), firstFill, 0
	for attempt := 0; attempt < tripAttempts && ctx.Err() == nil; attempt++ {
		allotted := trips.Allot(p.workers(), work, fill, mostTrips)
		// Only more trips can mend those that were too long.
		// An extra recharge is too much to pay for whole rooms, so the second attempt first gives those up.
		for (attempt != 1 || p.roomOf == nil) && allotted != nil && len(slices.Concat(allotted...)) <= count && fill > 0.1 {
			fill *= 0.97
			allotted = trips.Allot(p.workers(), work, fill, mostTrips)
		}
		if allotted == nil {
			break
		}
		count = len(slices.Concat(allotted...))
		for _, own := range allotted {
			trips.Level(own, roomyFill)
		}
		q, robots, most := p.asTrips(allotted)
		q.timeShare, q.roomless = q.timeShare+float64(attempt+1)*p.timeSpan, attempt > 0
		if err := q.solve(ctx); err != nil {
			return err
		}
		lanes, overrun := make([]orb.LineString, len(p.fleet)), false
		for trip, path := range q.draft(ctx, q.solution) {
			robot := robots[trip]
			lanes[robot], overrun = joined(lanes[robot], path), overrun || p.seconds(robot, path) > most[trip]
		}
		paths := p.withEdges(lanes)
		if tried := p.tryOut(paths); tried.beats(best, int(p.pitch()*p.pitch())) {
			best, p.paths, p.solution.Owner = tried, paths, slices.Clone(q.solution.Owner)
			for vertex, trip := range p.solution.Owner {
				if trip >= 0 {
					p.solution.Owner[vertex] = int32(robots[trip])
				}
			}
		}
		if work = max(work, p.workOf(paths)); !overrun {
			break
		}
	}
	return nil
}

// workOf is the seconds of some paths, each times its robot's speed.
func (p *pass) workOf(paths []orb.LineString) (work float64) {
	for robot, path := range paths {
		work += p.seconds(robot, path) * p.searchSpeed(&p.fleet[robot])
	}
	return work
}

// charged gives the robots as they begin the pass. They are taken to begin all but the first with a full charge.
func (p *pass) charged() []trips.Robot {
	robots := slices.Clone(p.batteries.robots)
	for i := range robots {
		if p.repeated {
			robots[i].First = robots[i].Full
		}
	}
	return robots
}

func (p *pass) workers() (workers []trips.Worker) {
	for robot, r := range p.charged() {
		m, edge := &p.fleet[robot], p.edgeSeconds(robot)
		away := !p.repeated && p.job.fleet[robot].start.Way[0] != p.dockOf(robot).Way[0]
		workers = append(workers, trips.Worker{Battery: r.Battery, Speed: p.searchSpeed(m), Ready: m.Busy/m.Speed - edge, Away: away})
	}
	return workers
}

func (p *pass) edgeSeconds(robot int) float64 {
	if p.edges == nil {
		return 0
	}
	return p.seconds(robot, p.edges[robot])
}

func (j *job) dockOf(robot int) *floor.Approach {
	if m := &j.fleet[robot]; m.end == nil {
		return &m.start
	}
	return j.fleet[robot].end
}

// asTrips is the pass with a robot for each trip of the lanes. It also gives each trip's real robot, and the most seconds that it may take.
func (p *pass) asTrips(allotted [][]trips.Trip) (q *pass, robots []int, most []float64) {
	q = &pass{job: p.job, graph: p.graph, pending: p.pending, edges: p.edges, timeShare: p.timeShare, timeSpan: p.timeSpan, ofTrips: true}
	longest := 0.0
	for _, trip := range slices.Concat(allotted...) {
		longest = max(longest, trip.Seconds)
	}
	for robot, own := range allotted {
		own = withoutSeconds(own, p.edgeSeconds(robot), p.request.Edges == EdgesLast)
		for i, trip := range own {
			// The solver evens out its robots' times, so one with a short trip is kept busy for the rest.
			m := p.fleet[robot]
			if m.Busy = (longest - trip.Seconds) * m.Speed; i > 0 {
				m.start = *p.dockOf(robot)
			}
			if i < len(own)-1 {
				m.end = p.dockOf(robot)
			}
			q.fleet, robots, most = append(q.fleet, m), append(robots, robot), append(most, trip.Most)
		}
	}
	return q, robots, most
}

// withoutSeconds is what is left of some trips, at least one, when other work takes up their first seconds, or their last.
func withoutSeconds(own []trips.Trip, seconds float64, last bool) []trips.Trip {
	if own = slices.Clone(own); last {
		slices.Reverse(own)
	}
	for ; len(own) > 1 && seconds > 0 && seconds >= own[0].Seconds; own = own[1:] {
		seconds -= own[0].Seconds
	}
	if own[0] = (trips.Trip{Seconds: max(own[0].Seconds-seconds, 0), Most: own[0].Most - seconds}); last {
		slices.Reverse(own)
	}
	return own
}

func (p *pass) tryOut(paths []orb.LineString) (o outcome) {
	courses := make([]trips.Course, len(paths))
	for robot, path := range paths {
		courses[robot].Path = path
	}
	courses, lost := p.cut(p.charged(), courses, p.whole)
	finish := 0.0
	for robot, c := range courses {
		m, seconds := &p.fleet[robot], p.seconds(robot, c.Path)
		finish = math.Max(finish, m.Busy/m.Speed-p.edgeSeconds(robot)+seconds+float64(len(c.Recharges))*m.ChargeTime)
		o.score, o.recharges = o.score+seconds/float64(len(courses)), o.recharges || len(c.Recharges) > 0
	}
	o.score, o.lost = o.score+finish, lost.Intersection(p.whole).Count()
	return o
}
