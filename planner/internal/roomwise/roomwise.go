// Package roomwise solves a touring problem room by room. A room goes to one robot, which finishes it before it moves on,
// unless that would keep the others waiting. Each robot's walk is then a chain of legs, and each leg is a small problem for solve.
package roomwise

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/planner/internal/bound"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// Rooms divides a problem's graph.
type Rooms struct {
	// Of holds each vertex's room, counting from 0, or -1 if it only carries transit.
	Of []int32
	// InOrder hands the rooms out by their numbers.
	InOrder bool
	// Slack is the share by which the fleet may finish later, so that rooms stay whole.
	Slack float64
}

// mostRooms bounds the table of distances. The rooms after so many count as one.
const mostRooms = 400

// room is what lies of a room in one connected part of the graph.
type room struct {
	vertices, required []int32
	// work is the metres of its tour.
	work float64
	// gap and gate hold, for each room of the part, the distance to it and its nearest required vertex.
	gap  []float64
	gate []int32
	// fromStart and toEnd hold the distances to the ends of each robot of the part.
	fromStart, toEnd []float64
}

// leg is some rooms and the robots that sweep them together, both as indices in a part.
type leg struct{ rooms, robots []int }

// part is a connected part of the graph, with its robots as indices in the problem.
type part struct {
	*planning
	robots []int
	rooms  []*room
}

type planning struct {
	*cellgraph.Problem
	options  solve.Options
	search   *shortest.Search
	solution solve.Solution
	// done of all the required vertices have been toured since began.
	done, all int
	began     time.Time
}

// Solve is solve.Solve with the rooms kept together. It makes no use of Options.Measure.
func Solve(ctx context.Context, problem *cellgraph.Problem, rooms Rooms, options solve.Options) solve.Solution {
	g := problem.Graph
	p := &planning{Problem: problem, options: options, search: shortest.New(g.First, g.To, g.Weight), began: time.Now()}
	p.solution = solve.Solution{Walks: make([]cellgraph.Walk, len(p.Robots)), Owner: slices.Repeat([]int32{-1}, g.Order())}
	for _, part := range p.split(rooms.Of) {
		part.survey(ctx)
		if rooms.InOrder {
			part.tour(ctx, part.handOut(rooms.Slack))
		} else {
			part.tour(ctx, part.share(rooms.Slack))
		}
	}
	p.solution.Costs, p.solution.LowerBounds = p.Costs(p.solution.Walks), bound.TopSums(ctx, problem, false)
	return p.solution
}

// split finds the parts that have robots, and in each the rooms that have work.
func (p *planning) split(roomOf []int32) (parts []*part) {
	placed := make([]bool, len(p.Robots))
	for first, r := range p.Robots {
		if placed[first] {
			continue
		}
		part := &part{planning: p}
		p.flood(r.Start)
		for robot, other := range p.Robots {
			if !math.IsInf(p.search.Distance[other.Start], 1) {
				part.robots, placed[robot] = append(part.robots, robot), true
			}
		}
		rooms := make([]room, slices.Max(roomOf)+1)
		for _, v := range p.search.Reached {
			if roomOf[v] < 0 {
				continue
			}
			r := &rooms[roomOf[v]]
			if r.vertices = append(r.vertices, v); p.Graph.Required[v] {
				r.required, p.all = append(r.required, v), p.all+1
			}
		}
		for i, r := range rooms {
			if len(r.required) > 0 && len(part.rooms) < mostRooms {
				part.rooms = append(part.rooms, &rooms[i])
			} else if len(r.required) > 0 {
				last := part.rooms[mostRooms-1]
				last.vertices, last.required = append(last.vertices, r.vertices...), append(last.required, r.required...)
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// flood finds the distances from some vertices to all others.
func (p *planning) flood(from ...int32) {
	p.search.Reset()
	for _, v := range from {
		p.search.Seed(v, 0)
	}
	p.search.Run(math.Inf(1))
}

func (p *part) robot(i int) *cellgraph.Robot { return &p.Robots[p.robots[i]] }

// survey measures each room's work, and its distances from the other rooms and the robots.
func (p *part) survey(ctx context.Context) {
	for _, r := range p.rooms {
		alone := []cellgraph.Robot{{Start: r.required[0], End: r.required[0], Speed: 1}}
		problem, _ := p.problemOf([]*room{r}, alone)
		r.work = solve.Solve(ctx, problem, solve.Options{Effort: solve.Fast}).Costs[0]

		p.flood(r.required...)
		distance := p.search.Distance
		for _, other := range p.rooms {
			gate := other.required[0]
			for _, v := range other.required {
				if distance[v] < distance[gate] {
					gate = v
				}
			}
			r.gap, r.gate = append(r.gap, distance[gate]), append(r.gate, gate)
		}
		r.fromStart, r.toEnd = make([]float64, len(p.robots)), make([]float64, len(p.robots))
		for i := range p.robots {
			if r.fromStart[i] = distance[p.robot(i).Start]; p.robot(i).End != cellgraph.Anywhere {
				r.toEnd[i] = distance[p.robot(i).End]
			}
		}
	}
}

// outside stands for a robot's start or end, where a room's index is expected.
const outside = -1

// travel is the metres that a robot drives between two rooms.
func (p *part) travel(robot, from, to int) float64 {
	switch {
	case from == outside && to == outside:
		return 0
	case from == outside:
		return p.rooms[to].fromStart[robot]
	case to == outside:
		return p.rooms[from].toEnd[robot]
	}
	return p.rooms[from].gap[to]
}
