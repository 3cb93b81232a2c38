package planner

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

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
}

var solverEfforts = [...]solve.Effort{EffortDefault: solve.Default, EffortNone: solve.None, EffortFast: solve.Fast, EffortBest: solve.Best}

// searchShare is the part of a time limit that the solver gets. The rest is for fitting the paths to the floor, which a grid needs little of.
func (p *pass) searchShare() float64 {
	if p.request.CellMoves {
		return 0.8
	}
	return 0.55
}

// solve finds a walk of the cell graph for each robot.
func (p *pass) solve(ctx context.Context) error {
	r := &p.request
	options := solve.Options{Effort: solverEfforts[r.Effort], Norm: float64(r.Norm), Seed: r.Seed, Fitting: p.fitting()}
	if p.ofTrips && r.Norm != NormAll {
		options.Norm = math.Inf(1)
	}
	if r.Progress != nil {
		options.Progress = func(done float64) { r.Progress(p.timeShare - (1-done)*p.timeSpan) }
	}
	if r.isVehicle() {
		// The shares are evened out again once they are lanes.
		options.Effort, options.Progress = solve.Fast, nil
	} else if !r.CellMoves {
		options.Measure = p.realCosts(ctx)
	}
	ctx, cancel := p.limited(ctx, p.searchShare()*p.timeShare)
	defer cancel()
	if r.TimeLimit > 0 {
		options.Deadline, _ = ctx.Deadline()
	}
	p.leadIn, p.leadOut = make([]orb.LineString, len(p.fleet)), make([]orb.LineString, len(p.fleet))
	if p.fleet[0].start.Way == nil {
		return p.solveWithoutStarts(ctx, options)
	}

	problem := &cellgraph.Problem{Graph: p.graph, TurnCost: p.turnCost}
	for i, m := range p.fleet {
		robot := cellgraph.Robot{End: cellgraph.Anywhere, Speed: p.searchSpeed(&m)}
		robot.Start, p.leadIn[i] = p.enter(m.start)
		if m.end != nil {
			robot.End, p.leadOut[i] = p.enter(*m.end)
			slices.Reverse(p.leadOut[i])
		}
		robot.Busy = m.Busy + p.leadMetres(i)
		problem.Robots = append(problem.Robots, robot)
	}
	if p.roomOf != nil && !p.roomless {
		p.solution = p.solveByRooms(ctx, problem, options)
	} else {
		p.solution = solve.Solve(ctx, problem, options)
	}
	return nil
}

func (p *pass) fitting() solve.Fitting {
	switch {
	case p.request.CellMoves:
		return solve.Unfitted
	case p.timed() || p.directed || !p.evens():
		return solve.Fitted
	}
	return solve.FittedAndLevelled
}

// evens says that the paths are to be made to end together. A short trip has no time to spare for scraps: its robot has others to make.
func (p *pass) evens() bool {
	return !p.ofTrips && (p.request.Norm == NormAll || math.IsInf(float64(p.request.Norm), 1))
}

// leadMetres is the length of the ways to and from a robot's walk.
func (p *pass) leadMetres(robot int) float64 {
	return (planar.Length(p.leadIn[robot]) + planar.Length(p.leadOut[robot])) * p.floor.Resolution
}

// enter gives the vertex nearest to an approach, and the way there.
func (j *job) enter(approach floor.Approach) (int32, orb.LineString) {
	vertex, way := j.layout.Enter(approach.Pixel)
	return vertex, polyline.Extend(slices.Clone(approach.Way), way...)
}
