package replan

import (
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner"
)

// certify replaces the planner's certificate, which is only for the work added to the kept routes, by one for all
// the work that is left. That holds against any plan from where the robots are, whatever routes it keeps.
func (j *job) certify(result *planner.Result, paths []Path) {
	f, options := j.floor, j.View.Options
	sweep := certificate.Sweep{Floor: j.patches(j.Swept), Resolution: f.Resolution}
	if !options.CellMoves {
		sweep.Reach = f.Tool + 0.5
	}
	// The regions are being set meanwhile, so no assignment may be copied.
	var costs []float64
	for i, m := range j.Members {
		if a := &result.Assignments[i]; paths[i].Route != nil {
			// Under a schedule, a plan may give up on the docks.
			open := options.Open || options.Schedule || m.Dock == nil
			sweep.Rounded = sweep.Rounded || m.Timed()
			sweep.Robots = append(sweep.Robots, certificate.Robot{Speed: m.Speed, Open: open})
			sweep.Paths, costs = append(sweep.Paths, project.LineString(a.Path.Clone(), f.ToPixels)), append(costs, a.Cost)
		}
	}
	bounds := sweep.Bounds()
	ratio, err := certificate.Ratio(costs, bounds)
	if err != nil {
		bounds, result.Warnings = nil, append(result.Warnings, err.Error())
	}
	result.LowerBounds, result.AllNormRatio, result.TourRatio = bounds, ratio, 0
}
