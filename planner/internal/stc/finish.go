package stc

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// finish is Shorten for the robot in hand.
func (t *tourer) finish(circuit cellgraph.Walk) cellgraph.Walk {
	r := t.problem.Robots[t.robot]
	if len(circuit) == 0 {
		circuit = cellgraph.Walk{r.Start}
	}
	best := t.skipRepeats(circuit, r.End)
	if r.End != r.Start {
		reversed := slices.Clone(circuit)
		slices.Reverse(reversed)
		if other := t.skipRepeats(reversed, r.End); t.cost(other) < t.cost(best) {
			return other
		}
	}
	return best
}

func (t *tourer) cost(walk cellgraph.Walk) float64 { return t.problem.Cost(int(t.robot), walk) }

// skipRepeats replaces each stretch that sweeps nothing new by a direct route, where that is cheaper,
// and the last such stretch by a route to end.
func (t *tourer) skipRepeats(circuit cellgraph.Walk, end int32) cellgraph.Walk {
	walk := append(make(cellgraph.Walk, 0, len(circuit)), circuit[0])
	t.mark[circuit[0]] = 1
	last := 0
	for i, v := range circuit {
		if !t.owns(v) || t.mark[v] != 0 {
			continue
		}
		t.mark[v] = 1
		if i == last+1 {
			walk = append(walk, v)
		} else {
			walk = t.bridge(walk, circuit[last:i+1], circuit[i+1:min(i+2, len(circuit))])
		}
		last = i
	}
	for _, v := range circuit {
		t.mark[v] = 0
	}
	switch end {
	case cellgraph.Anywhere:
		return walk
	case circuit[0]:
		return t.bridge(walk, circuit[last:], nil)
	}
	return append(walk, t.between(circuit[last], end)[1:]...)
}

// bridge extends walk by stretch or by a cheaper route with the same ends. After is the next vertex, if any.
func (t *tourer) bridge(walk, stretch, after cellgraph.Walk) cellgraph.Walk {
	from, to := stretch[0], stretch[len(stretch)-1]
	if int32(len(stretch)-1) > t.graph.StepsTo(from, t.graph.BoxOf(to)) {
		before := walk[max(0, len(walk)-2) : len(walk)-1]
		direct := t.between(from, to)
		if t.cost(slices.Concat(before, direct, after)) < t.cost(slices.Concat(before, stretch, after)) {
			stretch = direct
		}
	}
	return append(walk, stretch[1:]...)
}
