package bound

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// claim says that some work must be shared out among the robots of one part, and that a robot which takes any of it
// walks at least its share and an overhead besides. All are in metres, and an overhead may be negative.
type claim struct {
	work float64
	// The overhead differs between robots that have an end to go to and those that may stop anywhere.
	closedOverhead, openOverhead float64
}

// crew is the robots of one part of the floor, with the best bounds so far on their top sums.
type crew struct {
	robots []cellgraph.Robot
	// least is each robot's cost if it does no work.
	least []float64
	sums  []float64
}

func (c *crew) add(robot cellgraph.Robot, directMetres float64) {
	c.robots = append(c.robots, robot)
	c.least = append(c.least, (robot.Busy+directMetres)/robot.Speed)
	c.sums = append(c.sums, 0)
}

// threshold is the cost above which a robot begins to do some of a claim's work.
func (c *crew) threshold(k claim, i int) float64 {
	robot, overhead := c.robots[i], k.closedOverhead
	if robot.End == cellgraph.Anywhere {
		overhead = k.openOverhead
	}
	return (robot.Busy + overhead) / robot.Speed
}

// workLeft is what remains of a claim when no robot's cost is above level, unless it has to be.
func (c *crew) workLeft(k claim, level float64) float64 {
	left := k.work
	for i, robot := range c.robots {
		left -= robot.Speed * max(0, max(level, c.least[i])-c.threshold(k, i))
	}
	return left
}

// evenLevel is the lowest level that leaves no work, or a hair above it.
func (c *crew) evenLevel(k claim) float64 {
	low, high := 0.0, max(0, c.threshold(k, 0)+k.work/c.robots[0].Speed)
	for range 60 {
		if middle := (low + high) / 2; c.workLeft(k, middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// apply raises the bounds to the least top sums that satisfy a claim.
//
// A top-j sum is the least, over all levels, of j times the level plus the costs' excess over it.
// The least excess is concave in the level between the ones that are tried here.
func (c *crew) apply(k claim) {
	if len(c.robots) == 0 {
		return
	}
	even := c.evenLevel(k)
	levels := append([]float64{0, even}, c.least...)
	for i := range c.robots {
		levels = append(levels, min(even, max(0, c.threshold(k, i))))
	}
	slices.Sort(levels)
	sums := slices.Repeat([]float64{math.Inf(1)}, len(c.sums))
	for _, level := range slices.Compact(levels) {
		excess := 0.0
		if left := c.workLeft(k, level); left > 0 && level < even {
			excess = math.Inf(1)
			for i, robot := range c.robots {
				excess = min(excess, max(0, c.threshold(k, i)-max(level, c.least[i]))+left/robot.Speed)
			}
		}
		for _, least := range c.least {
			excess += max(0, least-level)
		}
		for j := range sums {
			sums[j] = min(sums[j], float64(j+1)*level+excess)
		}
	}
	for j, sum := range sums {
		c.sums[j] = max(c.sums[j], sum)
	}
}

// applyLevels applies claims of ever less work. It skips those that do not raise the even level, which add little.
func (c *crew) applyLevels(claims []claim) {
	even := 0.0
	for _, k := range claims {
		if c.workLeft(k, even) > 0 {
			c.apply(k)
			even = c.evenLevel(k)
		}
	}
}
