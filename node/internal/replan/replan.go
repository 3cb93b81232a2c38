// Package replan plans what is left of a job, round the routes that robots are to keep.
//
// A robot that keeps its route takes on more floor as a loop, spliced in where the route passes nearest to that floor.
// The loops are pieces of a lost robot's route where those do the job, and otherwise come from the planner.
package replan

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/traffic"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// Request is one job. Plan changes nothing that it points to.
type Request struct {
	View *world.View
	// Job and Swept are on the view's map. Job is all the floor that counts, even if it is now out of reach.
	Job, Swept *raster.Mask
	Members    []Member
	// Pass is the one to plan, counting from 1.
	Pass int
	// Underway says that the fleet is at work, so that a plan which misses the docks is better than none.
	Underway bool
	// Share lets the robots that keep their routes take on more, even if the others could do it all.
	Share bool

	// Before and Promised, if set, are the usable floor and the outcome of the plan in force.
	// The scraps that it passed over stay passed over.
	Before   *floor.Reach
	Promised *raster.Mask
	// OnlyPatches passes over every piece of floor smaller than MinArea, in square metres.
	OnlyPatches bool
	MinArea     float64
}

// Member is one robot of the fleet.
type Member struct {
	Name string
	Pose planner.Pose
	Dock *orb.Point
	motion.Limits
	// Runtime, ChargeTime and Spent are as in planner.Robot. A member with a Runtime keeps no Route.
	Runtime, ChargeTime, Spent float64
	// Out says that the robot gets no work.
	Out bool
	// Optional says that an impossible start leaves the robot out and is no error, as long as another can work.
	Optional bool

	// Route, if set, stays as it is from Progress to Committed or, with KeepAll, to its end but for a loop after Committed.
	Route               *polyline.Route
	Progress, Committed float64
	KeepAll             bool
	// Sweeping is the stretches of Route with the tool on.
	Sweeping [][2]float64
	// Dropped is the rest of its present route, if it does not keep all of that.
	Dropped orb.LineString
}

// Outcome is a plan for every member.
type Outcome struct {
	// Result holds the paths from where the robots are, kept parts included.
	// Its certificate is for all the work that is left.
	Result *planner.Result
	Paths  []Path
	// Promised is the floor that will have been swept at the end.
	Promised *raster.Mask
	// Outlook is the whole fleet's on the map alone, for the floor that has never been in the job.
	Outlook floor.Outlook
	// Traffic is set under a schedule. Its robots are the members that have a route, in order.
	Traffic *traffic.Control
}

// Path is what becomes of a member's route.
type Path struct {
	Changed bool
	// Route is nil for a robot without work.
	Route     *polyline.Route
	Itinerary fleet.Itinerary
	// Junction is the place up to which Route is the former route, or -1 if it starts afresh at the robot.
	Junction float64
	// OffFloor says that the robot was left out because of where it stands.
	OffFloor bool
}

type job struct {
	Request
	floor *floor.Reach
	// kept is the floor that is swept or on the kept routes, and skip also holds what is passed over.
	kept, skip *raster.Mask
	// passed is all that the plan in force leaves out, or nil.
	passed *raster.Mask
	// junctions holds each member's place where new work begins, or -1.
	junctions []float64
	offFloor  []bool
}

// Plan does the job. It returns an error as soon as it can if ctx ends.
func Plan(ctx context.Context, request Request) (*Outcome, error) {
	j := newJob(request)
	someKeepAll, othersWork := false, false
	for _, m := range j.Members {
		someKeepAll, othersWork = someKeepAll || m.KeepAll, othersWork || !m.KeepAll && !m.Out
	}
	if j.mayHandOver() {
		if added := j.handOver(ctx); added != nil {
			return j.merge(added)
		}
	}
	if !someKeepAll || othersWork && !j.Share {
		// A door that closes may leave floor that only the others can reach.
		outcome, err := j.plan(ctx)
		if !someKeepAll || ctx.Err() != nil || err == nil && !j.leavesFloor(outcome) {
			return outcome, err
		}
	}
	j.findJunctions(j.patches(j.skip))
	return j.plan(ctx)
}

func newJob(request Request) *job {
	j := &job{Request: request, floor: request.View.Usable, junctions: make([]float64, len(request.Members)), offFloor: make([]bool, len(request.Members))}
	for i, m := range j.Members {
		j.junctions[i] = -1
		if m.Route != nil && !m.KeepAll {
			j.junctions[i] = m.Committed
		}
	}
	j.markDone()
	return j
}

func (j *job) markDone() {
	f := j.floor
	j.kept = j.Swept.Clone()
	for _, m := range j.Members {
		floor.Sweep(j.kept, f.Placement, m.keptPart(), f.Spec.ToolWidth)
	}
	wanted := j.kept.Complement()
	if j.Before != nil {
		j.passed = f.Import(j.Before.Sweepable.Without(j.Promised), j.Before.Placement)
		wanted = wanted.Without(j.passed.Without(f.Patches(j.passed, floor.ScrapArea(j.MinArea, f.Spec.ToolWidth))))
	}
	if j.OnlyPatches {
		wanted = f.Patches(wanted.Intersection(f.Sweepable), j.MinArea)
	}
	j.skip = wanted.Complement()
}

// keptPart is the way that a member will drive whatever the plan.
func (m Member) keptPart() orb.LineString {
	switch {
	case m.Route == nil:
		return nil
	case m.KeepAll:
		return m.Route.Slice(m.Progress, m.Route.Length())
	}
	return m.Route.Slice(m.Progress, m.Committed)
}

func (m Member) keptSeconds() float64 {
	drive := motion.Drive{Limits: m.Limits}
	return drive.Along(m.keptPart())
}

// patches is the pieces of sweepable floor outside a mask that are worth a trip.
func (j *job) patches(outside *raster.Mask) *raster.Mask {
	return j.floor.Patches(j.floor.Sweepable.Without(outside), j.MinArea)
}

func (j *job) leavesFloor(outcome *Outcome) bool {
	// Any new obstacle has nooks round it that are not worth a detour.
	left := j.patches(j.skip).Without(outcome.Promised)
	return j.floor.Patches(left, floor.ScrapArea(j.MinArea, j.floor.Spec.ToolWidth)).Count() > 0
}

// plan calls the planner for the members that can take new work.
func (j *job) plan(ctx context.Context) (*Outcome, error) {
	request := planner.Request{Options: j.View.Options, Pass: j.Pass}
	request.Reserve = fleet.Reserve(request.Reserve)
	if j.skip.Count() > 0 {
		request.Swept = j.skip.Flags()
	}
	var planned []int
	for i, m := range j.Members {
		if !m.Out && !j.offFloor[i] && (!m.KeepAll || j.junctions[i] >= 0) {
			planned, request.Robots = append(planned, i), append(request.Robots, j.robot(i))
		}
	}
	for len(planned) > 0 {
		result, err := j.planOrRelax(ctx, request)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err == nil {
			return j.merge(&addition{Result: result, members: planned})
		}
		fault, ok := errors.AsType[*planner.RobotError](err)
		if !ok || !j.Members[planned[fault.Index]].Optional || len(planned) == 1 && !slices.ContainsFunc(j.Members, func(m Member) bool { return m.KeepAll }) {
			return nil, err
		}
		i := fault.Index
		j.offFloor[planned[i]] = !j.Members[planned[i]].KeepAll
		planned, request.Robots = slices.Delete(planned, i, i+1), slices.Delete(request.Robots, i, i+1)
	}
	return j.merge(&addition{Result: new(planner.Result)})
}

// planOrRelax gives up on docks where that lets a fleet at work go on, for robots that cannot be scheduled stand still.
func (j *job) planOrRelax(ctx context.Context, request planner.Request) (*planner.Result, error) {
	site := j.View.Site()
	if !request.Schedule || !j.Underway || request.Open {
		return site.Plan(ctx, request)
	}
	request.Robots, request.Open = slices.Clone(request.Robots), true
	var warnings []string
	for i, robot := range request.Robots {
		start := orb.Point{robot.Start.X, robot.Start.Y}
		if robot.Dock == nil {
			request.Robots[i].Dock = &start
		} else if robot.Runtime == 0 && !j.floor.Connects(start, *robot.Dock) {
			// Robots that are shut out together cannot all end at the spot nearest to their docks.
			request.Robots[i].Dock = nil
			warnings = append(warnings, fmt.Sprintf("robot %q has no way to its dock, and ends where its work does", robot.Name))
		}
	}
	result, err := site.Plan(ctx, request)
	if errors.Is(err, planner.ErrNoSchedule) {
		request.Seed++
		result, err = site.Plan(ctx, request)
	}
	if errors.Is(err, planner.ErrNoSchedule) {
		warnings = []string{fmt.Sprintf("the robots end where their work does, because with their docks there is %v", err)}
		for i, robot := range request.Robots {
			// A robot with a battery would take its start for its charger.
			if robot.Runtime == 0 {
				request.Robots[i].Dock = nil
			}
		}
		result, err = site.Plan(ctx, request)
	}
	if err == nil {
		result.Warnings = append(warnings, result.Warnings...)
	}
	return result, err
}

func (j *job) robot(i int) planner.Robot {
	m := j.Members[i]
	robot := planner.Robot{Name: m.Name, Start: m.Pose, Speed: m.Speed, Acceleration: m.Acceleration, TurnRate: m.TurnRate}
	robot.Runtime, robot.ChargeTime, robot.Spent = m.Runtime, m.ChargeTime, m.Spent
	if options := j.View.Options; (!options.Open || m.Runtime > 0) && m.Dock != nil {
		if robot.Dock = m.Dock; !options.Schedule || m.Runtime > 0 {
			robot.Dock = new(j.beside(*m.Dock))
		}
	}
	if m.Route == nil {
		return robot
	}
	junction := m.Route.At(j.junctions[i])
	robot.Start = planner.Pose{X: junction[0], Y: junction[1], Yaw: m.Route.Heading(j.junctions[i])}
	robot.Busy = m.keptSeconds() * m.Speed
	if m.KeepAll {
		robot.Dock = &junction
	}
	return robot
}

// beside moves a dock out of the way of the obstacles. The planner would lead a robot right up to a cramped one,
// as it must where the dock is against a wall.
func (j *job) beside(dock orb.Point) orb.Point {
	if f := j.floor; f.Crowded(dock) {
		if pixel, found := f.Standable.Nearest(f.ToPixels(dock), 2*f.Radius+2); found {
			return f.ToWorld()(pixel.Centre())
		}
	}
	return dock
}
