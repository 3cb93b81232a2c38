package stc

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Shorten turns a closed walk from a robot's start into its walk to its end, which is no dearer
// for a robot that ends at its start, and still visits the vertices that owner assigns to the robot.
func (b *Builder) Shorten(robot int, circuit cellgraph.Walk, owner []int32) cellgraph.Walk {
	b.robot, b.owner = int32(robot), owner
	return b.finish(circuit)
}

func (b *Builder) finish(circuit cellgraph.Walk) cellgraph.Walk {
	r := b.problem.Robots[b.robot]
	if len(circuit) == 0 {
		circuit = cellgraph.Walk{r.Start}
	}
	best := b.skipRepeats(circuit, r.End)
	if r.End != r.Start {
		reversed := slices.Clone(circuit)
		slices.Reverse(reversed)
		if other := b.skipRepeats(reversed, r.End); b.cost(other) < b.cost(best) {
			return other
		}
	}
	return best
}

func (b *Builder) cost(walk cellgraph.Walk) float64 { return b.problem.Cost(int(b.robot), walk) }

// skipRepeats replaces each stretch that sweeps nothing new by a direct route, where that is cheaper,
// and the last such stretch by a route to end.
func (b *Builder) skipRepeats(circuit cellgraph.Walk, end int32) cellgraph.Walk {
	walk := append(make(cellgraph.Walk, 0, len(circuit)), circuit[0])
	b.mark[circuit[0]] = 1
	last := 0
	for i, v := range circuit {
		if !b.owns(v) || b.mark[v] != 0 {
			continue
		}
		b.mark[v] = 1
		if i == last+1 {
			walk = append(walk, v)
		} else {
			walk = b.bridge(walk, circuit[last:i+1], circuit[i+1:min(i+2, len(circuit))])
		}
		last = i
	}
	for _, v := range circuit {
		b.mark[v] = 0
	}
	switch end {
	case cellgraph.Anywhere:
		return walk
	case circuit[0]:
		return b.bridge(walk, circuit[last:], nil)
	}
	return append(walk, b.finder.Between(circuit[last], end)[1:]...)
}

// bridge extends walk by stretch or by a cheaper route with the same ends. After is the next vertex, if any.
func (b *Builder) bridge(walk, stretch, after cellgraph.Walk) cellgraph.Walk {
	from, to := stretch[0], stretch[len(stretch)-1]
	if int32(len(stretch)-1) > b.graph.StepsTo(from, b.graph.BoxOf(to)) {
		before := walk[max(0, len(walk)-2) : len(walk)-1]
		direct := b.finder.Between(from, to)
		if b.cost(slices.Concat(before, direct, after)) < b.cost(slices.Concat(before, stretch, after)) {
			stretch = direct
		}
	}
	return append(walk, stretch[1:]...)
}
