package planner

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// spreadStarts moves suggested starts along their walks until no two bodies overlap there. A robot whose whole
// walk is too near the others' starts keeps its own.
func (j *job) spreadStarts() {
	r := &j.request
	apart := j.pixels(2 * (r.RobotRadius + r.Margin))
	place := func(vertex int32) orb.Point { return j.layout.Follow(nil, cellgraph.Walk{vertex})[0] }
	var taken []orb.Point
	vacant := func(vertex int32) bool {
		at := place(vertex)
		return !slices.ContainsFunc(taken, func(other orb.Point) bool { return planar.Distance(at, other) < apart })
	}
	// The shortest walks have the least choice, so they choose first.
	walks := j.solution.Walks
	order := make([]int, len(walks))
	for robot := range order {
		order[robot] = robot
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(walks[a]) - len(walks[b]) })
	priced := cellgraph.Problem{Graph: j.graph, TurnCost: r.TurnCost, Robots: []cellgraph.Robot{{Speed: 1}}}
	for _, robot := range order {
		if first := slices.IndexFunc(walks[robot], vacant); first > 0 {
			walks[robot] = startedAt(walks[robot], first, r.Open)
			j.solution.Costs[robot] = priced.Cost(0, walks[robot])
			clear(j.drafts)
		}
		taken = append(taken, place(walks[robot][0]))
	}
}

// startedAt is a walk of the same vertices that begins at one of them. An open one first goes back to its old start.
func startedAt(walk cellgraph.Walk, first int, open bool) cellgraph.Walk {
	if !open {
		return slices.Concat(walk[first:], walk[1:first+1])
	}
	back := slices.Clone(walk[1 : first+1])
	slices.Reverse(back)
	return slices.Concat(back, walk)
}
