package schedule

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// instant is a time, in seconds, that only rounding errors take.
const instant = 1e-8

// Driving is charged these shares of its time again, so that a robot waits rather than wanders, and keeps to its route.
const (
	routeToll   = 0.3
	latticeToll = 0.5
)

// lean is added to the estimate of the way still to go, so that a search follows one of many equal ways instead of all.
const lean = 0.0013

// A patient search counts this share of the time, and the way still to go this many times over.
const (
	patientShare = 0.03
	patientGreed = 3
)

// window is the part of a route that one search replans.
type window struct {
	viewer
	route *route
	// parks says that a robot must be able to stay at the end of the route.
	parks bool
	// start is the last of the kept waypoints. It is at the first station.
	start       waypoint
	kept        int
	first, last int
	// leash is how much further from its next duty the robot may stray than the route itself is.
	leash float64
	// budget is the most states to expand.
	budget int
	// fairLoss is a loss of time that is not worth a wider search.
	fairLoss float64
	// spare is how far behind its route's clock the robot may fall without holding up the job.
	spare float64
}

func (w window) isWhole() bool { return w.first == 0 && w.last == w.route.last() }

func (w window) endsParked() bool { return w.parks && w.last == w.route.last() }

// patch is a way through a window.
type patch struct {
	kept      int
	waypoints []waypoint
	// score is how far behind its route's clock the robot ends, tolls included,
	// and loss the new driving and harmful delay.
	score, loss float64
}

// search is safe-interval path planning (Phillips and Likhachev, 2011) through a list of duties.
type search struct {
	roadmap
	goals []goal
	// homeFree is the time before which the robot cannot park.
	homeFree float64
	// parked holds the robots that come to stay near the window.
	parked []obstacle
	states []state
	// latest holds the last state that came to each safe span, by the span's place in the roadmap.
	latest []int32
	queue  shortest.Queue
	// patient looks for any way instead of the quickest. It hardly counts waiting, because to prove a long wait
	// the best would mean trying everything else that could be done in that time.
	patient bool
	// leashed says that a longer leash might improve on the last run.
	leashed bool
	// trapped says that no wider window can.
	trapped bool
	// work counts what the runs of one attempt have done, and they all fail once it is over the limit.
	work, limit int
	// ended is closed when only easy work may still be done.
	ended <-chan struct{}
}

func newSearch(p *Problem) *search {
	return &search{roadmap: roadmap{Problem: p}}
}

// begin makes a search ready for an attempt.
func (s *search) begin(ctx context.Context, t *table, a attempt) {
	s.table, s.work, s.limit, s.ended = t, 0, a.workLimit, ctx.Done()
	spacing := s.stride()
	if a.fine {
		spacing = math.Ceil(spacing / 2)
	}
	if spacing != s.spacing {
		s.spacing, s.sites = spacing, map[raster.Pixel]*site{}
	}
}

func (s *search) isSpent() bool {
	if s.work > easyWork {
		select {
		case <-s.ended:
			return true
		default:
		}
	}
	return s.work > s.limit
}

// goal is a duty in the window, by its nodes.
type goal struct {
	from, to int32
	// radius bounds the distance from it while it is next, and rest is at most the time from it to the window's end.
	radius, rest float64
	// deadline is a time after which it is no use to come to it.
	deadline float64
}

type state struct {
	// span is an index into the node's safe spans, and goal the index of the next one.
	node, span, goal int32
	// rival is the state that came to the same span before this one.
	parent, rival         int32
	beaten                bool
	departure, time, toll float64
}

// beats says that one state is as good as another at the same span of the same node.
func (s *search) beats(a, b *state) bool {
	return a.goal >= b.goal && a.time < b.time+instant && (s.patient || a.time+a.toll < b.time+b.toll+instant)
}

// run gives a way through a window, or nil. One that ends the route ends where the robot can stay for ever.
func (s *search) run(w window) *patch {
	if s.leashed, s.trapped = false, s.isSpent(); s.trapped {
		return nil
	}
	// Laying out a window takes as long as expanding a few states.
	s.work += 8 + (w.last-w.first)/8
	s.reset(w)
	if !s.setGoals() || s.safeSpans(0)[0].from > w.start.time+instant {
		return nil
	}
	found, exhausted := s.explore(w.budget/4, false)
	if found == nil && !exhausted {
		found, exhausted = s.explore(w.budget, true)
	}
	s.trapped = exhausted && !s.leashed && w.first == 0 && !s.endsParked()
	s.leashed = s.leashed && (exhausted || found != nil)
	return found
}

// explore reports exhausted if it has tried every state.
func (s *search) explore(budget int, patient bool) (found *patch, exhausted bool) {
	s.patient, s.states, s.latest = patient, s.states[:0], s.latest[:0]
	s.queue.Clear()
	first := state{parent: -1, time: s.start.time}
	s.passVisits(&first)
	s.offer(first)
	for range budget {
		_, index, ok := s.queue.Pop()
		if !ok {
			return nil, true
		}
		at := s.states[index]
		if at.beaten {
			continue
		}
		if s.isDone(at) {
			return s.trace(index), false
		}
		s.expand(index)
		if s.work++; s.isSpent() {
			break
		}
	}
	return nil, false
}

// lastChance is the latest time at which a robot may stand on a node.
func (s *search) lastChance(id int32) float64 {
	for _, safe := range slices.Backward(s.safeSpans(id)) {
		if !math.IsInf(safe.from, 1) {
			return safe.to
		}
	}
	return math.Inf(-1)
}

// setGoals lists the window's duties and then its end. It reports false if one is plainly out of reach.
func (s *search) setGoals() bool {
	// The end moves on past any place where another robot parks.
	for s.last < s.route.last() && !math.IsInf(s.lastChance(int32(s.last-s.first)), 1) {
		s.last++
		s.addStation()
	}
	s.goals = s.goals[:0]
	for _, d := range s.route.duties[s.route.dutyFrom(s.first):] {
		if d.to > s.last {
			break
		}
		s.goals = append(s.goals, goal{from: int32(d.from - s.first), to: int32(d.to - s.first)})
	}
	end := int32(s.last - s.first)
	s.goals = append(s.goals, goal{from: end, to: end})
	before, elapsed := int32(0), 0.0
	for i := range s.goals {
		g := &s.goals[i]
		target := s.nodes[g.from].point
		for _, n := range s.nodes[before:g.from] {
			g.radius = max(g.radius, planar.Distance(n.point, target))
		}
		elapsed += s.crowFlies(s.nodes[before].point, target)
		g.radius, g.rest = g.radius+s.leash, -elapsed
		before, elapsed = g.to, elapsed+s.crowFlies(target, s.nodes[g.to].point)
	}
	for i := range s.goals {
		s.goals[i].rest += elapsed
	}
	if s.homeFree = 0; s.endsParked() && !s.mayStopAnywhere() {
		safe := s.safeSpans(end)
		s.homeFree = safe[len(safe)-1].from
	}
	return !math.IsInf(s.homeFree, 1) && s.setDeadlines()
}

func (s *search) mayStopAnywhere() bool { return s.last == s.route.last() && s.Robots[s.robot].Open }

func (s *search) crowFlies(a, b orb.Point) float64 {
	if s.CellMoves {
		return (math.Abs(a[0]-b[0]) + math.Abs(a[1]-b[1])) / s.Robots[s.robot].Speed
	}
	return planar.Distance(a, b) / s.Robots[s.robot].Speed
}

func (s *search) isDone(at state) bool {
	if int(at.goal) < len(s.goals)-1 || (at.node != s.goals[at.goal].from && !s.mayStopAnywhere()) {
		return false
	}
	return !s.endsParked() || math.IsInf(s.safeSpans(at.node)[at.span].to, 1)
}

func (s *search) latestAt(node, span int32) *int32 {
	place := int(s.nodes[node].firstSafe + span)
	for len(s.latest) <= place {
		s.latest = append(s.latest, -1)
	}
	return &s.latest[place]
}

// passVisits takes a state past the duties that standing on its node does.
func (s *search) passVisits(at *state) {
	for int(at.goal) < len(s.goals)-1 && s.goals[at.goal].from == at.node && s.goals[at.goal].to == at.node {
		at.goal++
	}
}

func (s *search) isWithinLeash(at *state) bool {
	g := &s.goals[at.goal]
	within := planar.DistanceSquared(s.nodes[at.node].point, s.nodes[g.from].point) <= g.radius*g.radius
	s.leashed = s.leashed || !within
	return within
}

func (s *search) isBeaten(next *state) bool {
	for at := *s.latestAt(next.node, next.span); at >= 0; at = s.states[at].rival {
		if s.beats(&s.states[at], next) {
			return true
		}
	}
	return false
}

// offer queues a state unless another beats it, or it is too late.
func (s *search) offer(next state) {
	final, g := int32(len(s.goals)-1), &s.goals[next.goal]
	ahead := s.crowFlies(s.nodes[next.node].point, s.nodes[g.from].point)
	if next.time+ahead > g.deadline+driveSlack {
		return
	}
	link := s.latestAt(next.node, next.span)
	for at := link; *at >= 0; {
		rival := &s.states[*at]
		if s.beats(rival, &next) {
			return
		}
		if rival.beaten = s.beats(&next, rival); rival.beaten {
			*at = rival.rival
		} else {
			at = &rival.rival
		}
	}
	next.rival, *link = *link, int32(len(s.states))
	rest := ahead + g.rest
	if next.goal == final && s.mayStopAnywhere() {
		rest = 0
	}
	key := max(next.time+rest, s.homeFree) + next.toll + rest*(routeToll+lean)
	if s.patient {
		key = patientShare*next.time + next.toll/routeToll + patientGreed*rest
	}
	s.queue.Push(key, int32(len(s.states)))
	s.states = append(s.states, next)
}

// expand offers, for each link, the earliest arrival in each safe span beyond it.
func (s *search) expand(index int32) {
	at := s.states[index]
	latest := s.safeSpans(at.node)[at.span].to + instant
	for _, l := range s.linksOf(at.node) {
		if s.OnRails && l.to < at.node {
			continue
		}
		next := state{node: l.to, goal: at.goal, parent: index, toll: at.toll + latticeToll*l.seconds}
		if s.stationOf(at.node) != offRoute && s.stationOf(l.to) != offRoute {
			next.toll = at.toll + routeToll*l.seconds
		}
		if g := &s.goals[at.goal]; g.from == at.node && g.to == l.to {
			next.goal++
		}
		if s.passVisits(&next); !s.isWithinLeash(&next) {
			continue
		}
		for span, safe := range s.safeSpans(l.to) {
			next.span, next.departure = int32(span), max(at.time, safe.from-l.seconds)
			if next.departure > latest || math.IsInf(next.departure, 1) {
				break
			}
			// Working out when a link is barred is the dear part, and most links lead nowhere new even at once.
			if next.time = next.departure + l.seconds; next.time > safe.to+2*instant || s.isBeaten(&next) {
				continue
			}
			next.departure = s.firstDeparture(at.node, l, next.departure, min(latest, safe.to))
			next.time = next.departure + l.seconds
			if next.departure <= latest && next.time <= safe.to+2*instant && !math.IsInf(next.time, 1) {
				s.offer(next)
			}
		}
	}
}

func (s *search) trace(index int32) *patch {
	var chain []state
	for ; s.states[index].parent >= 0; index = s.states[index].parent {
		chain = append(chain, s.states[index])
	}
	p, here, furthest := &patch{kept: s.kept}, s.start, s.first
	for _, at := range slices.Backward(chain) {
		if at.departure > here.time {
			p.waypoints = append(p.waypoints, waypoint{here.point, at.departure, here.moving, offRoute})
		}
		here = waypoint{s.nodes[at.node].point, at.time, here.moving + at.time - at.departure, offRoute}
		if station := s.stationOf(at.node); station > furthest && station < s.last && at.node <= s.goals[at.goal].from {
			here.station, furthest = station, station
		}
		p.waypoints = append(p.waypoints, here)
	}
	// The end is a waypoint of its own, because a robot that may stop anywhere need not move at all.
	here.station = s.last
	p.waypoints = append(p.waypoints, here)
	late, lateBefore := here.time-s.route.clock[s.last], s.start.time-s.route.clock[s.first]
	extra, extraBefore := here.moving-s.route.clock[s.last], s.start.moving-s.route.clock[s.first]
	p.score, p.loss = late+routeToll*extra, max(0, late-max(lateBefore, s.spare, s.homeFree-s.route.clock[s.last]))+extra-extraBefore
	return p
}
