// Package replanner decides when a new plan is due and of how much, has it made, and puts it into effect.
package replanner

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/replan"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	// settle lets inputs that belong together arrive before a plan starts.
	settle = 200 * time.Millisecond
	// maxInterruptions is how many attempts in a row newer input may cancel. The next runs to its end.
	maxInterruptions = 2
	// retryPeriod is the wait after a failed plan, for a fleet that is at work.
	retryPeriod = 10 * time.Second
)

// Hooks are the replanner's effects on the rest of the mission.
type Hooks struct {
	// Halt stops a robot that is to get a new path, and says whether it stands still. The plan has been due for so long.
	Halt func(r *fleet.Robot, waited time.Duration) bool
	// LookAgain is called when only obstacles keep the job from being finished, and says whether it has forgotten some.
	LookAgain func() bool
	// Rerouted is called for each robot whose route has changed, and then Adopted.
	Rerouted func(*fleet.Robot)
	Adopted  func(*Plan)
}

// Replanner keeps the plan in step with the facts.
type Replanner struct {
	Hooks
	// Plan is the one in force, or nil. History ends with it, and Count includes those that History has dropped.
	Plan    *Plan
	History []Entry
	Count   int
	// Failure says why the last attempt gave no plan, as long as one is needed.
	Failure string

	env   *env.Env
	world *world.World
	job   *job.Job
	fleet *fleet.Fleet

	// asked are the standing requests, and asks counts them as they come.
	asked []string
	asks  int
	// fresh is why there is no plan, if there has been one.
	fresh string
	// fleetSeen holds from when the first robot is ready, needed while a plan is wanted, and refused while a start is.
	fleetSeen, needed, refused env.Debounce
	// jammed holds while every robot with work waits for another, and moreWork while a job that has ended should not have.
	jammed, moreWork env.Debounce
	// due is the replan that is about to start or is running, and dueRevision the least of the world's that it must see.
	// Maps may change without end, so it cannot wait for the latest.
	due         *need
	dueRevision int

	running       *attempt
	interruptions int
	// last is the attempt that ended last, and took the robots' time that it lasted.
	last *attempt
	took time.Duration
}

// inputs tells one state of what a plan depends on from the next.
type inputs struct{ world, fleet, asks int }

type attempt struct {
	*env.Task[result]
	cancel  context.CancelFunc
	request replan.Request
	members []*fleet.Robot
	need    need
	inputs  inputs
	// givesUp says that robots whose starts are impossible are to be left out.
	givesUp   bool
	startedAt time.Duration
}

type result struct {
	*replan.Outcome
	err error
}

// New has no plan. Its Hooks must be set before the first Tick.
func New(e *env.Env, w *world.World, j *job.Job, f *fleet.Fleet) *Replanner {
	return &Replanner{env: e, world: w, job: j, fleet: f}
}

// Ask requests a new plan of all that is left.
func (p *Replanner) Ask(cause string) {
	if p.asks++; !slices.Contains(p.asked, cause) {
		p.asked = append(p.asked, cause)
	}
}

// StartOver drops the plan in force, which is of no use to a new job even if no other can be had. The robots must have been stopped.
func (p *Replanner) StartOver(cause string) {
	p.Abandon()
	p.Plan, p.Failure, p.due, p.fresh = nil, "", nil, cause
	p.Ask(cause)
	for _, r := range p.fleet.Robots {
		if r.Route != nil {
			r.Reroute(nil, false, nil)
			p.Rerouted(r)
		}
	}
}

// Planning says that an attempt is running.
func (p *Replanner) Planning() bool { return p.running != nil }

// Abandon cancels the running attempt, if any.
func (p *Replanner) Abandon() {
	if p.running != nil {
		p.running.cancel()
		p.running, p.dueRevision = nil, p.world.Revision
	}
}

func (p *Replanner) inputs() inputs { return inputs{p.world.Revision, p.fleet.Revision, p.asks} }

// Tick takes the next step towards a plan that fits the facts. With atOnce it waits for nothing.
func (p *Replanner) Tick(atOnce bool) {
	if p.running != nil && p.running.inputs != p.inputs() && p.interruptions < maxInterruptions {
		p.interruptions++
		p.Abandon()
	}
	if p.collect(); p.running != nil {
		return
	}
	p.watchTraffic()
	n := p.need()
	if p.moreWork.Lasted(p.Plan != nil && (p.Plan.gained > 0 || len(p.asked) > 0), p.env.Steady(), settle) {
		p.job.State.Fire(state.Reopen)
	}
	if !p.canPlan(atOnce) {
		n = need{}
	} else if !n.any() {
		p.Failure, p.refused = "", env.Debounce{}
		p.checkEnd()
		n = p.need()
	}
	if ripe := p.needed.Lasted(n.any(), p.env.Steady(), settle) || atOnce && n.any(); !ripe || p.wouldFailAgain(n) {
		p.due = nil
		return
	}
	if p.due == nil {
		p.dueRevision = p.world.Revision
	}
	if p.due = &n; !p.world.Behind && p.world.View.Revision >= p.dueRevision && (p.haltFor(n.scope) || atOnce) {
		p.start(n)
		p.collect()
	}
}

// canPlan gives a fleet that is starting up one silence_timeout to be complete.
func (p *Replanner) canPlan(atOnce bool) bool {
	f, timeout := p.fleet, p.env.Settings.SilenceTimeout
	if p.world.Map == nil || p.world.Lacks != "" || !f.AnyAvailable() || f.AnyUnderway() && !f.AnyInTouch() {
		return false
	}
	if p.Plan == nil && !atOnce && f.Any(func(r *fleet.Robot) bool { return r.ControllerPending }) {
		return false
	}
	if p.Plan != nil || atOnce || !f.Any(func(r *fleet.Robot) bool { return r.State == state.Unlocated }) {
		return true
	}
	return p.fleetSeen.Lasted(true, p.env.Now, timeout) && timeout > 0
}

func (p *Replanner) wouldFailAgain(n need) bool {
	last := p.last
	if p.Failure == "" || last.request.View != p.world.View || last.inputs.asks != p.asks ||
		last.need.String() != n.String() || last.givesUp != p.givesUpOnStarts() {
		return false
	}
	if p.fleet.AnyUnderway() {
		return p.env.Now-last.startedAt < p.took+retryPeriod
	}
	return !p.fleet.Any(func(r *fleet.Robot) bool { return r.MovedAt > last.startedAt })
}

// givesUpOnStarts says that an impossible start has held up the others for as long as a missing one may.
func (p *Replanner) givesUpOnStarts() bool {
	timeout := p.env.Settings.SilenceTimeout
	return p.refused.Holds && timeout > 0 && p.env.Now-p.refused.Since >= timeout
}

// haltFor says whether all the robots that a replan gives new paths stand still.
func (p *Replanner) haltFor(s scope) bool {
	still := true
	for _, r := range p.fleet.Robots {
		if r.State.Available() && !p.keeps(r, s) && !p.Halt(r, p.env.Steady()-p.needed.Since) {
			still = false
		}
	}
	return still
}

func (p *Replanner) start(n need) {
	view := p.world.View
	a := &attempt{need: n, inputs: p.inputs(), givesUp: p.givesUpOnStarts(), startedAt: p.env.Now}
	a.request = replan.Request{
		View: view, Swept: p.job.Swept(view.Usable.Placement), MinArea: p.env.Settings.MinArea,
		Underway: p.fleet.AnyUnderway(), Share: n.scope == extend, OnlyPatches: n.scope == gather, Pass: p.job.Pass(),
	}
	a.request.Job, _ = p.job.Account.Total(view.Mapped)
	if n.scope != redo {
		a.request.Before, a.request.Promised = p.Plan.View.Usable, p.Plan.promised
	}
	if n.scope == gather {
		a.request.Promised = p.everPromised(a.request.Before)
	}
	for _, r := range p.fleet.Robots {
		if r.State != state.Unlocated {
			member := p.memberOf(r, n.scope)
			// Before anyone moves, a bad start for a robot that has a path is just bad input: the last good plan stays.
			member.Optional = a.request.Underway || a.givesUp && r.Route == nil
			a.members, a.request.Members = append(a.members, r), append(a.request.Members, member)
		}
	}
	p.env.Infof("planning, for %s", n)
	ctx, cancel := context.WithCancel(p.env.Context())
	a.cancel, p.running = cancel, a
	a.Task = env.Start(p.env, func() result {
		outcome, err := replan.Plan(ctx, a.request)
		return result{outcome, err}
	})
}

// memberOf describes a robot to the planner, and fixes how far along its route it may get meanwhile.
func (p *Replanner) memberOf(r *fleet.Robot, s scope) replan.Member {
	member := replan.Member{Name: r.Name, Pose: r.Pose, Dock: r.Dock, Limits: r.Limits, Out: !r.State.Available()}
	if r.Tires() {
		member.Runtime, member.ChargeTime, member.Spent = r.Battery.Runtime(), r.Battery.ChargeTime, 1-r.Battery.Level()
	}
	member.Sweeping = r.Itinerary().Sweeping
	if r.Route != nil && !p.keeps(r, s) {
		member.Dropped = r.Route.Slice(r.Progress, r.Route.Length())
	}
	if member.Out || r.Route == nil || !r.Underway || r.Strayed {
		return member
	}
	ahead := min(r.Progress+1.5*r.Pace(r.Speed)*p.took.Seconds(), r.Route.Length())
	switch settings := &p.env.Settings; {
	case p.keeps(r, s):
		member.Route, member.Progress, member.Committed, member.KeepAll = r.Route, r.Progress, max(ahead, r.Released), true
	case !settings.FollowPath && !p.job.Paused && !p.plansAsAWhole():
		// Nothing stops this robot while the attempt runs, so its new path begins where it will be by then.
		if b, blocked := p.Plan.blocks[r]; blocked {
			ahead = min(ahead, b.at)
		}
		if ahead > r.Progress+tracker.PoseSlack {
			member.Route, member.Progress, member.Committed = r.Route, r.Progress, ahead
		}
	}
	return member
}

func (p *Replanner) collect() {
	a := p.running
	// What an interruption cuts short has not failed.
	if a == nil || !a.Done() || p.env.Context().Err() != nil {
		return
	}
	a.cancel()
	p.running, p.last, p.due, p.needed, p.interruptions, p.took = nil, a, nil, env.Debounce{}, 0, p.env.Now-a.startedAt
	if err := a.Result.err; err != nil {
		_, badStart := errors.AsType[*planner.RobotError](err)
		p.refused.Lasted(badStart, p.env.Now, 0)
		p.Failure = err.Error()
		keeping := ""
		if p.Plan != nil {
			keeping = " (keeping the last good plan)"
		}
		p.env.Throttled(env.Error, "plan", "cannot plan: %v%s", err, keeping)
		return
	}
	for i, r := range a.members {
		if path := a.Result.Paths[i]; path.Changed && path.Junction > 0 && r.Progress > path.Junction+tracker.Departure {
			// The robot drove past the start of its new path. The next attempt knows how long one takes.
			return
		}
	}
	p.adopt(a)
}
