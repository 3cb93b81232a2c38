package sim

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// Outcome gives the mission's report with the floor counted from where the robots were, not from the poses that it heard.
// The result is the same run in the form of a plan: the true tracks as paths, each robot's finishing time in seconds
// as its cost, and as its region the floor that it swept and no robot listed before it did.
func (s *Simulation) Outcome() (node.Report, *planner.Result) {
	report, result := s.Mission.Report(), s.Fleet.Tracks()
	p, tool := gridmsg.Raster(report.Map).Placement, report.Options.ToolWidth
	job := raster.FromFlags(p.Width, p.Height, report.Sweepable)
	left := job
	result.Owner = slices.Repeat([]int16{-1}, p.Width*p.Height)
	for i, r := range s.Fleet.Robots {
		swept := p.NewMask()
		for _, on := range r.Sweeping() {
			floor.Sweep(swept, p, r.Track[on[0]:on[1]+1], tool)
		}
		swept, left = swept.Intersection(left), left.Without(swept)
		raster.Fill(result.Owner, swept, int16(i))
		for _, outline := range swept.Parts().Outlines(1) {
			result.Assignments[i].Region = append(result.Assignments[i].Region, project.Polygon(outline, p.ToWorld()))
		}
		report.Robots[i].Driven = r.Driven
	}
	b := floor.Balance{Placement: p, Job: job, Swept: job.Without(left), Losses: explain(p, left, report.Missed)}
	heard := report.SweptArea
	report.Swept, report.SweptArea = b.Swept.Flags(), p.Area(b.Swept)
	// The tracks do not tell one pass from another, nor of rooms out of reach, so the mission's word on those stands.
	if left := b.Shortfall(s.scenario.Settings.MinArea, tool); left != "" || floor.PassCount(report.Rooms, report.RoomNames, report.Options.Passes) == 1 && len(report.RoomNames) == 0 {
		report.Shortfall = left
	}
	report.SweptFraction, report.Missed = float64(b.Swept.Count())/float64(max(job.Count(), 1)), floor.Pieces[planner.MissedArea](p, b.Losses, 1)
	if report.FloorArea > 0 {
		// The tool also gets a little free floor that is not in the job, which only the mission has counted.
		report.FloorFraction = max(report.FloorFraction+(report.SweptArea-heard)/report.FloorArea, 0)
	}
	result.SweptFraction, result.FloorFraction, result.Missed = report.SweptFraction, report.FloorFraction, report.Missed
	if report.Plan != nil {
		result.MarginArea, result.Pinches = report.Plan.MarginArea, report.Plan.Pinches
	}
	return report, result
}

// explain gives the floor that is left the mission's reasons. What that believes swept was not driven over.
func explain(p raster.Placement, left *raster.Mask, missed []planner.MissedArea) (losses []floor.Loss) {
	for _, reason := range []string{floor.CutOff, floor.Unreachable, floor.Blocked, floor.TooNarrow, floor.TooFar, floor.NoManoeuvre, floor.NotWorthDetour} {
		var outlines []orb.Polygon
		for _, piece := range missed {
			if string(piece.Reason) == reason {
				outlines = append(outlines, piece.Outline)
			}
		}
		lost := floor.Inside(p, outlines...).Intersection(left)
		losses, left = append(losses, floor.Loss{Reason: reason, Floor: lost}), left.Without(lost)
	}
	return append(losses, floor.Loss{Reason: floor.NotDriven, Floor: left})
}

// Tracks gives the ways driven as a plan's paths, with each robot's finishing time in seconds as its cost.
func (f *Fleet) Tracks() *planner.Result {
	result := new(planner.Result)
	for _, r := range f.Robots {
		a := planner.Assignment{Name: r.Name, Start: r.Start, Speed: r.Speed, Path: r.Track, Length: r.Driven, Cost: r.StoppedAt.Seconds(), Seconds: r.StoppedAt.Seconds()}
		a.Sweeping, a.Recharges = r.Sweeping(), r.Recharges
		if f.model.isVehicle() {
			a.Reverse = f.model.Reversals(r.Track, r.Start.Yaw)
		}
		result.Assignments = append(result.Assignments, a)
		result.Makespan, result.Total = max(result.Makespan, a.Cost), result.Total+a.Cost
	}
	return result
}
