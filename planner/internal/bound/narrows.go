package bound

import (
	"slices"
	"sort"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// rings is a part of a floor of equal edges, cut up by the number of steps from the nearest start.
type rings struct {
	// demand is the visits that each ring needs.
	demand []float64
	// spent holds, least first, the steps of each robot that get it no further out: its busy distance, and its way through the dock.
	spent []float64
}

// narrowsBounds gives each part a bound on the makespan, or 0. It sees every narrow place on the way from a dock,
// where a claim sees one, and what the robots at the back of the dock lose. It needs equal edges, and closed tours at one speed.
func (r *reach) narrowsBounds(robots []cellgraph.Robot) []float64 {
	bounds := make([]float64, r.parts)
	if r.step == 0 || slices.ContainsFunc(robots, func(robot cellgraph.Robot) bool { return robot.End != robot.Start || robot.Speed != robots[0].Speed }) {
		return bounds
	}
	parts, lags := make([]rings, r.parts), r.dockLags()
	for part := range parts {
		parts[part].demand = make([]float64, int(r.depth[part]/r.step+0.5)+1)
	}
	for v, part := range r.part {
		if part >= 0 {
			parts[part].demand[int(r.fromStart[v]/r.step+0.5)] += r.demand(int32(v))
		}
	}
	for _, robot := range robots {
		p := &parts[r.part[robot.Start]]
		p.spent = append(p.spent, robot.Busy/r.step+2*lags[robot.Start])
	}
	for part, p := range parts {
		bounds[part] = p.tooFewSteps() * r.step / robots[0].Speed
	}
	return bounds
}

// dockLags gives each start's steps to the nearest start that has a neighbour which is none.
func (r *reach) dockLags() map[int32]float64 {
	lags := map[int32]float64{}
	var queue []int32
	for _, v := range r.starts {
		if slices.ContainsFunc(r.To[r.First[v]:r.First[v+1]], func(next int32) bool { return r.fromStart[next] > 0 }) {
			lags[v], queue = 0, append(queue, v)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, next := range r.To[r.First[queue[0]]:r.First[queue[0]+1]] {
			if _, known := lags[next]; !known && r.fromStart[next] == 0 {
				lags[next], queue = lags[queue[0]]+1, append(queue, next)
			}
		}
	}
	return lags
}

// tooFewSteps is a number of steps a robot that is shown not to be enough, and nearly the largest such. It is 0 without work.
func (p rings) tooFewSteps() float64 {
	slices.Sort(p.spent)
	sums := make([]float64, len(p.spent)+1)
	for i, spent := range p.spent {
		sums[i+1] = sums[i] + spent
	}
	low, high := 0.0, p.spent[0]+4*float64(len(p.demand))
	for _, demand := range p.demand {
		high += demand
	}
	for range 40 {
		if middle := (low + high) / 2; p.suffices(middle, sums) {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// suffices works inwards, counting the visits from each ring on and the robots that those take. sums are those of spent.
func (p rings) suffices(steps float64, sums []float64) bool {
	visits, robots := 0.0, 0
	for ring := len(p.demand) - 1; ring > 0; ring-- {
		if visits += max(p.demand[ring], 2*float64(robots)); visits == 0 {
			continue
		}
		left := steps - 2*float64(ring) + 1
		// A robot that gets here has a step left for it. The margin covers rounding.
		able := sort.SearchFloat64s(p.spent, left-1+1e-6)
		if robots = sort.Search(able+1, func(count int) bool { return float64(count)*left-sums[count] >= visits-1e-6 }); robots > able {
			return false
		}
	}
	return true
}
