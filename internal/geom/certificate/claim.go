package certificate

import (
	"math"
	"slices"
)

// Claim says that some work must be shared out among a team, and that a robot which takes any of it
// drives at least its share and an overhead besides. All are in metres, and an overhead may be negative.
type Claim struct {
	Work float64
	// The overhead differs between robots that have an end to go to and those that may stop anywhere.
	ClosedOverhead, OpenOverhead float64
}

// Robot is what a claim needs to know of one.
type Robot struct {
	// Busy is the metres that it drives before its start.
	Speed, Busy float64
	// Open says that it may stop anywhere.
	Open bool
}

// Team is robots that can share work.
type Team struct {
	// Bounds holds the best bounds so far on their top sums.
	Bounds []float64
	robots []Robot
	// least is each robot's cost if it does no work.
	least []float64
}

// Add takes in a robot whose end is at least some metres from its start.
func (t *Team) Add(robot Robot, directMetres float64) {
	t.robots = append(t.robots, robot)
	t.least = append(t.least, (robot.Busy+directMetres)/robot.Speed)
	t.Bounds = append(t.Bounds, 0)
}

// threshold is the cost above which a robot begins to do some of a claim's work.
func (t *Team) threshold(c Claim, i int) float64 {
	robot, overhead := t.robots[i], c.ClosedOverhead
	if robot.Open {
		overhead = c.OpenOverhead
	}
	return (robot.Busy + overhead) / robot.Speed
}

// workLeft is what remains of a claim when no robot's cost is above level, unless it has to be.
func (t *Team) workLeft(c Claim, level float64) float64 {
	left := c.Work
	for i, robot := range t.robots {
		left -= robot.Speed * max(0, max(level, t.least[i])-t.threshold(c, i))
	}
	return left
}

// evenLevel is the lowest level that leaves no work, or a hair above it.
func (t *Team) evenLevel(c Claim) float64 {
	low, high := 0.0, max(0, t.threshold(c, 0)+c.Work/t.robots[0].Speed)
	for range 60 {
		if middle := (low + high) / 2; t.workLeft(c, middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// Apply raises the bounds to the least top sums that satisfy a claim.
//
// A top-j sum is the least, over all levels, of j times the level plus the costs' excess over it.
// The least excess is concave in the level between the ones that are tried here.
func (t *Team) Apply(c Claim) {
	if len(t.robots) == 0 {
		return
	}
	even := t.evenLevel(c)
	levels := append([]float64{0, even}, t.least...)
	for i := range t.robots {
		levels = append(levels, min(even, max(0, t.threshold(c, i))))
	}
	slices.Sort(levels)
	sums := slices.Repeat([]float64{math.Inf(1)}, len(t.Bounds))
	for _, level := range slices.Compact(levels) {
		excess := 0.0
		if left := t.workLeft(c, level); left > 0 && level < even {
			excess = math.Inf(1)
			for i, robot := range t.robots {
				excess = min(excess, max(0, t.threshold(c, i)-max(level, t.least[i]))+left/robot.Speed)
			}
		}
		for _, least := range t.least {
			excess += max(0, least-level)
		}
		for j := range sums {
			sums[j] = min(sums[j], float64(j+1)*level+excess)
		}
	}
	for j, sum := range sums {
		t.Bounds[j] = max(t.Bounds[j], sum)
	}
}

// ApplyLevels applies claims of ever less work. It skips those that do not raise the even level, which add little.
func (t *Team) ApplyLevels(claims []Claim) {
	even := 0.0
	for _, c := range claims {
		if t.workLeft(c, even) > 0 {
			t.Apply(c)
			even = t.evenLevel(c)
		}
	}
}
