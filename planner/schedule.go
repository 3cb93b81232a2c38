package planner

import (
	"context"
	"errors"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner/internal/schedule"
)

// ErrNoSchedule is the kind of failure, for errors.Is, in which Options.Schedule finds no way to keep two robots apart.
var ErrNoSchedule = errors.New("no schedule")

// touching is how far, in metres, two bodies may overlap where they are placed and still count as side by side.
const touching = 1e-3

// schedule gives the assignments times at which no two bodies overlap.
func (j *job) schedule(ctx context.Context, result *Result) error {
	r := &j.request
	problem := &schedule.Problem{
		Floor: j.floor, Clearance: j.pixels(2 * (r.RobotRadius + r.Margin)),
		Pending: j.pending, Reach: j.laneReach() + floor.SweepSlack, CellMoves: r.CellMoves,
	}
	for robot, a := range result.Assignments {
		m := j.fleet[robot]
		problem.Robots = append(problem.Robots, schedule.Robot{
			Path:  project.LineString(a.Path.Clone(), r.Map.pixelPoint),
			Speed: j.pixels(a.Speed), Ready: m.Busy / a.Speed, Open: r.Open && m.Dock == nil,
			Limits: m.limits(), Repeats: j.repeats[robot], OneWay: r.Edges != EdgesNone || len(j.repeats[robot]) > 0,
		})
	}
	if err := j.checkSpacing(result.Assignments, problem.Robots); err != nil {
		return err
	}
	tracks, err := schedule.Solve(ctx, problem)
	if conflict := (*schedule.Conflict)(nil); errors.As(err, &conflict) {
		return failure(ErrNoSchedule, "robots %q and %q find no way past each other at %s; start them further apart or on wider floor, "+
			"use fewer robots, or try another seed",
			j.fleet[conflict.Robots[0]].Name, j.fleet[conflict.Robots[1]].Name, describe(r.Map.projection()(conflict.Place)))
	} else if err != nil {
		return err
	}
	for robot, track := range tracks {
		a := &result.Assignments[robot]
		j.measure(a, robot, track.Path)
		a.Path, a.Times = j.trackToWorld(j.fleet[robot], track.Path), track.Times
	}
	return nil
}

// trackToWorld is toWorld for a path that may wait at its start, and so repeat that point.
func (j *job) trackToWorld(m member, path orb.LineString) orb.LineString {
	waits := len(path) > 1 && path[1] == path[0]
	if path = j.toWorld(m, path); waits {
		path[1] = path[0]
	}
	return path
}

// checkSpacing refuses robots that overlap where they start or must end, and warns if the margin is lost there.
func (j *job) checkSpacing(assignments []Assignment, robots []schedule.Robot) error {
	bodies, warned := 2*j.request.RobotRadius, false
	check := func(a, b Assignment, verb string, p, q orb.Point) error {
		switch apart := planar.Distance(p, q); {
		case apart < bodies-touching:
			return failure(ErrNoSchedule, "robots %q and %q %s %.2f m apart at %s, so their bodies overlap; put them at least %g m apart",
				a.Name, b.Name, verb, apart, describe(p), bodies)
		case apart < bodies+2*j.request.Margin-touching && !warned:
			warned = true
			j.warn("robots %q and %q %s only %.2f m apart; the schedule keeps such pairs as far apart as that, without the full margin",
				a.Name, b.Name, verb, apart)
		}
		return nil
	}
	for second, b := range assignments {
		for first, a := range assignments[:second] {
			err := check(a, b, "start", a.Path[0], b.Path[0])
			if err == nil && !robots[first].Open && !robots[second].Open {
				err = check(a, b, "end", a.Path[len(a.Path)-1], b.Path[len(b.Path)-1])
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
