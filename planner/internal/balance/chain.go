package balance

import (
	"cmp"
	"slices"
)

// Chain lists the pieces in the order of a walk round a spanning tree, and gives the robots, in the same order,
// one stretch each, as short as covers the floor with their ways there paid for. The regions are ragged and
// share corridors, but they are even where connected ones cannot be, as in a maze.
func (bp *BlockProblem) Chain() *Partition {
	n := bp.blocks.Order()
	c := chainer{
		BlockProblem: bp, owner: slices.Repeat([]int32{-1}, n), parent: slices.Repeat([]int32{-1}, n),
		depth: make([]int32, n), rank: make([]int32, n), driven: make([]int32, n), metres: make([]float64, len(bp.home)),
	}
	for _, crew := range bp.crews() {
		c.share(crew)
	}
	p := bp.newPartition(c.owner)
	for robot, metres := range c.metres {
		p.regions[robot].extra = metres - p.regions[robot].swept
	}
	return p
}

type chainer struct {
	*BlockProblem
	owner               []int32
	parent, depth, rank []int32
	// driven holds the number of the last stretch whose robot passes each piece.
	driven    []int32
	stretches int32
	metres    []float64
}

// The chain is a ring, and is tried from some robots' starts, each to the precision of some halvings.
const (
	chainOpenings = 6
	chainHalvings = 10
)

func (c *chainer) share(crew []int32) {
	order := c.roundTree(c.home[crew[0]])
	slices.SortStableFunc(crew, func(a, b int32) int { return cmp.Compare(c.rank[c.home[a]], c.rank[c.home[b]]) })
	first := c.problem.Robots[crew[0]]
	best, bestOpening := (first.Busy+c.unit*float64(len(order)+1))/first.Speed, 0
	for opening := 0; opening < len(crew); opening += 1 + len(crew)/chainOpenings {
		low := 0.0
		for range chainHalvings {
			if middle := (low + best) / 2; c.deal(order, crew, opening, middle) {
				best, bestOpening = middle, opening
			} else {
				low = middle
			}
		}
	}
	c.deal(order, crew, bestOpening, best)
}

// roundTree lays a breadth-first tree from a root, and lists its pieces depth first.
func (c *chainer) roundTree(root int32) (order []int32) {
	c.parent[root] = root
	for queue := []int32{root}; len(queue) > 0; queue = queue[1:] {
		for _, next := range c.neighbours(queue[0]) {
			if c.parent[next] < 0 {
				c.parent[next], c.depth[next], queue = queue[0], c.depth[queue[0]]+1, append(queue, next)
			}
		}
	}
	for stack := []int32{root}; len(stack) > 0; {
		piece := stack[len(stack)-1]
		c.rank[piece], order, stack = int32(len(order)), append(order, piece), stack[:len(stack)-1]
		for _, next := range c.neighbours(piece) {
			if c.parent[next] == piece {
				stack = append(stack, next)
			}
		}
	}
	return order
}

// deal gives each robot in turn, from one of them, as much of the order as it can do in some time.
// It reports whether that is all.
func (c *chainer) deal(order, crew []int32, opening int, time float64) bool {
	begin, dealt := int(c.rank[c.home[crew[opening]]]), 0
	for turn := range crew {
		robot := crew[(opening+turn)%len(crew)]
		r := c.problem.Robots[robot]
		c.stretches++
		top, metres := c.home[robot], r.Busy
		c.driven[top], c.metres[robot] = c.stretches, metres
		for ; dealt < len(order); dealt++ {
			piece := order[(begin+dealt)%len(order)]
			// Join the piece to the subtree driven so far, whose highest piece is top.
			for v := piece; c.work[piece] > 0 && c.driven[v] != c.stretches; metres += c.unit {
				if c.depth[v] > c.depth[top] {
					c.driven[v], v = c.stretches, c.parent[v]
				} else {
					top = c.parent[top]
					c.driven[top] = c.stretches
				}
			}
			if metres > time*r.Speed {
				break
			}
			c.owner[piece], c.metres[robot] = robot, metres
		}
	}
	return dealt == len(order)
}
