// Package dispatch hands the robots' routes to Nav2, a goal at a time, and deals with how the goals end.
package dispatch

import (
	"cmp"
	"slices"
	"time"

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
	// goalRetry is the wait after a goal that was rejected or aborted.
	goalRetry = 2 * time.Second
	// From maxAborts in a row at one spot, each leads to a way round. After maxSidesteps of those the robot is stuck.
	maxAborts, maxSidesteps = 3, 6
)

// Goal is node.Goal.
type Goal struct {
	ID            uint64
	Robot, Action string
	Path          *msgs.Path

	ControllerID, GoalCheckerID, ProgressCheckerID string
}

// Outcome is node.GoalOutcome.
type Outcome int

// The ways in which a goal ends.
const (
	Succeeded Outcome = iota
	Aborted
	Rejected
	Canceled
)

// Dispatcher is the client of every robot's controller.
type Dispatcher struct {
	// Send and Cancel must be set before the first Tick.
	Send, Cancel func(Goal)
	// Hazards are the spots where a controller kept giving up.
	Hazards []world.Disc

	env      *env.Env
	world    *world.World
	fleet    *fleet.Fleet
	clients  map[*fleet.Robot]*client
	lastGoal uint64
}

// client is the state of one robot's hand-off.
type client struct {
	// goal is the one outstanding, and start the robot's count of Starts when it was sent.
	goal       *Goal
	start      int
	cancelling env.Debounce
	// restsAt is when the robot will have stopped, and retryAt the earliest time for another goal.
	restsAt, retryAt time.Duration
	// aborts counts those since the robot last got on, which was to the place abortedAt.
	// blamed are the hazards that they have led to.
	aborts    int
	abortedAt float64
	blamed    []world.Disc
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
		c := d.clientOf(r)
		if c.cancelling.Holds && d.env.Steady()-c.cancelling.Since > cancelPatience {
			c.goal, c.cancelling, r.Commanded = nil, env.Debounce{}, false
		}
		limit, mayMove := limits[r]
		if !mayMove || !d.env.Settings.FollowPath || c.start != r.Starts {
			d.cancel(c)
		}
		if c.start != r.Starts {
			c.start, c.abortedAt = r.Starts, 0
		}
		if r.State.Out() {
			c.aborts, c.blamed = 0, nil
		}
		free := mayMove && limit > r.Progress+fleet.Arrived
		if !free && (c.goal == nil || c.cancelling.Holds) {
			r.State.Fire(state.Hold)
		} else {
			r.State.Fire(state.Release)
		}
		// While the view is behind, the path may be blocked by what it will show.
		if free && d.env.Settings.FollowPath && c.goal == nil && d.env.Now >= c.retryAt && !d.world.Behind {
			d.send(r, c, limit)
		}
	}
}

func (d *Dispatcher) send(r *fleet.Robot, c *client, limit float64) {
	s := &d.env.Settings
	end := r.Route.SectionEnd(r.Progress, min(limit, r.Progress+s.SectionLength), s.SectionClearance)
	if !r.Underway {
		r.SetOff(r.Route.At(0))
	}
	d.lastGoal++
	c.goal = &Goal{
		ID: d.lastGoal, Robot: r.Name, Action: r.Name + "/follow_path", Path: r.Path(d.world.Frame, r.Progress, end),
		ControllerID: s.ControllerID, GoalCheckerID: s.GoalCheckerID, ProgressCheckerID: s.ProgressCheckerID,
	}
	r.Released, r.Commanded, r.CommandedAt = end, true, d.env.Now
	d.Send(*c.goal)
}

func (d *Dispatcher) cancel(c *client) {
	if c.goal != nil && !c.cancelling.Holds {
		c.cancelling.Lasted(true, d.env.Steady(), 0)
		d.Cancel(*c.goal)
	}
}

// Dismiss cancels a robot's goal and forgets the robot.
func (d *Dispatcher) Dismiss(r *fleet.Robot) {
	d.cancel(d.clientOf(r))
	delete(d.clients, r)
}

// Halt cancels a robot's goal, and says whether the robot stands still. It may be moving without a goal of ours,
// as on one from before a restart, but one that never stops is waited for only so long.
func (d *Dispatcher) Halt(r *fleet.Robot, waited time.Duration) (still bool) {
	const lull, patience = 1500 * time.Millisecond, 30 * time.Second
	c, now := d.clientOf(r), d.env.Now
	d.cancel(c)
	drivesOn := d.env.Settings.FollowPath && r.MovedAt > c.restsAt && now-r.MovedAt < lull && waited < patience
	return c.goal == nil && now >= c.restsAt && !drivesOn
}

// GoalEnded takes the end of a goal. Those that nobody waits for any more are ignored.
func (d *Dispatcher) GoalEnded(id uint64, outcome Outcome, detail string) {
	i := slices.IndexFunc(d.fleet.Robots, func(r *fleet.Robot) bool { return r.Commanded && d.clients[r].goal.ID == id })
	if i < 0 {
		return
	}
	r, c := d.fleet.Robots[i], d.clients[d.fleet.Robots[i]]
	cancelled := c.cancelling.Holds
	c.goal, c.cancelling, c.restsAt, r.Commanded = nil, env.Debounce{}, d.env.Now+comeToRest, false
	detail = cmp.Or(detail, "no reason given")
	switch {
	case cancelled:
	case outcome == Succeeded:
		r.Progress = r.Released
		r.Advance()
	case outcome == Canceled:
		d.fleet.TakeOut(r, state.Withdraw)
	case outcome == Rejected:
		c.retryAt = d.env.Now + goalRetry
		d.env.Throttled(env.Warn, r.Name+" goal", "%s/follow_path did not take its goal (%.200s); trying again", r.Name, detail)
	default:
		c.retryAt = d.env.Now + goalRetry
		d.env.Warnf("%s/follow_path aborted its goal (%.200s)", r.Name, detail)
		d.countAbort(r, c)
	}
}

// countAbort takes aborts at one spot as a sign of something there that the map does not show.
func (d *Dispatcher) countAbort(r *fleet.Robot, c *client) {
	if r.Progress > c.abortedAt+tracker.Departure {
		c.aborts, c.blamed, c.abortedAt = 0, nil, r.Progress
	}
	if c.aborts++; c.aborts < maxAborts {
		return
	}
	hazard, ok := d.guessHazard(r)
	if !ok || len(c.blamed) == maxSidesteps {
		// The fault is the robot's, so the spots that it blamed are free after all.
		d.Hazards = slices.DeleteFunc(d.Hazards, func(disc world.Disc) bool { return slices.Contains(c.blamed, disc) })
		d.fleet.TakeOut(r, state.Stall)
		return
	}
	d.env.Warnf("%s cannot get past (%.2f, %.2f); planning round that spot until the next replan or resume command", r.Name, hazard.Centre[0], hazard.Centre[1])
	r.Excuse()
	c.blamed, d.Hazards = append(c.blamed, hazard), append(d.Hazards, hazard)
}

// guessHazard is a disc as large as the robot, on its route and just clear of it.
func (d *Dispatcher) guessHazard(r *fleet.Robot) (world.Disc, bool) {
	options, pixel := d.env.Settings.Planner, d.world.Map.Resolution
	radius := max(options.RobotRadius, tracker.Stride)
	for place := range r.Route.Walk(r.Progress, r.Route.Length(), pixel/2) {
		if !tracker.Near(place.Point, r.Place(), options.RobotRadius+options.Margin+pixel+radius) {
			disc := world.Disc{Centre: place.Point, Radius: radius}
			return disc, !d.fleet.Occupies(disc)
		}
	}
	return world.Disc{}, false
}
