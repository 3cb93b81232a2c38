package node

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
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

func (n need) String() string { return summary(n.causes) }

// summary joins a few items and counts the rest.
func summary(items []string) string {
	const most = 4
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// ask requests a new plan of all that is left.
func (m *Mission) ask(cause string) {
	p := &m.planning
	p.asks++
	if !slices.Contains(p.asked, cause) {
		p.asked = append(p.asked, cause)
	}
	m.interrupt()
}

func (m *Mission) need() (n need) {
	if m.plan == nil {
		n.add(redo, "the first plan")
		return n
	}
	for _, cause := range m.planning.asked {
		n.add(redo, "%s", cause)
	}
	for _, r := range m.robots {
		switch used := r.route != nil; {
		case r.available() && !used && slices.Contains(m.plan.members, r):
			n.add(redo, "%s returned", r.name)
		case r.available() && !used:
			n.add(redo, "%s joined", r.name)
		case !r.available() && used && !m.plan.done:
			n.add(extend, "%s %s", r.name, r.trouble)
		case !r.available() || !used:
		case r.blocked:
			n.add(mend, "the path of %s is blocked", r.name)
		case r.strayed && r.underway:
			n.add(mend, "%s left its path", r.name)
		case r.strayed:
			n.add(mend, "%s has a new start", r.name)
		}
	}
	for _, r := range m.plan.members {
		if !slices.Contains(m.robots, r) {
			n.add(extend, "%s left the fleet", r.name)
		}
	}
	if m.plan.newFloor > 0 {
		n.add(extend, "%.1f m² of new floor", m.plan.newFloor)
	}
	underway := m.anyUnderway()
	if len(n.causes) == 0 && !underway && !survey.SameShape(m.plan.survey.Map, m.floor.survey.Map) {
		n.add(redo, "the map has a new size or origin")
	}
	if len(n.causes) == 0 && m.plan.missed > 0 {
		n.add(gather, "%.1f m² of missed floor", m.plan.missed)
	}
	// Before anyone moves there is nothing to keep, and a schedule holds only as a whole.
	if n.scope != gather && (!underway || m.settings.Planner.Schedule) {
		n.scope = redo
	}
	return n
}

// keeps says whether a replan of some scope leaves a robot on its route.
func (r *robot) keeps(s scope) bool {
	return s <= extend && r.available() && r.route != nil && !r.blocked && !r.strayed && r.left() >= poseSlack
}

// review holds the latest survey against the one that the plan in force was made from.
func (m *Mission) review() {
	if m.plan == nil {
		return
	}
	now := m.floor.survey
	change := now.Since(m.plan.survey.Survey)
	for _, r := range m.robots {
		r.blocked = false
		if r.route != nil && !m.finished(r) {
			r.blockedAt, r.blocked = change.Blocks(r.route, r.progress)
		}
	}
	unswept := change.NewFloor.Without(m.swept.On(now.Map))
	m.plan.newFloor = survey.Area(survey.Patches(unswept, now.Map, m.settings.MinArea), now.Map)
}

// checkEnd looks for missed floor once every robot has finished, and otherwise calls the job done.
func (m *Mission) checkEnd() {
	plan := m.plan
	if plan.done || slices.ContainsFunc(m.robots, func(r *robot) bool { return r.available() && !m.finished(r) }) {
		return
	}
	if g := m.floor.survey.Map; plan.pass < m.settings.MissedPasses {
		due := survey.Move(plan.promised, plan.survey.Map, g).Intersection(m.floor.survey.Sweepable)
		plan.missed = survey.Area(survey.Patches(m.floor.survey.Clear(due).Without(m.swept.On(g)), g, m.settings.MinArea), g)
	}
	if plan.missed == 0 {
		plan.done = true
		done, all := m.areas()
		m.infof("the job is done: %.1f of %.1f m² swept (%.1f %%)", done, all, 100*share(done, all))
	}
}
