package stc

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/router"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// A search that knows nothing of walls sees much of a large floor before it has come farSteps. Most such routes lead
// to or from a dock, so they are searched for downhill, with the distances from the starts as a guide.
const farSteps = 200

func distancesFromStarts(p *cellgraph.Problem) []float64 {
	g, starts := p.Graph, make([]int32, len(p.Robots))
	for robot, r := range p.Robots {
		starts[robot] = r.Start
	}
	if g.Step > 0 {
		return shortest.EvenDistances(g.First, g.To, g.Step, starts)
	}
	search := shortest.New(g.First, g.To, g.Weight)
	search.From(starts, math.Inf(1))
	return search.Distance
}

// between is a short route from one vertex to another that it can reach.
func (t *tourer) between(from, to int32) cellgraph.Walk {
	if t.graph.StepsTo(from, t.graph.BoxOf(to)) < farSteps {
		return t.finder.Between(from, to)
	}
	height := t.height()
	if height[from] < height[to] {
		walk := t.between(to, from)
		slices.Reverse(walk)
		return walk
	}
	return t.finder.Find(router.Query{
		Sources: []int32{from}, IsGoal: func(v int32) bool { return v == to }, Toward: t.graph.BoxOf(to), Height: height, GoalHeight: height[to],
	})
}

// farWayOff is a route from an island to the likely nearest of some others, which are all far, or to one on the way.
func (t *tourer) farWayOff(islands [][]int32, island int32, others []int32) cellgraph.Walk {
	g, height, own := t.graph, t.height(), islands[island]
	here, low, high := g.BoxOf(own...), math.Inf(1), 0.0
	for _, v := range own {
		low, high = min(low, height[v]), max(high, height[v])
	}
	nearest, least := int32(0), math.Inf(1)
	for _, other := range others {
		for _, v := range islands[other] {
			if guess := max(t.pitch*float64(g.StepsTo(v, here)), height[v]-high, low-height[v]); guess < least {
				nearest, least = v, guess
			}
		}
	}
	isOther := func(v int32) bool { return t.mark[v] != 0 && t.mark[v] != island+1 }
	if height[nearest] <= high {
		return t.finder.Find(router.Query{Sources: own, IsGoal: isOther, Toward: g.BoxOf(nearest), Height: height, GoalHeight: height[nearest]})
	}
	link := t.finder.Find(router.Query{
		Sources: []int32{nearest}, IsGoal: func(v int32) bool { return t.mark[v] == island+1 }, Toward: here, Height: height, GoalHeight: high,
	})
	slices.Reverse(link)
	return link[:slices.IndexFunc(link, isOther)+1]
}
