package planner

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/floor"
	"github.com/fleetcover/fleetcover/planner/internal/smooth"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// tours is the solver's answer, with the ways between each robot's walk and its real start and end.
type tours struct {
	solution solve.Solution
	// leadIn runs from a robot's start to its walk, and leadOut from its walk to its end.
	leadIn, leadOut []orb.LineString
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
	ctx, cancel := j.limited(ctx, searchShare)
	defer cancel()
	options := solve.Options{Effort: solverEfforts[r.Effort], Norm: float64(r.Norm), Seed: r.Seed, Progress: r.Progress}
	if r.TimeLimit > 0 {
		options.Deadline, _ = ctx.Deadline()
	}
	size := max(r.Count, len(j.fleet))
	j.leadIn, j.leadOut = make([]orb.LineString, size), make([]orb.LineString, size)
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
		robot.Busy = m.Busy + (planar.Length(j.leadIn[i])+planar.Length(j.leadOut[i]))*r.Map.Resolution
		problem.Robots = append(problem.Robots, robot)
	}
	j.solution = solve.Solve(ctx, problem, options)
	return nil
}

// enter gives the vertex nearest to a berth, and the way there.
func (j *job) enter(berth floor.Berth) (int32, orb.LineString) {
	vertex, way := j.layout.Enter(berth.Pixel)
	return vertex, floor.Extend(slices.Clone(berth.Way), way...)
}

// solveWithoutStarts makes up a robot for each of the depot-free algorithm's regions, facing along its walk.
func (j *job) solveWithoutStarts(ctx context.Context, options solve.Options) error {
	r := &j.request
	solution, err := solve.SolveWithoutStarts(ctx, j.graph, r.Count, r.Open, r.TurnCost, options)
	if err != nil {
		return failure(ErrInvalidRequest, "the floor cannot be cut into %d regions: %v", r.Count, err)
	}
	j.solution = solution
	for i, walk := range solution.Walks {
		path := project.LineString(j.layout.Follow(nil, walk[:min(2, len(walk))]), r.Map.projection())
		start := Pose{X: path[0][0], Y: path[0][1]}
		if len(path) > 1 {
			start.Yaw = math.Atan2(path[1][1]-start.Y, path[1][0]-start.X)
		}
		j.fleet = append(j.fleet, member{Robot: Robot{Name: r.nameOf(i), Start: start, Speed: 1}})
	}
	return nil
}

// assignments turns the walks into paths in the world.
func (j *job) assignments(ctx context.Context) []Assignment {
	paths := make([]orb.LineString, len(j.fleet))
	for robot := range paths {
		paths[robot] = j.pathOf(robot)
	}
	if !j.request.CellMoves {
		smoother := smooth.New(j.floor, j.pending, j.pitch(), j.axis, paths)
		smoother.Straighten(ctx)
		limited, cancel := j.limited(ctx, 1)
		defer cancel()
		smoother.Fit(limited)
		smoother.Rescue(limited, j.tolerated())
	}
	assignments := make([]Assignment, len(paths))
	for robot, m := range j.fleet {
		a := Assignment{Name: m.Name, Start: m.Start, Speed: m.Speed}
		a.Length, a.Cost = j.measurePixels(robot, paths[robot])
		a.Path = j.toWorld(m, paths[robot])
		assignments[robot] = a
	}
	return assignments
}

// tolerated is the number of pixels that the paths may miss before scraps are fetched at a higher price.
func (j *job) tolerated() int {
	const share = 0.015
	return int(share * float64(j.sweepable.Count()))
}

// pathOf is a robot's walk with its ends. A robot with no work and nowhere to go stays where it is.
func (j *job) pathOf(robot int) orb.LineString {
	walk, in, out := j.solution.Walks[robot], j.leadIn[robot], j.leadOut[robot]
	idle := len(walk) == 1 && j.solution.Owner[walk[0]] != int32(robot)
	if idle && len(in) > 0 && (len(out) == 0 || out[len(out)-1] == in[0]) {
		return orb.LineString{in[0]}
	}
	path := append(make(orb.LineString, 0, len(in)+len(walk)+len(out)), in...)
	return floor.Extend(j.layout.Follow(path, walk), out...)
}

// toWorld projects a path in place, and makes its ends exactly the points that the request gave.
func (j *job) toWorld(m member, path orb.LineString) orb.LineString {
	grid, last := j.request.Map, len(path)-1
	end := path[last]
	project.LineString(path, grid.projection())
	if m.Dock != nil && end == grid.pixelPoint(*m.Dock) {
		path[last] = *m.Dock
	} else if end == grid.pixelPoint(m.Start.point()) {
		path[last] = m.Start.point()
	}
	path[0] = m.Start.point()
	return path
}

// clear says whether the body can drive straight between two points in the world.
func (j *job) clear(a, b orb.Point) bool {
	return j.floor.Clear(j.request.Map.pixelPoint(a), j.request.Map.pixelPoint(b))
}

// measure gives Assignment.Length and Assignment.Cost for a path in the world.
func (j *job) measure(robot int, path orb.LineString) (length, cost float64) {
	return j.measurePixels(robot, project.LineString(path.Clone(), j.request.Map.pixelPoint))
}

func (j *job) measurePixels(robot int, path orb.LineString) (length, cost float64) {
	m, resolution := &j.fleet[robot], j.request.Map.Resolution
	return planar.Length(path) * resolution, (j.floor.Cost(path)*resolution + m.Busy) / m.Speed
}

// certify fills in the totals and the bounds. Where the paths are cheaper than the walks that they came from,
// each bound shrinks by the same factor, so that straightening never improves the ratio.
func (j *job) certify(result *Result) {
	costs := make([]float64, len(result.Assignments))
	for robot, a := range result.Assignments {
		costs[robot] = a.Cost
	}
	sums, walkSums := topSums(costs), topSums(j.solution.Costs)
	result.Makespan, result.Total, result.AllNormRatio = sums[0], sums[len(sums)-1], 1
	result.LowerBounds = slices.Clone(j.solution.LowerBounds)
	for i, bound := range result.LowerBounds {
		if sums[i] < walkSums[i] {
			bound *= sums[i] / walkSums[i]
		}
		result.LowerBounds[i] = min(bound, sums[i])
		// A bound of zero means that no walk need move, and the paths are only the ways to the cells.
		if bound > 0 {
			result.AllNormRatio = max(result.AllNormRatio, sums[i]/bound)
		}
	}
}

// topSums is the sum of the j largest costs, for each j from 1.
func topSums(costs []float64) []float64 {
	sums := slices.Sorted(slices.Values(costs))
	slices.Reverse(sums)
	for i := 1; i < len(sums); i++ {
		sums[i] += sums[i-1]
	}
	return sums
}
