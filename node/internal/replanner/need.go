package replanner

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/planner"
)

// scope is how much of the plan in force a replan may change. Each includes those before it.
type scope int

const (
	// mend gives new paths to the robots whose own are no good.
	mend scope = iota
	// extend also adds loops to the others' paths, to take in floor that nobody has.
	extend
	// gather sends the fleet, which has finished, for the floor that it missed.
	gather
	// redo shares out all that is left afresh.
	redo
)

// need is the reasons for a replan. It is worked out from the state of things at every tick,
// so that a reason which goes away before planning starts costs nothing.
type need struct {
	causes []string
	scope  scope
}

func (n *need) add(scope scope, format string, args ...any) {
	n.causes, n.scope = append(n.causes, fmt.Sprintf(format, args...)), max(n.scope, scope)
}

func (n need) any() bool { return len(n.causes) > 0 }

func (n need) String() string { return env.Summary(n.causes) }

func (p *Replanner) need() (n need) {
	plan := p.Plan
	if plan == nil {
		n.add(redo, "%s", cmp.Or(p.fresh, "the first plan"))
		return n
	}
	for _, cause := range p.asked {
		n.add(redo, "%s", cause)
	}
	for _, r := range p.fleet.Robots {
		p.addNeedOf(r, &n)
	}
	for _, r := range plan.members {
		if !slices.Contains(p.fleet.Robots, r) {
			n.add(extend, "%s left the fleet", r.Name)
		}
	}
	if plan.gained > 0 {
		n.add(extend, "%.1f m² of new floor", plan.gained)
	}
	underway := p.fleet.AnyUnderway()
	if !n.any() && !underway && plan.View.Mapped.Placement != p.world.View.Mapped.Placement {
		n.add(redo, "the map has a new size or origin")
	}
	if !n.any() && plan.missed > 0 {
		n.add(gather, "%.1f m² of missed floor", plan.missed)
	}
	// Before anyone moves there is nothing to keep, and a schedule, a set of trips or an order of rooms holds only as a whole.
	if n.scope != gather && (!underway || p.plansAsAWhole()) {
		n.scope = redo
	}
	return n
}

// plansAsAWhole says that no route is kept. A vehicle's route has no place for a loop, as that would have to be joined in heading too.
func (p *Replanner) plansAsAWhole() bool {
	return p.world.View.Usable.Spec.IsVehicle() || p.env.Settings.Planner.Schedule || p.world.Asked().InOrder || p.fleet.Any((*fleet.Robot).Tires)
}

func (p *Replanner) addNeedOf(r *fleet.Robot, n *need) {
	switch available, used := r.State.Available(), r.Route != nil; {
	case available && !used && slices.Contains(p.Plan.members, r):
		n.add(redo, "%s returned", r.Name)
	case available && !used:
		n.add(redo, "%s joined", r.Name)
	case !available && used && !p.job.State.Ended():
		n.add(extend, "%s %s", r.Name, r.State.Trouble())
	case !available:
	case p.Plan.stopsNow(r):
		n.add(mend, "the path of %s is blocked", r.Name)
	case r.Short:
		n.add(redo, "the charge of %s will not last its trip", r.Name)
	case r.Strayed && r.Underway:
		n.add(mend, "%s left its path", r.Name)
	case r.Strayed:
		n.add(mend, "%s has a new start", r.Name)
	case p.Plan.wayHome[r]:
		n.add(mend, "%s has a way to its dock again", r.Name)
	}
}

// keeps says whether a replan of some scope leaves a robot on its route.
func (p *Replanner) keeps(r *fleet.Robot, s scope) bool {
	if s > extend || !p.mayFollow(r) {
		return false
	}
	_, blocked := p.Plan.blocks[r]
	return !blocked && !p.Plan.wayHome[r] && r.Left() >= tracker.PoseSlack
}

// mayFollow says that a robot has a route which is good for now.
func (p *Replanner) mayFollow(r *fleet.Robot) bool {
	return r.Route != nil && r.State.Available() && !r.Strayed && !p.Plan.stopsNow(r)
}

// block is the place from which a route is no longer clear.
type block struct {
	at float64
	// seen says that only a costmap shows the obstacle. The robot drives up to it before anything is planned anew:
	// by then it may have gone, and otherwise the whole of it is in view.
	seen bool
}

func (plan *Plan) stopsNow(r *fleet.Robot) bool {
	b, blocked := plan.blocks[r]
	return blocked && (!b.seen || b.at-r.Progress < tracker.Stride)
}

// Review holds the latest view against the one that the plan in force was made from.
func (p *Replanner) Review() {
	plan := p.Plan
	if plan == nil {
		return
	}
	now, before := p.world.View.Usable, plan.View.Usable
	// A map that wavers by a pixel should block nothing, but a controller needs some of its room.
	change, slack := now.Since(before), p.env.Room
	if p.env.Settings.FollowPath {
		slack /= 2
	}
	plan.blocks, plan.wayHome = map[*fleet.Robot]block{}, map[*fleet.Robot]bool{}
	for _, r := range p.fleet.Robots {
		if r.Route == nil {
			continue
		}
		if at, blocked := change.Blocks(r.Route, r.Progress, slack); blocked && !r.AtEnd() {
			_, onMap := p.world.View.Mapped.Since(plan.View.Mapped).Blocks(r.Route, r.Progress, slack)
			// A vehicle that cannot back away must turn off while it has the room.
			plan.blocks[r] = block{at, !onMap && p.env.Settings.FollowPath && (now.Spec.Reverse || !now.Spec.IsVehicle())}
		}
		end := r.Route.At(r.Route.Length())
		plan.wayHome[r] = r.EndsAway() && now.Connects(end, *r.Dock) && !before.Connects(end, *r.Dock)
	}
	if plan.lost != nil {
		change.Gained = change.Gained.Union(now.Import(plan.lost, before.Placement).Intersection(now.Sweepable))
	}
	plan.gained = now.Area(now.Patches(change.Gained.Without(p.job.Swept(now.Placement)), p.env.Settings.MinArea))
}

// checkEnd looks for missed floor once every robot has finished, and otherwise ends the job.
func (p *Replanner) checkEnd() {
	plan, now := p.Plan, p.world.View.Usable
	if p.world.Behind || p.fleet.Any(func(r *fleet.Robot) bool { return r.State.Busy() }) {
		return
	}
	if s := &p.env.Settings; !p.job.State.Ended() && plan.pass < s.MissedPasses {
		left := now.Sweepable.Without(p.job.Swept(now.Placement))
		if now.Spec.IsVehicle() {
			left = left.Without(p.job.BeyondFor(now.Placement, planner.MissNoManoeuvre))
		}
		promised := now.Patches(left.Intersection(p.everPromised(now)), s.MinArea)
		plan.missed = now.Area(promised.Union(now.Patches(left, floor.ScrapArea(s.MinArea, s.Planner.ToolWidth))))
	}
	if plan.missed > 0 {
		return
	}
	if !p.job.State.Ended() {
		hidden := p.world.View.Mapped.Sweepable.Without(now.Sweepable).Without(p.job.Swept(now.Placement))
		if now.Patches(hidden, p.env.Settings.MinArea).Count() > 0 && p.LookAgain() {
			return
		}
	}
	if before := plan.View.Usable; !p.job.State.Ended() {
		plan.lost = before.Sweepable.Without(before.Import(now.Sweepable, now.Placement))
	}
	if p.fleet.AnyUnderway() && p.job.NextPass() {
		p.Ask(fmt.Sprintf("pass %d of %d", p.job.Pass(), p.job.PassCount()))
		return
	}
	p.job.End()
}

// everPromised is the floor that any plan of this pass has meant to sweep, which is what the job's account holds the fleet to.
func (p *Replanner) everPromised(on *floor.Reach) *raster.Mask {
	return on.Import(p.Plan.promised, p.Plan.View.Usable.Placement).Union(p.job.Account.Promised.On(on.Placement))
}

// watchTraffic asks for a new schedule if this one has jammed, as it can when a robot stops far short of its place.
func (p *Replanner) watchTraffic() {
	const patience = 10 * time.Second
	is := func(s state.Robot) bool { return p.fleet.Any(func(r *fleet.Robot) bool { return r.State == s }) }
	waits := p.Plan != nil && p.Plan.traffic != nil && p.env.Settings.FollowPath && !p.job.Paused && !p.needed.Holds && p.world.Lacks == ""
	if p.jammed.Lasted(waits && is(state.Held) && !is(state.Working) && !p.fleet.Any(func(r *fleet.Robot) bool { return r.ControllerPending || r.Charging || r.State.Out() && r.Route != nil }), p.env.Now, patience) {
		p.Ask("robots that wait for each other")
	}
}
