package planner

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/planner/internal/smooth"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// assignments turns the walks into paths in the world.
func (j *job) assignments(ctx context.Context) []Assignment {
	paths := j.draft(ctx, j.solution)
	assignments := make([]Assignment, len(paths))
	for robot, m := range j.fleet {
		a := Assignment{Name: m.Name, Start: m.Start, Speed: m.Speed}
		a.Length, a.Cost = j.measurePixels(robot, paths[robot])
		a.Path = j.toWorld(m, paths[robot])
		assignments[robot] = a
	}
	return assignments
}

// toleratedMiss is the share of the sweepable floor that may be left before scraps are fetched at a higher price.
const toleratedMiss = 0.015

// draft gives the paths that follow a solution's walks, fitted to the floor. It works each solution out once.
func (j *job) draft(ctx context.Context, solution solve.Solution) []orb.LineString {
	if paths, known := j.drafts[&solution.Walks[0]]; known {
		return paths
	}
	paths := make([]orb.LineString, len(j.fleet))
	for robot := range paths {
		paths[robot] = j.pathOf(robot, solution)
	}
	if !j.request.CellMoves {
		smoother := smooth.New(j.floor, j.pending, j.pitch(), j.axis, paths)
		smoother.Straighten(ctx)
		limited, cancel := j.limited(ctx, 1)
		defer cancel()
		smoother.Fit(limited)
		smoother.Rescue(limited, int(toleratedMiss*float64(j.reach.Sweepable.Count())))
	}
	j.drafts[&solution.Walks[0]] = paths
	return paths
}

// realCosts tells the solver what its walks cost once they are paths.
func (j *job) realCosts(ctx context.Context) func(solve.Solution) []float64 {
	waived := j.waivedTurnCost()
	return func(solution solve.Solution) []float64 {
		costs := make([]float64, len(j.fleet))
		for robot, path := range j.draft(ctx, solution) {
			_, costs[robot] = j.measurePixels(robot, path)
			costs[robot] -= waived * polyline.QuarterTurns(path) / j.fleet[robot].Speed
		}
		return costs
	}
}

// waivedTurnCost is the part of a turn's charge that does not count when a mixed fleet is made to finish together.
// A schedule allows no time for turns. Without one, a turn takes somewhere between none and its charge.
func (j *job) waivedTurnCost() float64 {
	switch {
	case !slices.ContainsFunc(j.fleet, func(m member) bool { return m.Speed != j.fleet[0].Speed }):
		return 0
	case j.request.Schedule:
		return j.request.TurnCost
	}
	return j.request.TurnCost / 2
}

// pathOf is a robot's walk with its ends. A robot with no work and nowhere to go stays where it is.
func (j *job) pathOf(robot int, solution solve.Solution) orb.LineString {
	walk, in, out := solution.Walks[robot], j.leadIn[robot], j.leadOut[robot]
	idle := len(walk) == 1 && solution.Owner[walk[0]] != int32(robot)
	if idle && len(in) > 0 && (len(out) == 0 || out[len(out)-1] == in[0]) {
		return orb.LineString{in[0]}
	}
	path := append(make(orb.LineString, 0, len(in)+len(walk)+len(out)), in...)
	return polyline.Extend(j.layout.Follow(path, walk), out...)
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

// measurePixels gives Assignment.Length and Assignment.Cost for a path.
func (j *job) measurePixels(robot int, path orb.LineString) (length, cost float64) {
	m, resolution := &j.fleet[robot], j.request.Map.Resolution
	return planar.Length(path) * resolution, (j.floor.Cost(path)*resolution + m.Busy) / m.Speed
}
