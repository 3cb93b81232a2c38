package balance

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// workWithTransit weighs each piece's work by how little of a shift is left for it, if a share idle of the way there
// and back sweeps nothing. Regions far from a dock then come out smaller, and more robots go there.
func (bp *BlockProblem) workWithTransit(idle float64) []float64 {
	if idle == 0 {
		return bp.work
	}
	steps := slices.Repeat([]int32{-1}, len(bp.work))
	weighed := make([]float64, len(bp.work))
	for _, crew := range bp.crews() {
		var reached []int32
		for _, robot := range crew {
			if home := bp.home[robot]; steps[home] < 0 {
				steps[home], reached = 0, append(reached, home)
			}
		}
		var workAt []float64
		for i := 0; i < len(reached); i++ {
			piece := reached[i]
			if bp.work[piece] > 0 {
				workAt = append(workAt, make([]float64, int(steps[piece])+1-len(workAt))...)
				workAt[steps[piece]] += bp.work[piece]
			}
			for _, next := range bp.neighbours(piece) {
				if steps[next] < 0 {
					steps[next], reached = steps[piece]+1, append(reached, next)
				}
			}
		}
		toll := idle * bp.unit // Crossing a block twice is as long as sweeping it.
		shift := metresEach(workAt, toll, len(crew))
		for _, piece := range reached {
			if bp.work[piece] > 0 {
				weighed[piece] = bp.work[piece] * shift / (shift - toll*float64(steps[piece]))
			}
		}
	}
	return weighed
}

// metresEach is the metres that each of some robots must drive to do the work at each distance, paying toll a step.
func metresEach(workAt []float64, toll float64, robots int) float64 {
	low := toll * float64(len(workAt))
	high := low + floats.Sum(workAt)
	for high-low > 1e-3*high {
		middle, needed := (low+high)/2, 0.0
		for steps, work := range workAt {
			needed += work / (middle - toll*float64(steps))
		}
		if needed > float64(robots) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
