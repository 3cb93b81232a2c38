package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

// Outcome is node.GoalOutcome.
type Outcome int

// The ways in which a goal ends.
const (
	Succeeded Outcome = iota
	Aborted
	Rejected
	Canceled
)

const (
	// rejectionRetry is the wait after a goal that no server took.
	rejectionRetry = 2 * time.Second
	// windDown is the wait after any other. Nav2 accepts a goal that comes while the last one's thread is ending, and never runs it.
	windDown = 30 * time.Millisecond
	// A robot that comes to rest within nearCorner metres of a stop, for dithering, has got as near as its controller will.
	nearCorner, dithering = 0.1, 2500 * time.Millisecond
	// poseLag is how long a pose may take to bear a success out.
	poseLag = 1500 * time.Millisecond
	// astray is the metres that a robot may drive without getting along its route.
	astray = 1.0
	// shortOfWall is how far, in metres, before a corner a controller may stop for the wall behind it, and still have got there.
	shortOfWall = 0.25
)

// GoalEnded takes the end of a goal. Goals that nobody waits for any more are ignored.
func (d *Dispatcher) GoalEnded(id uint64, outcome Outcome, detail string) {
	i := slices.IndexFunc(d.fleet.Robots, func(r *fleet.Robot) bool {
		return r.Commanded && d.clients[r].order.ID == id && !d.clients[r].order.succeeded.Holds
	})
	if i < 0 {
		return
	}
	r := d.fleet.Robots[i]
	c := d.clients[r]
	o := c.order
	c.order, c.restsAt, r.Commanded, detail = nil, d.env.Now+comeToRest, false, cmp.Or(detail, "no reason given")
	if r.Controller.Kind != nav2.Exact {
		c.retryAt = max(c.retryAt, d.env.Now+windDown)
	}
	switch {
	case o.complaint != "":
		d.fail(r, c, "%s", o.complaint)
	case o.cancelling.Holds:
	case outcome == Canceled:
		d.fleet.TakeOut(r, state.Withdraw)
	case o.purpose == nudge:
		c.retryAt = c.restsAt
	case outcome == Rejected || outcome == Aborted && r.Controller.Misnamed != "":
		// Humble aborts a goal that names no plugin of its own, and gives no reason.
		c.retryAt, c.turns = d.env.Now+rejectionRetry, 0
		d.env.Throttled(env.Warn, r.Name+" goal", "%s/follow_path did not take its goal (%.200s); trying again", r.Name, cmp.Or(r.Controller.Misnamed, detail))
	case outcome == Succeeded && o.purpose == drive:
		o.succeeded.Lasted(true, d.env.Now, 0)
		c.order, r.Commanded = o, true
		d.watch(r, c)
	case outcome == Succeeded && o.purpose == escape:
		c.escape = nil
	case outcome == Succeeded:
	case o.purpose == drive && o.stops && r.Controller.SeesWallsEarly() && tracker.Near(r.Place(), o.route.At(max(o.to, o.corner)), shortOfWall) &&
		max(o.to, o.corner)-r.Progress <= shortOfWall:
		r.Released = max(o.to, o.corner)
		r.Arrive()
	default:
		d.fail(r, c, "aborted its goal near (%.1f, %.1f) (%.200s)", r.Pose.X, r.Pose.Y, detail)
	}
}

// watch holds a robot's order against its poses.
func (d *Dispatcher) watch(r *fleet.Robot, c *client) {
	switch o := c.order; {
	case o == nil:
	case o.cancelling.Holds:
		if d.env.Steady()-o.cancelling.Since > cancelPatience {
			c.order, r.Commanded = nil, false
		}
	case o.succeeded.Holds:
		gap := o.gap(r)
		if near := gap <= d.nearEnough(r); near || d.env.Now-o.succeeded.Since > poseLag {
			if c.order, r.Commanded = nil, false; near {
				r.Arrive()
			} else {
				d.fail(r, c, "reported success with the robot %.1f m from the goal; check its clock and transforms", gap)
			}
		}
	case o.steered && r.Controller.Kind != nav2.Exact && o.gap(r) > r.Controller.GoalTolerance &&
		(r.Progress > o.to-fleet.Arrived || o.to-r.Progress < shortOfWall && d.env.Now-o.progressAt > dithering):
		// A steered robot that has come level with its goal, but beside it, could only shunt to and fro.
		d.cancel(r, c)
		r.Arrive()
	case r.Progress > o.progress+0.05:
		o.progress, o.driven, o.progressAt = r.Progress, r.Driven(), d.env.Now
	case o.purpose == drive && o.stops && r.Controller.Kind == nav2.DWB && d.env.Now-o.progressAt > dithering &&
		o.to-r.Progress < nearCorner && r.Offset < nearCorner && o.gap(r) > r.Controller.GoalTolerance:
		d.cancel(r, c)
		r.Arrive()
	case r.Driven()-o.driven > astray+r.Offset:
		o.complaint = "drives the robot about without getting along its path"
		d.cancel(r, c)
	}
}

// gap is the robot's distance from the goal's last pose.
func (o *order) gap(r *fleet.Robot) float64 {
	end := o.Path.Poses[len(o.Path.Poses)-1].Pose.Position
	return planar.Distance(r.Place(), orb.Point{end.X, end.Y})
}

// nearEnough is how far from a goal's last pose a success is believed.
func (d *Dispatcher) nearEnough(r *fleet.Robot) float64 {
	const poseError = 0.1
	tolerance := r.Controller.GoalTolerance
	if !r.Controller.Known() {
		tolerance = d.env.Settings.SectionClearance - poseError
	}
	if d.env.Settings.PoseSource == settings.SourceAMCL {
		tolerance += tracker.PoseSlack
	}
	return tolerance + poseError
}
