package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner/internal/schedule"
	"github.com/fleetcover/fleetcover/planner/internal/trips"
)

// ErrNoSchedule is the kind of failure, for errors.Is, in which Options.Schedule finds no way to keep two robots apart.
var ErrNoSchedule = errors.New("no schedule")

// touching is how far, in metres, two bodies may overlap where they are placed and still count as side by side.
const touching = 1e-3

// schedule gives the assignments times at which no two bodies overlap. With batteries it goes round by round:
// each robot makes one trip in a round, and the next round begins when all are back.
func (j *job) schedule(ctx context.Context, result *Result) error {
	if err := j.checkSpacing(result.Assignments); err != nil {
		return err
	}
	tracks, recharges, rounds := make([]schedule.Track, len(j.fleet)), make([][]int, len(j.fleet)), 1
	for _, own := range j.recharges {
		rounds = max(rounds, len(own)+1)
	}
	begins := 0.0
	for round := range rounds {
		problem := j.round(result.Assignments, round)
		for robot, track := range tracks {
			if r := &problem.Robots[robot]; round > 0 && round <= len(j.recharges[robot]) {
				r.Ready = max(track.Times[len(track.Times)-1]+j.fleet[robot].ChargeTime-begins, 0)
				recharges[robot] = append(recharges[robot], len(track.Path)-1)
			}
		}
		timed, delay, err := j.solveRound(ctx, problem, round)
		if err != nil {
			return err
		}
		ends := begins
		for robot, track := range timed {
			if err := j.checkDetours(robot, round, problem.Robots[robot].Path, track.Path); err != nil {
				return err
			}
			tracks[robot] = followedBy(tracks[robot], track, begins+delay)
			ends = max(ends, begins+delay+track.Times[len(track.Times)-1])
		}
		begins = ends
	}
	for robot, track := range tracks {
		a := &result.Assignments[robot]
		j.measure(a, robot, trips.Course{Path: track.Path, Recharges: recharges[robot]})
		a.Path, a.Times = j.trackToWorld(j.fleet[robot], track.Path), track.Times
	}
	return nil
}

// round is the problem of timing each robot's trip with some number. A robot that has no more stands at its end.
func (j *job) round(assignments []Assignment, round int) *schedule.Problem {
	r := &j.request
	problem := &schedule.Problem{
		Floor: j.floor, Clearance: j.pixels(2 * (r.swingRadius() + r.Margin)),
		Pending: j.pending, Reach: j.laneReach() + floor.SweepSlack, CellMoves: r.CellMoves, Deadline: j.deadline(),
	}
	if problem.OnRails = j.vehicles != nil; problem.OnRails {
		problem.Chord = 2 * j.vehicles.Stub
	}
	for robot, a := range assignments {
		m, ends := j.fleet[robot], slices.Concat([]int{0}, a.Recharges, []int{len(a.Path) - 1})
		first, last := ends[min(round, len(ends)-1)], ends[min(round+1, len(ends)-1)]
		given := schedule.Robot{
			Path: project.LineString(a.Path[first:last+1].Clone(), r.Map.pixelPoint), Speed: j.pixels(a.Speed),
			// Where there are more rounds, an open robot must stay where the next expects it.
			Open:   j.open(m.Robot) && j.batteries == nil,
			Limits: m.limits(), OneWay: r.Edges != EdgesNone || len(j.repeats[robot]) > 0 || j.inOrder(),
		}
		for _, repeat := range j.repeats[robot] {
			given.Repeats = append(given.Repeats, min(max(repeat, first), last)-first)
		}
		if round == 0 {
			given.Ready = m.Busy / a.Speed
		}
		problem.Robots = append(problem.Robots, given)
	}
	return problem
}

// solveRound times a round. If robots that are still charging are in the way, it begins after a delay, when all are ready.
func (j *job) solveRound(ctx context.Context, problem *schedule.Problem, round int) (tracks []schedule.Track, delay float64, err error) {
	tracks, err = schedule.Solve(ctx, problem)
	if _, clash := errors.AsType[*schedule.Conflict](err); clash && round > 0 {
		for i := range problem.Robots {
			delay, problem.Robots[i].Ready = max(delay, problem.Robots[i].Ready), 0
		}
		tracks, err = schedule.Solve(ctx, problem)
	}
	if conflict, clash := errors.AsType[*schedule.Conflict](err); clash {
		err = failure(ErrNoSchedule, "robots %q and %q find no way past each other at %s; start them further apart or on wider floor, "+
			"use fewer robots, or try another seed",
			j.fleet[conflict.Robots[0]].Name, j.fleet[conflict.Robots[1]].Name, describe(j.request.Map.projection()(conflict.Place)))
	}
	return tracks, delay, err
}

// checkDetours refuses a trip that fitted its charge, and has been led round others for more than the reserve.
func (j *job) checkDetours(robot, round int, planned, timed orb.LineString) error {
	m := j.fleet[robot]
	charge := m.Runtime
	if round == 0 {
		charge *= 1 - m.Spent
	}
	if m.Runtime > 0 && j.seconds(robot, timed) > charge && j.seconds(robot, planned) <= charge-m.Runtime*j.reserve() {
		return failure(ErrNoSchedule, "giving way would run robot %q flat; raise the reserve, or try another seed", m.Name)
	}
	return nil
}

// followedBy is a track and then another, which begins at its end and whose times count from a later moment.
func followedBy(track, next schedule.Track, begins float64) schedule.Track {
	if track.Path == nil {
		return next
	}
	if len(next.Path) == 1 {
		return track
	}
	for i, point := range next.Path {
		if last := len(track.Path) - 1; i > 0 || begins > track.Times[last] && next.Path[1] != point {
			if planar.Distance(point, track.Path[last]) < 1e-9 {
				point = track.Path[last]
			}
			track.Path, track.Times = append(track.Path, point), append(track.Times, begins+next.Times[i])
		}
	}
	return track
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
func (j *job) checkSpacing(assignments []Assignment) error {
	bodies, warned := 2*j.request.RobotRadius, false
	check := func(a, b Assignment, verb string, p, q orb.Point) error {
		switch apart := planar.Distance(p, q); {
		case apart < bodies-touching:
			return failure(ErrNoSchedule, "robots %q and %q %s %.2f m apart at %s, so their bodies overlap; put them at least %g m apart",
				a.Name, b.Name, verb, apart, describe(p), bodies)
		case apart < 2*(j.request.swingRadius()+j.request.Margin)-touching && !warned:
			warned = true
			j.warn("robots %q and %q %s only %.2f m apart; the schedule keeps such pairs as far apart as that, without the full margin",
				a.Name, b.Name, verb, apart)
		}
		return nil
	}
	for second, b := range assignments {
		for first, a := range assignments[:second] {
			err := check(a, b, "start", a.Path[0], b.Path[0])
			if err == nil && !j.open(j.fleet[first].Robot) && !j.open(j.fleet[second].Robot) {
				err = check(a, b, "end", a.Path[len(a.Path)-1], b.Path[len(b.Path)-1])
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
