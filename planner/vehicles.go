package planner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
	"github.com/fleetcover/fleetcover/planner/internal/swath"
)

// parkedNear is how near its dock, in metres, a mission's robot may have stopped and need not drive a loop to get nearer.
const parkedNear = 0.3

// vehicles is what a job knows if its robots have a footprint or a turning radius.
type vehicles struct {
	*swath.Fleet
	// stays marks the robots that cannot leave their docks once they are back.
	stays []bool
}

func (o *Options) steering() motion.Steering {
	return motion.Steering{TurningRadius: o.TurningRadius, Reverse: o.Reverse}
}

// isVehicle says that where the body can go depends on its heading. The options must have been through withBody.
func (o *Options) isVehicle() bool { return o.Footprint != "" || o.TurningRadius > 0 }

// withBody makes RobotRadius the footprint's inner radius, and drops what means nothing.
func (o Options) withBody() Options {
	if body, err := motion.ParseFootprint(o.Footprint); body != nil {
		o.RobotRadius = body.Inner
	} else if err == nil {
		o.Footprint = ""
	}
	o.Reverse = o.Reverse && o.isVehicle()
	return o
}

// swingRadius is that of the disc which holds the body whichever way it faces, in metres.
func (o *Options) swingRadius() float64 {
	_, outer := motion.Radii(o.Footprint, o.RobotRadius)
	return outer
}

func (o *Options) validateVehicle() error {
	if _, err := motion.ParseFootprint(o.Footprint); err != nil {
		return failure(ErrInvalidRequest, "%v", err)
	}
	switch {
	case !inRange(o.TurningRadius) || o.TurningRadius < 0:
		return failure(ErrInvalidRequest, "the turning radius is %g; give the tightest turn's in metres, or 0 for turning on the spot", o.TurningRadius)
	case o.CellMoves && o.isVehicle():
		return failure(ErrInvalidRequest, "a grid of cells has no room for a footprint or a turning radius; leave those out, or use a map in metres")
	}
	return nil
}

// sweepAsVehicles is sweep for robots that cannot follow the solver's walks. Those still say who sweeps what.
func (j *job) sweepAsVehicles(ctx context.Context) error {
	r := &j.request
	if err := j.placeVehicles(ctx); err != nil {
		return err
	}
	if j.floor.Rooms != nil {
		j.labelRooms()
	}
	j.paths, j.repeats, j.recharges = make([]orb.LineString, len(j.fleet)), make([][]int, len(j.fleet)), make([][]int, len(j.fleet))
	if j.tires() {
		if err := j.fitBatteries(); err != nil {
			return err
		}
	}
	first, end := r.passRange()
	for number := first; number < end; number++ {
		p := j.newPass(number)
		if err := p.solve(ctx); err != nil {
			return err
		}
		limited, cancel := j.limited(ctx, float64(number+1-first)/float64(end-first))
		err := p.sweepLegs(limited, number == end-1)
		if cancel(); err != nil {
			return err
		}
		j.first, j.due = cmp.Or(j.first, p), append(j.due, p.whole)
		j.takeCourses()
	}
	if j.batteries == nil {
		return nil
	}
	for robot, stays := range j.vehicles.stays {
		if stays {
			j.batteries.robots[robot].Full = 0
		}
	}
	j.batteries.tooFar = j.batteries.tooFar.Union(j.vehicles.Cut(j.batteries.robots))
	j.takeCourses()
	j.warnOfFlatBatteries()
	return nil
}

func (j *job) takeCourses() {
	for robot, c := range j.vehicles.Courses() {
		j.paths[robot], j.repeats[robot], j.recharges[robot] = c.Path, c.Repeats, c.Recharges
	}
}

// sweepLegs makes the pass one leg, or one for each room.
func (p *pass) sweepLegs(ctx context.Context, last bool) error {
	leg := swath.Leg{Pending: p.pending, Whole: p.wanted.Count(), Graph: p.graph, Owner: p.solution.Owner, Walks: p.solution.Walks}
	leg.Walls = [...]swath.Walls{EdgesNone: swath.WallsAnyTime, EdgesFirst: swath.WallsFirst, EdgesLast: swath.WallsLast}[p.request.Edges]
	if leg.Repeats, leg.Last = p.repeated, last; !p.directed {
		leg.Graph = p.lanes.Directed(false)
	}
	legs := []swath.Leg{leg}
	if rooms := p.roomsInTurn(); len(rooms) > 0 {
		legs = nil
		for i, room := range rooms {
			own, in := leg, p.floor.Rooms.Mask(func(other int) bool { return other == room })
			own.Pending, own.Whole, own.KeepShares = p.pending.Intersection(in), p.wanted.Intersection(in).Count(), true
			own.Repeats, own.Last = leg.Repeats && i == 0, last && i == len(rooms)-1
			legs = append(legs, own)
		}
	}
	for _, leg := range legs {
		if lost, ok := errors.AsType[*swath.NoWayHome](p.vehicles.Sweep(ctx, leg)); ok {
			return &RobotError{lost.Robot, p.fleet[lost.Robot].Name, failure(ErrBlocked, "no way from %s to its dock fits; move one of them to more open floor",
				describe(p.fleet[lost.Robot].Start.point()))}
		}
	}
	return nil
}

// roomsInTurn lists the rooms with floor to sweep, in the order in which the walks come to them.
func (p *pass) roomsInTurn() (rooms []int) {
	if p.roomOf == nil {
		return nil
	}
	pixels, begun := p.floor.Rooms.Count(p.pending), map[int]int{}
	for robot, walk := range p.solution.Walks {
		for step, v := range slices.Backward(walk) {
			if p.solution.Owner[v] == int32(robot) && p.graph.Required[v] {
				begun[int(p.roomOf[v])] = step
			}
		}
	}
	for room, count := range pixels {
		if count == 0 {
			continue
		}
		if rooms = append(rooms, room); p.request.InOrder {
			if begun[room] = len(p.request.Rooms); room < len(p.request.Rooms) {
				begun[room] = room
			}
			if names := p.request.RoomNames; len(names) > 0 {
				begun[room] = floor.Place(names, p.request.Rooms[room].Name)
			}
		}
	}
	slices.SortStableFunc(rooms, func(a, b int) int { return begun[a] - begun[b] })
	return rooms
}

var vehicleEfforts = [...]float64{EffortDefault: 1, EffortNone: 0.1, EffortFast: 0.3, EffortBest: 8}

func (j *job) newVehicles() *vehicles {
	// A norm of this p is as good as the largest cost, and smoother to search in.
	const evenPower = 6
	r, pitch := &j.request, j.pitch()
	road := steer.Spec{Space: j.floor.Space(), Reachable: j.reach.Reachable, Pitch: pitch}
	perRadian := j.pixels(j.turnCost) / (math.Pi / 2)
	road.Prices = steer.Prices{Pivot: perRadian, Arc: perRadian / 4, Stop: pitch / 8, Shift: max(j.pixels(j.turnCost), pitch/2), Backward: 1.2}
	if limits := j.fleet[0].limits(); limits.Timed() {
		radius := cmp.Or(r.TurningRadius, min(r.pitch()/2, limits.EasyRadius()))
		stop := 0.0
		if limits.Acceleration > 0 {
			stop = limits.Speed / limits.Acceleration
		}
		price := func(seconds float64) float64 { return j.pixels(max(seconds, 0) * limits.Speed) }
		road.Pivot, road.Braking = price(limits.CornerSeconds(math.Pi/2, 0)-stop)/(math.Pi/2), price(stop)
		road.Arc = max(price(limits.CornerSeconds(math.Pi/2, radius)+(2-math.Pi/2)*radius/limits.Speed)/(math.Pi/2), pitch/8)
		if road.Shift = max(price(stop), pitch/2); radius >= r.LeastArc {
			road.Rounding = j.pixels(radius)
		}
	}
	spec := swath.Spec{Roadmap: steer.New(road), Lanes: j.lanes, Power: evenPower, Effort: vehicleEfforts[r.Effort], Seed: r.Seed}
	if r.Norm != NormAll {
		spec.Power = min(math.Round(float64(r.Norm)), evenPower)
	}
	return &vehicles{Fleet: swath.New(spec)}
}

// placeVehicles finds where each robot can go with its heading, and where it ends.
func (j *job) placeVehicles(ctx context.Context) error {
	r, f := &j.request, j.floor
	if j.pixels(r.TurningRadius) > float64(max(f.Width, f.Height)) {
		return failure(ErrInvalidRequest, "a turning radius of %g m leaves no room to turn on a map of %.3g x %.3g m; give it in metres",
			r.TurningRadius, float64(f.Width)*f.Resolution, float64(f.Height)*f.Resolution)
	}
	if j.vehicles = j.newVehicles(); r.Count > 0 {
		if err := j.suggestVehicleStarts(ctx); err != nil {
			return err
		}
	}
	// A robot at work is where it is, and has to be led on from there. Any other must start clear, if not by its margin.
	const rounding = 0.2
	over := 0.0
	if f.InMission {
		over = j.pixels(r.swingRadius() / 2)
	}
	for i, m := range j.fleet {
		robot := swath.Robot{Start: j.poseOf(m.Start), Pace: m.Speed, Busy: j.pixels(m.Busy)}
		if f.InMission {
			robot.Near = j.pixels(parkedNear)
		}
		if m.Runtime > 0 {
			robot.Pace *= m.Runtime / (m.Runtime + m.ChargeTime)
		}
		dock := *cmp.Or(m.Dock, new(m.Start.point()))
		if !j.open(m.Robot) {
			robot.Dock = new(f.ToPixels(dock))
		}
		placed, err := j.vehicles.Add(robot, j.pixels(r.Margin)+rounding, over)
		if err != nil {
			return &RobotError{i, m.Name, j.whyStuck(m.Start, err)}
		}
		if placed.Cramped {
			j.warn("robot %q starts too near an obstacle for its body and margin, and is led out", m.Name)
		}
		short := 0.0
		if placed.End != nil {
			short = planar.Distance(*placed.End, *robot.Dock) * f.Resolution
		}
		if short > 1e-6 {
			j.warn("robot %q has no way to its dock at %s, and ends %.2f m from it", m.Name, describe(dock), short)
		} else if placed.Stays {
			j.warn("robot %q can only come to its dock at %s with a heading from which it cannot leave; %s", m.Name, describe(dock), j.cure("move the dock"))
		}
		if v := j.vehicles; r.Schedule && len(j.fleet) > 1 {
			// The schedule first tries for a tenth more than it needs.
			v.Parking, v.Clearance = append(v.Parking, robot.Start.At), j.pixels(2.2*(r.swingRadius()+r.Margin))
			if placed.End != nil && *placed.End != robot.Start.At {
				v.Parking = append(v.Parking, *placed.End)
			}
		}
		j.vehicles.stays = append(j.vehicles.stays, placed.Stays || short > dockReach)
	}
	return ctx.Err()
}

// poseOf is a pose in pixels and radians of the map.
func (j *job) poseOf(p Pose) motion.Pose {
	return motion.Pose{At: j.floor.ToPixels(p.point()), Yaw: motion.Shorter(p.Yaw - j.floor.Origin.Yaw)}
}

func (j *job) whyStuck(start Pose, cause error) error {
	at := describe(start.point())
	switch {
	case errors.Is(cause, swath.ErrTouches):
		return failure(ErrBlocked, "at %s with a yaw of %.2f the body touches an obstacle; move or turn it", at, start.Yaw)
	case errors.Is(cause, swath.ErrNoMove):
		return failure(ErrBlocked, "no move fits from %s with a yaw of %.2f; %s", at, start.Yaw, j.cure("turn it to face open floor"))
	}
	return failure(ErrBlocked, "from %s with a yaw of %.2f there is no way to floor with room to turn round; %s", at, start.Yaw, j.cure("check its size and turning radius, start it on more open floor"))
}

// cure adds reversing to one, if that is not allowed yet.
func (j *job) cure(first string) string {
	if j.request.Reverse {
		return first
	}
	return first + ", or let it reverse"
}

// suggestVehicleStarts moves the starts that would suit discs to the nearest poses from which vehicles can work.
func (j *job) suggestVehicleStarts(ctx context.Context) error {
	if err := j.suggestStarts(ctx); err != nil {
		return err
	}
	var taken []orb.Point
	for i := range j.fleet {
		m := &j.fleet[i]
		pose, found := j.vehicles.Suggest(j.poseOf(m.Start), taken, j.pixels(2*(j.request.swingRadius()+j.request.Margin))+1)
		if !found && i == 0 {
			return failure(ErrNothingToSweep, "the vehicle has room to turn round nowhere near %s; %s", describe(m.Start.point()), j.cure("check its size and turning radius"))
		} else if !found {
			pose, _ = j.vehicles.Suggest(j.poseOf(j.fleet[0].Start), taken, j.pixels(2*(j.request.swingRadius()+j.request.Margin))+1)
		}
		at := j.floor.ToWorld()(pose.At)
		m.Start, taken = Pose{at[0], at[1], motion.Shorter(pose.Yaw + j.floor.Origin.Yaw)}, append(taken, pose.At)
		if m.start = (floor.Approach{Way: orb.LineString{pose.At}, Pixel: raster.PixelAt(pose.At)}); m.end != nil {
			m.end = new(m.start)
		}
	}
	return nil
}

// ErrUndrivable is the kind of failure, for errors.Is, in which a path fails the last check against the vehicle.
var ErrUndrivable = errors.New("no drivable path")

// checkVehicles drives the finished paths once more, so that no slip in the making can give one that a vehicle cannot drive.
// It also notes where they go backwards.
func (j *job) checkVehicles(result *Result) error {
	space := j.vehicles.Eased.Tolerant()
	for robot := range result.Assignments {
		a := &result.Assignments[robot]
		path, yaw := project.LineString(a.Path.Clone(), j.floor.ToPixels), j.poseOf(a.Start).Yaw
		if fault, drives := space.Drives(path, yaw); !drives {
			return &RobotError{robot, a.Name, failure(ErrUndrivable, "the vehicle could not take its path at %s; try another seed", describe(j.floor.ToWorld()(fault)))}
		}
		a.Reverse = space.Reversals(path, yaw)
	}
	if j.request.Schedule {
		return j.checkBodiesApart(result.Assignments)
	}
	return nil
}
