package planner

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/smooth"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
	"github.com/fleetcover/fleetcover/planner/internal/trips"
)

// assignments gives the paths in the world.
func (j *job) assignments() []Assignment {
	assignments := make([]Assignment, len(j.paths))
	parallel.Each(len(j.fleet), func(robot int) {
		m := j.fleet[robot]
		a := Assignment{Name: m.Name, Start: m.Start, Speed: m.Speed, Acceleration: m.Acceleration, TurnRate: m.TurnRate}
		j.measure(&a, robot, j.course(robot))
		a.Path = j.toWorld(m, j.paths[robot].Clone())
		assignments[robot] = a
	})
	return assignments
}

// toleratedMiss is the share of the sweepable floor that may be left before scraps are fetched at a higher price.
const toleratedMiss = 0.015

// draft gives the paths that follow a solution's walks, fitted to the floor.
func (p *pass) draft(ctx context.Context, solution solve.Solution) []orb.LineString {
	if p.request.CellMoves {
		return p.follow(solution)
	}
	return p.smoothed(ctx, p.laneSmoothing(solution), p.unsweptGoal())
}

// unsweptGoal is the pixels that the lanes may leave. With the edges done, all of them would be holes in open floor.
func (p *pass) unsweptGoal() int {
	goal := toleratedMiss * float64(p.reach.Sweepable.Count())
	if p.edges != nil {
		goal /= 2
	}
	return int(goal)
}

func (p *pass) follow(solution solve.Solution) []orb.LineString {
	paths := make([]orb.LineString, len(p.fleet))
	parallel.Each(len(paths), func(robot int) { paths[robot] = p.pathOf(robot, solution) })
	return paths
}

func (p *pass) smoothing(wanted *raster.Mask, paths []orb.LineString) smooth.Spec {
	spec := smooth.Spec{Floor: p.floor, Wanted: wanted, Pitch: p.pitch(), LeastRadius: p.pixels(p.request.LeastArc), WaivedTurnCost: p.waivedTurnCost()}
	for robot, m := range p.fleet {
		spec.Robots = append(spec.Robots, smooth.Robot{Path: paths[robot], Limits: m.limits(), Busy: m.Busy / m.Speed})
	}
	return spec
}

func (p *pass) laneSmoothing(solution solve.Solution) smooth.Spec {
	spec := p.smoothing(p.pending, p.follow(solution))
	spec.Axis, spec.Even = p.lanes.Axis, p.evens()
	return spec
}

// sketch straightens and rounds some paths, which shows nearly what they will cost.
func sketch(ctx context.Context, spec smooth.Spec) *smooth.Smoother {
	smoother := smooth.New(spec)
	smoother.Straighten(ctx)
	smoother.Round(ctx)
	return smoother
}

// smoothed gives paths that leave about so many wanted pixels unswept, or fewer.
func (p *pass) smoothed(ctx context.Context, spec smooth.Spec, unswept int) []orb.LineString {
	smoother := sketch(ctx, spec)
	limited, cancel := p.limited(ctx, p.timeShare)
	defer cancel()
	smoother.Fit(limited)
	smoother.Rescue(limited, unswept)
	smoother.Level(limited)
	smoother.Rescue(limited, unswept)
	return smoother.Paths()
}

// realCosts tells the solver nearly what its walks will cost once they are paths.
func (p *pass) realCosts(ctx context.Context) func([]cellgraph.Walk) []float64 {
	return func(walks []cellgraph.Walk) []float64 {
		return sketch(ctx, p.laneSmoothing(solve.Solution{Walks: walks})).Finishes()
	}
}

// waivedTurnCost is the part of a turn's charge that does not count when a mixed fleet without limits is made to finish together.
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
func (p *pass) pathOf(robot int, solution solve.Solution) orb.LineString {
	walk, in, out := solution.Walks[robot], p.leadIn[robot], p.leadOut[robot]
	idle := len(walk) == 1 && (solution.Owner == nil || solution.Owner[walk[0]] != int32(robot))
	if idle && len(in) > 0 && (len(out) == 0 || out[len(out)-1] == in[0]) {
		return orb.LineString{in[0]}
	}
	path := append(make(orb.LineString, 0, len(in)+len(walk)+len(out)), in...)
	return polyline.Extend(p.layout.Follow(path, walk), out...)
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

// measure sets an assignment's Recharges, Length, Seconds and Cost to those of a course.
func (j *job) measure(a *Assignment, robot int, c trips.Course) {
	m := j.fleet[robot]
	a.Recharges, a.Length = c.Recharges, planar.Length(c.Path)*j.floor.Resolution
	a.Seconds, a.Cost = 0, float64(len(c.Recharges))*m.ChargeTime
	for _, trip := range c.Trips() {
		a.Seconds, a.Cost, m.Busy = a.Seconds+j.seconds(robot, trip), a.Cost+j.cost(&m, trip), 0
	}
}

func (j *job) seconds(robot int, path orb.LineString) float64 {
	drive := j.floor.Drive(j.fleet[robot].limits())
	return drive.Along(path)
}

func (j *job) cost(m *member, path orb.LineString) float64 {
	if drive := j.floor.Drive(m.limits()); drive.Timed() {
		return drive.Along(path) + m.Busy/m.Speed
	}
	return (j.floor.Cost(path)*j.floor.Resolution + m.Busy) / m.Speed
}
