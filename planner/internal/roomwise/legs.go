package roomwise

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// tour solves the legs one after another, so that a shared one allows for what those before it really cost.
func (p *part) tour(ctx context.Context, legs []leg) {
	for robot, index := range p.robots {
		p.solution.Walks[index] = cellgraph.Walk{p.robot(robot).Start}
		if !slices.ContainsFunc(legs, func(l leg) bool { return slices.Contains(l.robots, robot) }) {
			legs = append(legs, leg{robots: []int{robot}})
		}
	}
	for i, l := range legs {
		var rooms []*room
		for _, room := range l.rooms {
			rooms = append(rooms, p.rooms[room])
		}
		var robots []cellgraph.Robot
		for _, robot := range l.robots {
			walk, r := p.solution.Walks[p.robots[robot]], *p.robot(robot)
			r.Start, r.End, r.Busy = walk[len(walk)-1], p.endOf(robot, l, legs[i+1:]), p.Cost(p.robots[robot], walk)*r.Speed
			robots = append(robots, r)
		}
		problem, original := p.problemOf(rooms, robots)
		found := solve.Solve(ctx, problem, p.optionsFor(rooms))
		for k, robot := range l.robots {
			walk := &p.solution.Walks[p.robots[robot]]
			for _, v := range found.Walks[k][1:] {
				*walk = append(*walk, original[v])
			}
		}
		for v, k := range found.Owner {
			if k >= 0 {
				p.solution.Owner[original[v]] = int32(p.robots[l.robots[k]])
			}
		}
	}
}

// endOf is where a robot's leg ends: at the door of its next room, or at its own end.
func (p *part) endOf(robot int, l leg, later []leg) int32 {
	next := slices.IndexFunc(later, func(l leg) bool { return slices.Contains(l.robots, robot) })
	if next < 0 {
		return p.robot(robot).End
	}
	from, nearest := p.rooms[l.rooms[0]], later[next].rooms[0]
	for _, room := range later[next].rooms {
		if from.gap[room] < from.gap[nearest] {
			nearest = room
		}
	}
	return from.gate[nearest]
}

// optionsFor gives the next leg its share of the time, and reports the progress up to it.
func (p *planning) optionsFor(rooms []*room) solve.Options {
	options := p.options
	options.Measure, options.Progress = nil, nil
	if p.options.Progress != nil && p.all > 0 {
		p.options.Progress(float64(p.done) / float64(p.all))
	}
	for _, r := range rooms {
		p.done += len(r.required)
	}
	if !options.Deadline.IsZero() {
		options.Deadline = p.began.Add(time.Duration(float64(options.Deadline.Sub(p.began)) * float64(p.done) / float64(max(p.all, 1))))
	}
	return options
}

// problemOf is the problem of sweeping some rooms, and the original of each of its vertices. A lone robot gets only
// the rooms and the ways to and from them, so that its search costs no more than they are large.
func (p *planning) problemOf(rooms []*room, robots []cellgraph.Robot) (problem *cellgraph.Problem, original []int32) {
	var required []int32
	for _, r := range rooms {
		required = append(required, r.required...)
	}
	kept := slices.Repeat([]bool{len(robots) > 1}, p.Graph.Order())
	if len(robots) == 1 {
		ends := slices.DeleteFunc([]int32{robots[0].Start, robots[0].End}, func(v int32) bool { return v == cellgraph.Anywhere })
		for _, end := range slices.Compact(slices.Clone(ends)) {
			p.keepWays(kept, end, slices.Concat(required, ends), rooms)
		}
	}
	graph, renumbered := p.Graph.Induced(kept)
	clear(graph.Required)
	for _, v := range required {
		graph.Required[renumbered[v]] = true
	}
	problem = &cellgraph.Problem{Graph: graph, TurnCost: p.TurnCost}
	for _, r := range robots {
		if r.Start = renumbered[r.Start]; r.End != cellgraph.Anywhere {
			r.End = renumbered[r.End]
		}
		problem.Robots = append(problem.Robots, r)
	}
	for v, isKept := range kept {
		if isKept {
			original = append(original, int32(v))
		}
	}
	return problem, original
}

// keepWays marks the shortest ways from a vertex to some targets, and to whatever of some rooms is no further.
func (p *planning) keepWays(kept []bool, from int32, targets []int32, rooms []*room) {
	waiting := map[int32]bool{}
	for _, v := range targets {
		waiting[v] = true
	}
	p.search.Reset()
	p.search.Seed(from, 0)
	for v := p.search.Next(); v >= 0 && len(waiting) > 0; v = p.search.Next() {
		delete(waiting, v)
		p.search.Expand(v, math.Inf(1))
	}
	for _, r := range rooms {
		targets = append(targets, r.vertices...)
	}
	marked := map[int32]bool{}
	for _, v := range targets {
		for ; v >= 0 && !marked[v] && !math.IsInf(p.search.Distance[v], 1); v = p.search.Steps[v].Parent {
			marked[v], kept[v] = true, true
		}
	}
}
