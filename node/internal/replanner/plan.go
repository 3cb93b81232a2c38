package replanner

import (
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/traffic"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// keptEntries bounds the history.
const keptEntries = 10_000

// Plan is the plan in force, with the view that it was made from.
type Plan struct {
	Result  *planner.Result
	View    *world.View
	Outlook floor.Outlook

	members []*fleet.Robot
	// promised is the floor that will have been swept at the end.
	promised *raster.Mask
	// traffic is set under a schedule.
	traffic *traffic.Control
	// pass counts the plans in a row that went back for missed floor.
	pass int

	// pace is the seconds that the job's largest plan took for a square metre, and largest its area.
	pace, largest float64

	// The rest is what has happened to the plan since. gained and missed are in square metres.
	blocks         map[*fleet.Robot]block
	wayHome        map[*fleet.Robot]bool
	gained, missed float64
	// lost is its floor that was out of reach when the job ended, or nil. Should that come back, it is as good as new.
	lost *raster.Mask
}

// WholePass is about the seconds that the fleet takes for so many square metres.
func (p *Plan) WholePass(area float64) float64 { return p.pace * area }

// Entry is node.Replan.
type Entry struct {
	At                    time.Time
	Cause                 string
	Robots                int
	Makespan, Total, Area float64
}

func (p *Replanner) adopt(a *attempt) {
	outcome, former := a.Result.Outcome, p.Plan
	p.Plan = &Plan{Result: outcome.Result, View: a.request.View, Outlook: outcome.Outlook, members: a.members, promised: outcome.Promised, traffic: outcome.Traffic}
	if former != nil {
		p.Plan.pace, p.Plan.largest = former.pace, former.largest
	}
	if a.need.scope == gather {
		p.Plan.pass = former.pass + 1
	}
	if p.Failure, p.refused = "", (env.Debounce{}); p.asks == a.inputs.asks {
		p.asked = nil
	}
	p.noteTrips(a)
	for i, r := range a.members {
		path, assignment := outcome.Paths[i], &outcome.Result.Assignments[i]
		if path.OffFloor {
			p.fleet.TakeOut(r, state.LeaveFloor)
		}
		if path.Changed {
			r.Reroute(path.Route, path.Junction >= 0, polyline.NewTimetable(assignment.Path, assignment.Times))
			p.Rerouted(r)
			r.TakeRecorded(r.Place(), p.env.Settings.StrayDistance)
		}
		r.SetItinerary(path.Itinerary)
	}
	if former != nil {
		for _, r := range former.members {
			if !slices.ContainsFunc(a.members, func(member *fleet.Robot) bool { return member.Name == r.Name }) {
				r.Route = nil
				p.Rerouted(r)
			}
		}
	}
	p.job.Adopt(p.Plan.View.Usable.Placement, outcome.Promised, p.fleet.AnyUnderway())
	p.Adopted(p.Plan)
	p.record(a.need.String(), former)
	p.Review()
}

// noteTrips tells the job what a plan for vehicles, or robots with batteries, drops: the rest of their routes, and floor that is beyond them.
func (p *Replanner) noteTrips(a *attempt) {
	// A plan that only gathers missed floor knows nothing new of the rest.
	if a.need.scope != gather {
		p.job.Beyond = nil
	}
	if !p.fleet.Any((*fleet.Robot).Tires) && !p.Plan.View.Usable.Spec.IsVehicle() {
		return
	}
	for _, missed := range p.Plan.Result.Missed {
		if missed.Reason == planner.MissTooFar || missed.Reason == planner.MissNoManoeuvre {
			p.job.Beyond = append(p.job.Beyond, missed)
		}
	}
	var ways []orb.LineString
	for _, r := range a.members {
		if r.Route != nil {
			ways = append(ways, r.Route.Slice(r.Progress, r.Route.Length()))
		}
	}
	p.job.Withdraw(p.Plan.View.Usable.Placement, ways)
}

func (p *Replanner) record(cause string, former *Plan) {
	result, reach := p.Plan.Result, p.Plan.View.Usable
	entry := Entry{At: p.env.Stamp(), Cause: cause, Makespan: result.Makespan, Total: result.Total}
	entry.Area = reach.Area(p.Plan.promised.Intersection(reach.Sweepable).Without(p.job.Swept(reach.Placement)))
	if entry.Area > 0.9*p.Plan.largest {
		p.Plan.pace, p.Plan.largest = result.Makespan/entry.Area, entry.Area
	}
	longest := 0.0
	for _, r := range p.Plan.members {
		if r.Route != nil {
			entry.Robots, longest = entry.Robots+1, max(longest, r.Left())
		}
	}
	p.History = append(p.History[max(len(p.History)+1-keptEntries, 0):], entry)
	p.Count++
	var told floor.Outlook
	if former != nil {
		told = former.Outlook
	}
	for _, warning := range result.Warnings {
		if !slices.Contains(told.Warnings, warning) {
			p.env.Warnf("%s", warning)
		}
	}
	if !slices.Equal(p.Plan.Outlook.Pinches, told.Pinches) {
		for i, pinch := range result.Pinches {
			p.env.Infof("pinch point %d: %s", i+1, pinch)
		}
	}
	if result.MarginArea > 0 && result.MarginArea != told.MarginArea {
		p.env.Infof("the margin of %.3g m costs %.1f m²", reach.Spec.Margin, result.MarginArea)
	}
	p.env.Infof("plan %d: %.1f m² for %d of %d robots, the longest path %.1f m; it ends with %s of %s swept",
		p.Count, entry.Area, entry.Robots, len(p.fleet.Robots), longest, job.Percent(result.FloorFraction), p.Plan.View.AskedFloor())
}

// Limits gives the place on its route up to which each robot may drive now. One that must stop has none.
func (p *Replanner) Limits() map[*fleet.Robot]float64 {
	if p.Plan == nil || p.job.Paused || p.world.Lacks != "" {
		return nil
	}
	limits := map[*fleet.Robot]float64{}
	for _, r := range p.fleet.Robots {
		// While no new plan can be had, a robot that would run flat keeps what charge it has.
		if doomed := r.Short && r.Spare < 0; !doomed && p.mayFollow(r) && (p.due == nil || p.keeps(r, p.due.scope)) {
			limits[r] = r.NextStop()
		}
	}
	lower := func(r *fleet.Robot, limit float64) {
		if before, mayMove := limits[r]; mayMove {
			limits[r] = min(before, limit)
		}
	}
	for r, b := range p.Plan.blocks {
		lower(r, b.at)
	}
	if a := p.running; a != nil {
		for i, r := range a.members {
			lower(r, a.request.Members[i].Committed)
		}
	}
	if p.Plan.traffic != nil {
		scheduled := slices.DeleteFunc(slices.Clone(p.Plan.members), func(r *fleet.Robot) bool { return r.Route == nil })
		progress := make([]float64, len(scheduled))
		for i, r := range scheduled {
			progress[i] = r.Confirmed
		}
		for i, r := range scheduled {
			lower(r, p.Plan.traffic.Limit(i, progress))
		}
	}
	return limits
}
