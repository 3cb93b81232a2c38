package planner

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// tours is the solver's answer, with the ways between each robot's walk and its real start and end.
type tours struct {
	solution solve.Solution
	// leadIn runs from a robot's start to its walk, and leadOut from its walk to its end.
	leadIn, leadOut []orb.LineString
	// drafts holds the paths made so far, by the first of the walks that they follow.
	drafts map[*cellgraph.Walk][]orb.LineString
}

var solverEfforts = [...]solve.Effort{EffortDefault: solve.Default, EffortNone: solve.None, EffortFast: solve.Fast, EffortBest: solve.Best}

// limited is a context that also ends when a share of the request's time limit has passed.
func (j *job) limited(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if j.request.TimeLimit > 0 {
		kept := time.Duration((1 - share) * float64(j.request.TimeLimit))
		return context.WithDeadline(ctx, j.began.Add(j.request.TimeLimit-kept))
	}
	return context.WithCancel(ctx)
}

// searchShare is the part of a time limit that the solver gets. The rest is for fitting the paths to the floor.
const searchShare = 0.8

// solve finds a walk of the cell graph for each robot.
func (j *job) solve(ctx context.Context) error {
	r := &j.request
	options := solve.Options{Effort: solverEfforts[r.Effort], Norm: float64(r.Norm), Seed: r.Seed, Progress: r.Progress}
	if !r.CellMoves {
		options.Measure = j.realCosts(ctx)
	}
	ctx, cancel := j.limited(ctx, searchShare)
	defer cancel()
	if r.TimeLimit > 0 {
		options.Deadline, _ = ctx.Deadline()
	}
	size := max(r.Count, len(j.fleet))
	j.leadIn, j.leadOut = make([]orb.LineString, size), make([]orb.LineString, size)
	j.drafts = map[*cellgraph.Walk][]orb.LineString{}
	if r.Count > 0 {
		return j.solveWithoutStarts(ctx, options)
	}

	problem := &cellgraph.Problem{Graph: j.graph, TurnCost: r.TurnCost}
	for i, m := range j.fleet {
		robot := cellgraph.Robot{End: cellgraph.Anywhere, Speed: m.Speed}
		robot.Start, j.leadIn[i] = j.enter(m.start)
		if m.end != nil {
			robot.End, j.leadOut[i] = j.enter(*m.end)
			slices.Reverse(j.leadOut[i])
		}
		robot.Busy = m.Busy + j.leadMetres(i)
		problem.Robots = append(problem.Robots, robot)
	}
	j.solution = solve.Solve(ctx, problem, options)
	return nil
}

// leadMetres is the length of the ways to and from a robot's walk.
func (j *job) leadMetres(robot int) float64 {
	return (planar.Length(j.leadIn[robot]) + planar.Length(j.leadOut[robot])) * j.request.Map.Resolution
}

// enter gives the vertex nearest to an approach, and the way there.
func (j *job) enter(approach floor.Approach) (int32, orb.LineString) {
	vertex, way := j.layout.Enter(approach.Pixel)
	return vertex, polyline.Extend(slices.Clone(approach.Way), way...)
}

// solveWithoutStarts makes up a robot for each of the depot-free algorithm's regions, facing along its walk.
func (j *job) solveWithoutStarts(ctx context.Context, options solve.Options) error {
	r := &j.request
	cells := 0
	for _, required := range j.graph.Required {
		if required {
			cells++
		}
	}
	if cells < r.Count {
		return failure(ErrInvalidRequest, "the floor is too small for %d regions; ask for at most %d, or use a narrower tool", r.Count, cells)
	}
	for i := range r.Count {
		j.fleet = append(j.fleet, member{Robot: Robot{Name: r.nameOf(i), Speed: 1}})
	}
	solution, err := solve.SolveWithoutStarts(ctx, j.graph, r.Count, r.Open, r.TurnCost, options)
	if err != nil {
		return failure(ErrInvalidRequest, "the floor cannot be cut into %d regions: %v", r.Count, err)
	}
	j.solution = solution
	j.spreadStarts()
	for i, walk := range j.solution.Walks {
		path := project.LineString(j.layout.Follow(nil, walk[:min(2, len(walk))]), r.Map.projection())
		start := Pose{X: path[0][0], Y: path[0][1]}
		if len(path) > 1 {
			start.Yaw = math.Atan2(path[1][1]-start.Y, path[1][0]-start.X)
		}
		j.fleet[i].Start = start
	}
	return nil
}
