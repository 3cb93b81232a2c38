package schedule

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// dock finds out from geometry alone in which order robots can park or, on their routes reversed, leave.
type dock struct {
	*scheduler
	// ways leads each robot to its home, or is nil if it has none.
	ways []*route
	// homes indexes those, and gone marks the ones that count as not yet taken.
	homes *motion.Index
	gone  []bool
	near  []int32
}

func (d *dock) home(robot int) orb.Point { return d.ways[robot].stations[d.ways[robot].last()] }

// homingOrder works backwards from the full dock: the last to park is the latest of those that could get in
// between all the others.
func (s *scheduler) homingOrder() []int {
	ways, latest := make([]*route, len(s.Robots)), make([]int, len(s.Robots))
	for robot, r := range s.Robots {
		if latest[robot] = robot; !r.Open {
			ways[robot] = s.table.trips[robot].route
		}
	}
	slices.SortStableFunc(latest, func(a, b int) int { return cmp.Compare(s.table.trips[b].finish(), s.table.trips[a].finish()) })
	order := s.outermostFirst(ways, latest)
	slices.Reverse(order)
	return order
}

// A robot that leaves in order keeps its start for the time of driving this many clearances for each that leaves before
// it, of those that start within so many.
const headway, dockWidth = 0.3, 10

// leaveInOrder puts each robot off until it has a way out between those that are left.
func (s *scheduler) leaveInOrder() {
	ways := make([]*route, len(s.Robots))
	for robot, r := range s.routes {
		ways[robot] = &route{stations: polyline.Reversed(r.stations), clock: r.clock}
	}
	s.queue = s.outermostFirst(ways, s.queue)
	for rank, robot := range s.queue {
		r, before, nearest := s.Robots[robot], 0.0, math.Inf(1)
		for _, other := range s.queue[:rank] {
			if distance := planar.Distance(r.Path[0], s.Robots[other].Path[0]); distance < dockWidth*s.table.widest {
				before, nearest = before+1, min(nearest, distance)
			}
		}
		if nearest < 2*s.table.widest {
			s.table.grace[robot] += before * headway * s.table.widest / r.Speed
		}
	}
}

// outermostFirst empties a full dock, by always taking the first of the waiting robots that the rest do not shut out.
func (s *scheduler) outermostFirst(ways []*route, waiting []int) []int {
	d := &dock{scheduler: s, ways: ways, homes: motion.NewIndex(2*s.table.widest + 2*s.stride()), gone: make([]bool, len(ways))}
	for robot, way := range ways {
		var home orb.Point
		if d.gone[robot] = way == nil; way != nil {
			home = d.home(robot)
		}
		d.homes.Add(home, home)
	}
	// A robot that is shut out stays so until one of those in its way has gone.
	inTheWay, order := make([][]int, len(s.Robots)), []int(nil)
	for len(waiting) > 0 {
		last := max(0, slices.IndexFunc(waiting, func(robot int) bool {
			if inTheWay[robot] == nil || slices.ContainsFunc(inTheWay[robot], func(other int) bool { return d.gone[other] }) {
				inTheWay[robot] = d.shutOutBy(robot)
			}
			return inTheWay[robot] == nil
		}))
		order, d.gone[waiting[last]] = append(order, waiting[last]), true
		waiting = slices.Delete(waiting, last, last+1)
	}
	return order
}

// isInDock says whether a point is within a distance of another robot's home.
func (d *dock) isInDock(robot int, p orb.Point, distance float64) bool {
	d.near = d.homes.AppendNear(d.near[:0], p, p, distance)
	return slices.ContainsFunc(d.near, func(other int32) bool {
		return int(other) != robot && d.ways[other] != nil && planar.Distance(p, d.home(int(other))) < distance
	})
}

// blocker is a parked robot that is too near a move, or -1.
func (d *dock) blocker(robot int, from, to orb.Point) int {
	d.near = d.homes.AppendNear(d.near[:0], from, to, d.table.widest)
	for _, id := range d.near {
		if other := int(id); other != robot && !d.gone[other] && planar.DistanceFromSegment(from, to, d.home(other)) < d.table.clearance[robot][other]-searchSlack {
			return other
		}
	}
	return -1
}

// In clearances: a dock reaches this far from its homes, and a way into it may be so much longer than the straight one.
const dockReach, longestWayRound = 1.5, 4

// shutOutBy gives the parked robots that leave one no short way home from where its route comes into the dock, or nil.
func (d *dock) shutOutBy(robot int) (others []int) {
	r, m, outside := d.ways[robot], &d.search.roadmap, dockReach*d.table.widest
	if r == nil || !d.isInDock(robot, d.home(robot), outside) {
		return nil
	}
	gate := r.last()
	for gate > 0 && d.isInDock(robot, r.stations[gate], outside) {
		gate--
	}
	m.reset(window{viewer: viewer{robot: robot}, route: r, first: gate, last: r.last()})
	end, queue := int32(r.last()-gate), &d.search.queue
	leash, seen := planar.Distance(r.stations[gate], d.home(robot))+longestWayRound*d.table.widest, map[int32]bool{end: true}
	queue.Clear()
	queue.Push(0, end)
	for _, id, ok := queue.Pop(); ok; _, id, ok = queue.Pop() {
		here := m.nodes[id].point
		// A route that never leaves the dock may have to, to let others by.
		if gate > 0 && id == 0 || gate == 0 && !d.isInDock(robot, here, outside) {
			return nil
		}
		for _, l := range m.linksOf(id) {
			there := m.nodes[l.to].point
			left := planar.Distance(there, r.stations[gate])
			if seen[l.to] || gate > 0 && left+planar.Distance(there, d.home(robot)) > leash && m.stationOf(l.to) == offRoute {
				continue
			}
			if other := d.blocker(robot, here, there); other < 0 {
				seen[l.to] = true
				queue.Push(left, l.to)
			} else if !slices.Contains(others, other) {
				others = append(others, other)
			}
		}
	}
	return others
}
