package balance

import "slices"

// Grow starts from the regions of a cover, given as each cell's robot or -1. Each robot keeps the pieces that
// hang together with its start, and the rest goes to the nearest region. A nil cover gives every piece
// to the nearest start.
func (bp *BlockProblem) Grow(cover []int32) *Partition {
	owner := slices.Repeat([]int32{-1}, bp.blocks.Order())
	wanted := slices.Clone(owner)
	for v, robot := range cover {
		wanted[bp.blocks.PieceOf[v]] = max(wanted[bp.blocks.PieceOf[v]], robot)
	}
	reached := make([]int32, 0, len(owner))
	for robot, home := range bp.home {
		if owner[home] < 0 {
			owner[home] = int32(robot)
			reached = append(reached, home)
		}
	}
	for _, anywhere := range []bool{false, true} {
		for i := 0; i < len(reached); i++ {
			robot := owner[reached[i]]
			for _, next := range bp.neighbours(reached[i]) {
				if owner[next] < 0 && (anywhere || wanted[next] == robot) {
					owner[next] = robot
					reached = append(reached, next)
				}
			}
		}
	}
	return bp.newPartition(owner)
}
