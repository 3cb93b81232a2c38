// Package bound proves lower bounds on the sum of the j largest costs of any walks that solve a problem.
// docs/certificate.md has the proofs.
package bound

import (
	"context"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// TopSums gives one bound a robot: entry j-1 is at most the sum of the j largest costs of any solution.
//
// If tight is set it searches for the best prices, which finds local parity and most unavoidable turns. That is
// never weaker and takes several times as long, and more with turns; if ctx ends it gives what it has proved by then.
func TopSums(ctx context.Context, p *cellgraph.Problem, tight bool) []float64 {
	t, robots := newTopology(p.Graph, p.TurnCost, p.Robots), p.Robots
	reach := measureReach(t, robots)
	teams := make([]certificate.Team, t.parts)
	for i, robot := range robots {
		teams[t.part[robot.Start]].Add(certificate.Robot{Speed: robot.Speed, Busy: robot.Busy, Open: robot.End == cellgraph.Anywhere}, reach.direct[i])
	}
	for list := range t.priceLists(ctx, tight) {
		for part, claims := range reach.levelClaims(list) {
			teams[part].ApplyLevels(claims)
		}
	}
	for part, c := range reach.forestClaims() {
		teams[part].Apply(c)
	}
	for part, c := range reach.farthestClaims() {
		teams[part].Apply(c)
	}
	for part, makespan := range reach.narrowsBounds(robots) {
		teams[part].Bounds[0] = max(teams[part].Bounds[0], makespan)
	}
	// Each part's bounds rise by ever smaller steps, so the largest steps of all parts are a top sum of each.
	quantum := t.quantum(robots)
	var steps []float64
	for _, c := range teams {
		steps = append(steps, differences(tighten(c.Bounds, quantum))...)
	}
	return certificate.TopSums(steps)
}

// TopSumsAnyStarts is TopSums for count robots of unit speed that may start anywhere.
// They return to their starts unless open is set.
func TopSumsAnyStarts(ctx context.Context, g *cellgraph.Graph, count int, open bool, turnCost float64, tight bool) []float64 {
	t := newTopology(g, turnCost, nil)
	robot := cellgraph.Robot{Speed: 1}
	if open {
		robot.End = cellgraph.Anywhere
	}
	var all certificate.Team
	for range count {
		all.Add(certificate.Robot{Speed: 1, Open: open}, 0)
	}
	all.Apply(certificate.Claim{Work: t.forestWithoutStarts(count)})
	for list := range t.priceLists(ctx, tight) {
		work, total, saving := make([]float64, t.parts), 0.0, 0.0
		for v, counted := range t.counted {
			if counted {
				prize := t.prize(list, int32(v))
				work[t.part[v]] += prize
				total, saving = total+prize, max(saving, prize, 2*(prize-t.cheapestArc(list, int32(v))))
			}
		}
		all.Apply(certificate.Claim{Work: total, ClosedOverhead: -saving, OpenOverhead: -saving})
		if count > 0 {
			all.Bounds[0] = max(all.Bounds[0], largestShare(work, count)-saving)
		}
	}
	return tighten(all.Bounds, t.quantum([]cellgraph.Robot{robot}))
}

// largestShare is the least that the busiest of count robots can get when none works in two parts.
func largestShare(work []float64, count int) float64 {
	robots := slices.Repeat([]float64{1}, len(work))
	for spare := count - len(work); len(work) > 0; spare-- {
		busiest := 0
		for part := range work {
			if work[part]/robots[part] > work[busiest]/robots[busiest] {
				busiest = part
			}
		}
		if spare <= 0 {
			return work[busiest] / robots[busiest]
		}
		robots[busiest]++
	}
	return 0
}

// quantum is a number of which every robot's cost is a whole multiple, or 0.
func (t *topology) quantum(robots []cellgraph.Robot) float64 {
	if t.step == 0 || t.turnCost > 0 || len(robots) == 0 {
		return 0
	}
	moves := 1.0
	if t.chequered && !slices.ContainsFunc(robots, func(r cellgraph.Robot) bool { return r.End != r.Start }) {
		moves = 2
	}
	if slices.ContainsFunc(robots, func(r cellgraph.Robot) bool { return r.Busy != 0 || r.Speed != robots[0].Speed }) {
		return 0
	}
	return moves * t.step / robots[0].Speed
}

// tighten raises bounds on top sums to what they imply for each other. True top sums never fall, rise by ever
// smaller steps, and are multiples of the quantum if that is not 0.
func tighten(sums []float64, quantum float64) []float64 {
	heights := append([]float64{0}, sums...)
	for j := 1; j < len(heights); j++ {
		heights[j] = max(heights[j-1], heights[j]*(1-certificate.Rounding))
	}
	if quantum > 0 {
		for j := range heights {
			heights[j] = math.Ceil(heights[j] / quantum)
		}
	}
	// From each corner of the upper hull go to the point that it sees most steeply.
	for from := 0; from < len(sums); {
		to, slope := from, -1.0
		for j := from + 1; j < len(heights); j++ {
			if s := (heights[j] - heights[from]) / float64(j-from); s >= slope {
				to, slope = j, s
			}
		}
		for j := from + 1; j < to; j++ {
			step := slope
			if quantum > 0 {
				step = math.Ceil((heights[to] - heights[j-1]) / float64(to-j+1))
			}
			heights[j] = heights[j-1] + step
		}
		from = to
	}
	if quantum > 0 {
		// A cost is summed step by step, so it equals its multiple of the quantum exactly only if that is whole.
		if quantum != math.Trunc(quantum) {
			quantum *= 1 - certificate.Rounding
		}
		for j := range heights {
			heights[j] *= quantum
		}
	}
	return heights[1:]
}

func differences(sums []float64) []float64 {
	for j := len(sums) - 1; j > 0; j-- {
		sums[j] -= sums[j-1]
	}
	return sums
}
