// Package dispatch hands the robots' routes to Nav2 in goals that suit each controller, and believes only their poses.
package dispatch

import (
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

const (
	// cancelPatience is how long a cancelled goal may take to end before it is forgotten.
	cancelPatience = 3 * time.Second
	// comeToRest is the time from a goal's end until the robot's pose shows where it stopped.
	comeToRest = 300 * time.Millisecond
	// A goal is at least worthAGoal metres long, unless it ends at a stop or the way has opened no further for crawlAfter.
	worthAGoal = 0.3
	crawlAfter = time.Second
	// maxTurns on the spot precede a drive. A robot that does not report its heading seems never to have turned.
	maxTurns = 2
)

// Goal is node.Goal.
type Goal struct {
	ID            uint64
	Robot, Action string
	Path          *msgs.Path

	ControllerID, GoalCheckerID, ProgressCheckerID string
}

// Dispatcher is the client of every robot's controller.
type Dispatcher struct {
	// Send and Cancel must be set before the first Tick. Nudge may be, and is as in nav2.Behaviours.
	Send, Cancel func(Goal)
	Nudge        func(id uint64, robot string, metres, speed float64) (offered bool)

	env      *env.Env
	world    *world.World
	fleet    *fleet.Fleet
	clients  map[*fleet.Robot]*client
	lastGoal uint64
}

// purpose is what a goal is for.
type purpose int

const (
	drive purpose = iota
	turn
	escape
	nudge
)

// order is a goal that has not been seen through.
type order struct {
	Goal
	purpose purpose
	stretch
	// cancelling holds from when the goal was cancelled, and succeeded from when its server said so.
	cancelling, succeeded env.Debounce
	// complaint is why we cancelled it, if it was going wrong.
	complaint string
	// progress and driven are the robot's when it last got along its route.
	progress, driven float64
	progressAt       time.Duration
}

// client is the state of one robot's hand-off.
type client struct {
	order *order
	// start is the robot's count of Starts when the dispatcher last looked.
	start int
	// restsAt is when the robot will have stopped, and retryAt the earliest time for another goal.
	restsAt, retryAt time.Duration
	// limit is how far the robot may drive, as it has been since limitAt.
	limit   float64
	limitAt time.Duration
	// turns counts those on the spot since the last drive.
	turns int

	// failures counts the goals that failed near failedAt. After the second an escape is due, and then under way.
	failures int
	failedAt orb.Point
	escaping bool
	escape   *stretch
}

// New has sent nothing.
func New(e *env.Env, w *world.World, f *fleet.Fleet) *Dispatcher {
	return &Dispatcher{env: e, world: w, fleet: f, clients: map[*fleet.Robot]*client{}}
}

func (d *Dispatcher) clientOf(r *fleet.Robot) *client {
	if d.clients[r] == nil {
		d.clients[r] = new(client)
	}
	return d.clients[r]
}

// Tick cancels the goals that must not go on, and sends the next to each robot that is free to move.
// Limits holds the place on its route up to which each robot may drive, if it may at all.
func (d *Dispatcher) Tick(limits map[*fleet.Robot]float64) {
	for _, r := range d.fleet.Robots {
		c, follows := d.clientOf(r), d.env.Settings.FollowPath
		limit, mayMove := limits[r]
		if mayMove = mayMove && !r.ControllerPending && !r.Unheard; !mayMove || !follows || c.start != r.Starts {
			d.cancel(r, c)
			c.start, c.turns, c.escape = r.Starts, 0, nil
		}
		if o := c.order; o != nil && o.purpose == drive && o.to > limit+tracker.Stride/10 {
			d.cancel(r, c)
		}
		if r.State.Out() {
			c.failures, c.escaping = 0, false
		}
		r.Failing = c.failures > 1 && r.State.Busy() && tracker.Near(r.Place(), c.failedAt, tracker.Departure)
		if limit != c.limit {
			c.limit, c.limitAt = limit, d.env.Now
		}
		d.watch(r, c)
		free := mayMove && r.State.Available() && limit > r.Progress+fleet.Arrived
		// While the view is behind, the path may be blocked by what it will show.
		if free && follows && d.env.Now >= c.retryAt && !d.world.Behind {
			free = d.advance(r, c, limit)
		}
		if !free && (c.order == nil || c.order.cancelling.Holds) {
			r.State.Fire(state.Hold)
		} else {
			r.State.Fire(state.Release)
		}
	}
}

// advance gives a robot its next goal, if one is due. It returns false while the way is open too short a distance.
func (d *Dispatcher) advance(r *fleet.Robot, c *client, limit float64) (free bool) {
	if c.order != nil {
		d.extend(r, c, limit)
		return true
	}
	if c.escaping && d.escape(r, c, limit) || limit <= r.Progress+fleet.Arrived {
		return true
	}
	next := order{purpose: escape}
	if c.escape != nil {
		next.stretch = *c.escape
	} else {
		next = order{purpose: drive, stretch: d.nextStretch(r, limit)}
		if !next.stops && limit-next.from < worthAGoal && d.env.Now-c.limitAt < crawlAfter {
			return false
		}
	}
	if next.vehicle {
		d.advanceVehicle(r, c, next)
		return true
	}
	switch angle := next.bearing(r); {
	case math.Abs(angle) <= r.Controller.Swerve(d.tightCut()) || c.turns >= maxTurns:
		c.turns = 0
		d.send(r, c, next, next.poses(r, d.env.Settings.PathSpacing))
	case d.env.Now >= c.restsAt:
		c.turns++
		d.send(r, c, order{purpose: turn}, turnPoses(r, angle))
	}
	return true
}

// extend replaces a goal by a longer one before the robot begins to slow down. Nav2 changes over without stopping.
func (d *Dispatcher) extend(r *fleet.Robot, c *client, limit float64) {
	o, controller := c.order, r.Controller
	// In a second, the new goal has surely arrived.
	slowsFrom := o.to - controller.Approach - controller.Lookahead - r.Speed - r.BrakingDistance()
	if controller.Kind == nav2.Unknown || o.purpose != drive || o.stops || o.cancelling.Holds || o.succeeded.Holds || r.Progress < slowsFrom {
		return
	}
	if next := d.nextStretch(r, limit); next.to >= o.to+worthAGoal || next.stops && next.to > o.to+fleet.Arrived {
		d.send(r, c, order{purpose: drive, stretch: next}, next.poses(r, d.env.Settings.PathSpacing))
	}
}

func (d *Dispatcher) send(r *fleet.Robot, c *client, o order, poses []msgs.PoseStamped) {
	path := &msgs.Path{Header: msgs.Header{FrameID: d.world.Frame}, Poses: poses}
	for i := range poses {
		poses[i].Header = path.Header
	}
	d.command(r, c, o, path)
	d.Send(c.order.Goal)
}

// command notes an order that is being given.
func (d *Dispatcher) command(r *fleet.Robot, c *client, o order, path *msgs.Path) {
	if !r.Underway {
		r.SetOff(r.Route.At(0))
	}
	s := &d.env.Settings
	d.lastGoal++
	o.Goal = Goal{d.lastGoal, r.Name, r.Name + "/follow_path", path, s.ControllerID, s.GoalCheckerID, s.ProgressCheckerID}
	if o.progress, o.driven, o.progressAt = r.Progress, r.Driven(), d.env.Now; o.purpose == drive {
		r.Released = o.to
	}
	c.order, r.Commanded, r.CommandedAt = &o, true, d.env.Now
}

func (d *Dispatcher) cancel(r *fleet.Robot, c *client) {
	switch o := c.order; {
	case o == nil || o.cancelling.Holds:
	case o.succeeded.Holds:
		c.order, r.Commanded = nil, false
	default:
		o.cancelling.Lasted(true, d.env.Steady(), 0)
		d.Cancel(o.Goal)
	}
}

// Dismiss cancels a robot's goal and forgets the robot.
func (d *Dispatcher) Dismiss(r *fleet.Robot) {
	d.cancel(r, d.clientOf(r))
	delete(d.clients, r)
}

// Halt cancels a robot's goal, and says whether the robot stands still. It may be moving without a goal of ours,
// as on one from before a restart, but one that never stops is waited for only so long.
func (d *Dispatcher) Halt(r *fleet.Robot, waited time.Duration) (still bool) {
	const lull, patience = 1500 * time.Millisecond, 30 * time.Second
	c, now := d.clientOf(r), d.env.Now
	d.cancel(r, c)
	drivesOn := d.env.Settings.FollowPath && r.MovedAt > c.restsAt && now-r.MovedAt < lull && waited < patience
	return c.order == nil && now >= c.restsAt && !drivesOn
}
