package schedule

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// dock finds out from geometry alone in which order robots can park.
type dock struct {
	*scheduler
	// homes indexes the places where the robots end, and gone marks those that count as not yet taken.
	homes *motion.Index
	gone  []bool
	near  []int32
}

func (s *scheduler) home(robot int) orb.Point {
	r := s.table.trips[robot].route
	return r.stations[r.last()]
}

// homingOrder works backwards from the full dock: the last to park is the latest of those that could get in
// between all the others.
func (s *scheduler) homingOrder() []int {
	d := &dock{scheduler: s, homes: motion.NewIndex(2*s.table.widest + 2*s.stride()), gone: make([]bool, len(s.Robots))}
	waiting := make([]int, len(s.Robots))
	for robot, r := range s.Robots {
		d.homes.Add(s.home(robot), s.home(robot))
		waiting[robot], d.gone[robot] = robot, r.Open
	}
	slices.SortStableFunc(waiting, func(a, b int) int { return cmp.Compare(s.table.trips[b].finish(), s.table.trips[a].finish()) })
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
	slices.Reverse(order)
	return order
}

// isInDock says whether a point is within a distance of another robot's home.
func (d *dock) isInDock(robot int, p orb.Point, distance float64) bool {
	d.near = d.homes.AppendNear(d.near[:0], p, p, distance)
	return slices.ContainsFunc(d.near, func(other int32) bool {
		return int(other) != robot && !d.Robots[other].Open && planar.Distance(p, d.home(int(other))) < distance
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
	r, m, outside := d.table.trips[robot].route, &d.search.roadmap, dockReach*d.table.widest
	gate := r.last()
	for gate > 0 && d.isInDock(robot, r.stations[gate], outside) {
		gate--
	}
	if d.Robots[robot].Open || !d.isInDock(robot, d.home(robot), outside) {
		return nil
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
