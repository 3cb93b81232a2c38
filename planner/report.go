package planner

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

// reportSweep measures, on the final paths, what is swept and what is missed.
func (j *job) reportSweep(result *Result) {
	f, swept := j.floor, j.floor.NewMask()
	for robot := range result.Assignments {
		path := result.Assignments[robot].Path
		// An idle robot sweeps its own spot.
		floor.Sweep(swept, f.Placement, slices.Concat(path[:1], path), 2*f.Tool*f.Resolution)
	}
	left := j.unswept(f.Asked).Without(swept)
	losses := j.reach.Losses(left)
	scraps := losses[2].Floor
	result.SweptFraction = 1 - float64(scraps.Count())/float64(j.reach.Sweepable.Count())
	result.FloorFraction = 1 - float64(left.Count())/float64(f.Asked.Count())

	if j.batteries != nil {
		losses[2].Floor = scraps.Without(j.batteries.tooFar)
		losses = append(losses, floor.Loss{Reason: floor.TooFar, Floor: scraps.Intersection(j.batteries.tooFar)})
	}
	if j.vehicles != nil {
		touched := j.vehicles.Touched()
		losses = append(losses, floor.Loss{Reason: floor.NoManoeuvre, Floor: losses[2].Floor.Without(touched)})
		losses[2].Floor = losses[2].Floor.Intersection(touched)
		if left := scraps.Count(); !f.InMission && left > j.reach.Sweepable.Count()/10 {
			j.warn("the vehicles leave %.1f of the %.1f m² that a disc could sweep; %s", f.AreaOf(left), f.Area(j.reach.Sweepable), j.cure("check their size and turning radius"))
		}
	}
	result.Missed = floor.Pieces[MissedArea](f.Placement, losses, f.LeastListed())
}
