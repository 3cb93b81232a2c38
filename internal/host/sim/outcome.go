package sim

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/planner"
)

// Outcome gives the run in the form of a plan: the true tracks as paths, each robot's finishing time in seconds
// as its cost, and as its region the floor that it swept and no robot listed before it did.
// It rests on where the robots were, not on the poses that the mission heard.
func (s *Simulation) Outcome() *planner.Result {
	report, result := s.Mission.Report(), new(planner.Result)
	g, tool := report.Map, report.Options.ToolWidth
	left := raster.MaskOf(g.Width, g.Height, report.Sweepable, func(sweepable bool) bool { return sweepable })
	all := left.Count()
	result.Owner = slices.Repeat([]int16{-1}, len(g.Data))
	for i, r := range s.Fleet.Robots {
		swept := raster.NewMask(g.Width, g.Height)
		survey.Sweep(swept, g, r.Track, tool)
		swept, left = swept.Intersection(left), left.Without(swept)
		survey.Fill(result.Owner, swept, int16(i))
		a := planner.Assignment{Name: r.Name, Start: r.Start, Speed: r.Speed, Path: r.Track, Length: r.Driven, Cost: r.StoppedAt.Seconds()}
		for _, outline := range swept.Parts().Outlines(1) {
			a.Region = append(a.Region, survey.ToWorld(g, outline))
		}
		result.Assignments = append(result.Assignments, a)
		result.Makespan, result.Total = max(result.Makespan, a.Cost), result.Total+a.Cost
	}
	result.SweptFraction = float64(all-left.Count()) / float64(max(all, 1))
	result.Missed = survey.Missed(left, g, tool)
	return result
}
