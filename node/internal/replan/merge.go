package replan

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/traffic"
	"github.com/fleetcover/fleetcover/planner"
)

// addition is the new work of some members.
type addition struct {
	*planner.Result
	// members holds the one that each assignment is for.
	members []int
	// pieces is set after a handover, and holds what each has taken, in pixels. The result then has only assignments.
	pieces [][]orb.LineString
}

// merge joins new work to the kept routes.
func (j *job) merge(added *addition) (*Outcome, error) {
	f, options, result := j.floor, j.View.Options, *added.Result
	outcome := &Outcome{Result: &result, Paths: make([]Path, len(j.Members)), Promised: j.kept.Clone()}
	result.Assignments, result.Makespan, result.Total = make([]planner.Assignment, len(j.Members)), 0, 0
	for i := range j.Members {
		var work *planner.Assignment
		if k := slices.Index(added.members, i); k >= 0 {
			work = &added.Assignments[k]
		}
		outcome.Paths[i], result.Assignments[i] = j.mergeMember(i, work)
		outcome.Paths[i].Itinerary = j.itineraryOf(j.Members[i], outcome.Paths[i], work)
		a := &result.Assignments[i]
		result.Makespan, result.Total = max(result.Makespan, a.Cost), result.Total+a.Cost
		if work != nil && outcome.Paths[i].Changed {
			floor.Sweep(outcome.Promised, f.Placement, work.Path, options.ToolWidth)
		}
	}
	anyKept := slices.ContainsFunc(j.Members, func(m Member) bool { return m.Route != nil })
	// The tasks set different fields.
	parallel.Do(func() {
		if anyKept || added.pieces != nil || len(added.members) < len(j.Members) {
			j.redrawRegions(&result, added)
		}
	}, func() {
		if anyKept || added.pieces != nil {
			j.certify(&result, outcome.Paths)
			j.sweepInPassing(outcome.Paths)
		}
	}, func() {
		if added.pieces != nil {
			result.Missed = floor.Pieces[planner.MissedArea](f.Placement, f.Losses(f.Asked.Without(j.skip).Without(outcome.Promised)), f.LeastListed())
		}
	}, func() { outcome.Outlook = j.View.Mapped.Outlook(j.Job) })
	// A robot that is out costs nothing, so it adds nothing to any sum.
	for len(result.LowerBounds) > 0 && len(result.LowerBounds) < len(j.Members) {
		result.LowerBounds = append(result.LowerBounds, result.LowerBounds[len(result.LowerBounds)-1])
	}
	beyond := j.Job.Without(f.Sweepable).Without(j.Swept)
	if all := j.Job.Count(); (added.pieces != nil || j.skip.Count()+beyond.Count() > 0) && all > 0 {
		result.SweptFraction = float64(outcome.Promised.Intersection(j.Job).Count()) / float64(all)
	}
	if cutOff, _ := f.Beyond(beyond); f.Area(cutOff) >= j.MinArea {
		result.Warnings = append(result.Warnings, fmt.Sprintf("%.1f m² of the job are cut off, until a way there opens", f.Area(cutOff)))
	}
	j.lookOut(outcome)
	if !options.Schedule {
		return outcome, nil
	}
	var paths []orb.LineString
	var times [][]float64
	for _, a := range added.Assignments {
		paths, times = append(paths, a.Path), append(times, a.Times)
	}
	var err error
	_, swing := motion.Radii(options.Footprint, options.RobotRadius)
	outcome.Traffic, err = traffic.New(paths, times, swing+options.Margin)
	return outcome, err
}

// lookOut adds what the plan means for all the floor, and what keeps the fleet from the rest.
func (j *job) lookOut(outcome *Outcome) {
	mapped, result := j.View.Mapped, outcome.Result
	outcome.Outlook.Warnings = slices.Concat(mapped.Warnings, outcome.Outlook.Warnings)
	result.FloorFraction = float64(outcome.Promised.Intersection(mapped.Asked).Count()) / float64(max(mapped.Asked.Count(), 1))
	result.MarginArea, result.Warnings = outcome.Outlook.MarginArea, slices.Concat(outcome.Outlook.Warnings, result.Warnings)
	for _, pinch := range outcome.Outlook.Pinches {
		result.Pinches = append(result.Pinches, planner.Pinch(pinch))
	}
}

// mergeMember gives a member's route and assignment. Work is nil if it was offered none.
func (j *job) mergeMember(i int, work *planner.Assignment) (Path, planner.Assignment) {
	m, junction := j.Members[i], j.junctions[i]
	a := planner.Assignment{Name: m.Name, Start: m.Pose, Path: orb.LineString{{m.Pose.X, m.Pose.Y}}}
	a.Speed, a.Acceleration, a.TurnRate = m.Speed, m.Acceleration, m.TurnRate
	var path Path
	switch {
	case m.KeepAll && (work == nil || len(work.Region)+len(work.Sweeping) == 0):
		path = Path{Route: m.Route, Junction: m.Route.Length()}
		a.Cost = m.keptSeconds()
	case work == nil:
		if j.View.Schedule {
			a.Times = []float64{0}
		}
		return Path{Changed: true, Junction: -1, OffFloor: j.offFloor[i]}, a
	case m.Route == nil:
		route := polyline.NewRoute(work.Path)
		if rules := j.floor.Spec.Rules; rules.Reverse {
			route = route.DrivenBy(rules.Steering, work.Start.Yaw)
		}
		return Path{Changed: true, Route: route, Junction: -1}, *work
	default:
		parts := []orb.LineString{m.Route.Slice(0, junction), work.Path}
		if m.KeepAll {
			parts = append(parts, m.Route.Slice(junction, m.Route.Length()))
		}
		path, a.Cost = Path{Changed: true, Route: polyline.NewRoute(parts...), Junction: junction}, work.Cost
	}
	a.Path = path.Route.Slice(m.Progress, path.Route.Length())
	a.Start.X, a.Start.Y, a.Length = a.Path[0][0], a.Path[0][1], planar.Length(a.Path)
	drive := motion.Drive{Limits: m.Limits}
	a.Seconds = drive.Along(a.Path)
	return path, a
}
