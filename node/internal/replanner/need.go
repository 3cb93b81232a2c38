package replanner

import (
	"fmt"
	"slices"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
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
		n.add(redo, "the first plan")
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
	// Before anyone moves there is nothing to keep, and a schedule holds only as a whole.
	if n.scope != gather && (!underway || p.env.Settings.Planner.Schedule) {
		n.scope = redo
	}
	return n
}

func (p *Replanner) addNeedOf(r *fleet.Robot, n *need) {
	_, blocked := p.Plan.blockedAt[r]
	switch available, used := r.State.Available(), r.Route != nil; {
	case available && !used && slices.Contains(p.Plan.members, r):
		n.add(redo, "%s returned", r.Name)
	case available && !used:
		n.add(redo, "%s joined", r.Name)
	case !available && used && !p.job.State.Ended():
		n.add(extend, "%s %s", r.Name, r.State.Trouble())
	case !available:
	case blocked:
		n.add(mend, "the path of %s is blocked", r.Name)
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
	return s <= extend && p.mayFollow(r) && !p.Plan.wayHome[r] && r.Left() >= tracker.PoseSlack
}

// mayFollow says that a robot has a route which is still good.
func (p *Replanner) mayFollow(r *fleet.Robot) bool {
	if r.Route == nil || !r.State.Available() || r.Strayed {
		return false
	}
	_, blocked := p.Plan.blockedAt[r]
	return !blocked
}

// Review holds the latest view against the one that the plan in force was made from.
func (p *Replanner) Review() {
	plan := p.Plan
	if plan == nil {
		return
	}
	now, before := p.world.View.Usable, plan.View.Usable
	change := now.Since(before)
	plan.blockedAt, plan.wayHome = map[*fleet.Robot]float64{}, map[*fleet.Robot]bool{}
	for _, r := range p.fleet.Robots {
		if r.Route == nil {
			continue
		}
		if at, blocked := change.Blocks(r.Route, r.Progress); blocked && !r.AtEnd() {
			plan.blockedAt[r] = at
		}
		end := r.Route.At(r.Route.Length())
		plan.wayHome[r] = r.EndsAway() && now.Connects(end, *r.Dock) && !before.Connects(end, *r.Dock)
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
		due := now.Import(plan.promised, plan.View.Usable.Placement).Intersection(now.Sweepable)
		plan.missed = now.Area(now.Patches(due.Without(p.job.Swept(now.Placement)), s.MinArea))
	}
	if plan.missed == 0 {
		p.job.End()
	}
}
