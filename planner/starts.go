package planner

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// solveWithoutStarts starts a robot in each of the depot-free algorithm's regions, facing along its walk.
func (p *pass) solveWithoutStarts(ctx context.Context, options solve.Options) error {
	r := &p.request
	cells := 0
	for _, required := range p.graph.Required {
		if required {
			cells++
		}
	}
	if cells < r.Count {
		return failure(ErrInvalidRequest, "the floor is too small for %d regions; ask for at most %d, or use a narrower tool", r.Count, cells)
	}
	solution, err := solve.SolveWithoutStarts(ctx, p.graph, r.Count, r.Open, p.turnCost, options)
	if err != nil {
		return failure(ErrInvalidRequest, "the floor cannot be cut into %d regions: %v", r.Count, err)
	}
	p.solution = solution
	p.spreadStarts()
	for i, walk := range p.solution.Walks {
		path := project.LineString(p.layout.Follow(nil, walk[:min(2, len(walk))]), r.Map.projection())
		start := Pose{X: path[0][0], Y: path[0][1]}
		if len(path) > 1 {
			start.Yaw = math.Atan2(path[1][1]-start.Y, path[1][0]-start.X)
		}
		p.job.fleet[i].Start = start
	}
	return nil
}

// suggestStarts places the fleet by a quick plan, for a job that has more to it than one tour each.
func (j *job) suggestStarts(ctx context.Context) error {
	p := &pass{job: j, fleet: j.fleet, graph: j.graph}
	if err := p.solveWithoutStarts(ctx, solve.Options{Effort: solve.Fast, Seed: j.request.Seed}); err != nil {
		return err
	}
	for i, walk := range p.solution.Walks {
		m, at := &j.fleet[i], j.layout.Follow(nil, walk[:1])
		pixel, _ := j.floor.Foothold(at[0])
		if m.start = (floor.Approach{Way: polyline.Extend(at, pixel.Centre()), Pixel: pixel}); !j.open(m.Robot) {
			m.end = new(m.start)
		}
	}
	return nil
}

// spreadStarts moves suggested starts along their walks until no two bodies overlap there. A robot whose whole
// walk is too near the others' starts keeps its own.
func (p *pass) spreadStarts() {
	r := &p.request
	apart := p.pixels(2 * (r.RobotRadius + r.Margin))
	place := func(vertex int32) orb.Point { return p.layout.Follow(nil, cellgraph.Walk{vertex})[0] }
	var taken []orb.Point
	vacant := func(vertex int32) bool {
		at := place(vertex)
		return !slices.ContainsFunc(taken, func(other orb.Point) bool { return planar.Distance(at, other) < apart })
	}
	// The shortest walks have the least choice, so they choose first.
	walks := p.solution.Walks
	order := make([]int, len(walks))
	for robot := range order {
		order[robot] = robot
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(walks[a]) - len(walks[b]) })
	priced := cellgraph.Problem{Graph: p.graph, TurnCost: p.turnCost, Robots: []cellgraph.Robot{{Speed: 1}}}
	for _, robot := range order {
		if first := slices.IndexFunc(walks[robot], vacant); first > 0 {
			walks[robot] = startedAt(walks[robot], first, r.Open)
			p.solution.Costs[robot] = priced.Cost(0, walks[robot])
		}
		taken = append(taken, place(walks[robot][0]))
	}
}

// startedAt is a walk of the same vertices that begins at one of them. An open one first goes back to its old start.
func startedAt(walk cellgraph.Walk, first int, open bool) cellgraph.Walk {
	if !open {
		return slices.Concat(walk[first:], walk[1:first+1])
	}
	back := slices.Clone(walk[1 : first+1])
	slices.Reverse(back)
	return slices.Concat(back, walk)
}
