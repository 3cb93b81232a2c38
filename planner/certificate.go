package planner

import (
	"cmp"

	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
)

// certify fills in the totals and the certificate. If the plan disproves a bound, it gets a warning instead.
func (j *job) certify(result *Result) {
	// Other fields of the assignments are being set meanwhile, so none may be copied.
	costs, recharges := make([]float64, len(result.Assignments)), false
	for robot := range costs {
		costs[robot] = result.Assignments[robot].Cost
		recharges = recharges || len(result.Assignments[robot].Recharges) > 0
	}
	sums := certificate.TopSums(costs)
	result.Makespan, result.Total = sums[0], sums[len(sums)-1]

	tourRatio, tourErr := certificate.Ratio(j.first.solution.Costs, j.first.solution.LowerBounds)
	var bounds []float64
	// Trips are not the tours that were rated, and neither are a vehicle's paths.
	if j.request.CellMoves || j.vehicles != nil || recharges {
		tourRatio = 0
	}
	if j.request.CellMoves && !j.timed() {
		bounds = j.first.cellBounds()
	} else {
		bounds = j.sweepBounds(result.Assignments)
	}
	ratio, err := certificate.Ratio(costs, bounds)
	if err = cmp.Or(tourErr, err); err != nil {
		j.warn("%v", err)
		return
	}
	result.LowerBounds, result.AllNormRatio, result.TourRatio = bounds, ratio, tourRatio
}

// cellBounds are the solver's, as on a grid the paths are its walks. But it charges every robot
// for the ways to and from the centres of its cells, which an idle one does not drive.
func (p *pass) cellBounds() []float64 {
	leads := make([]float64, len(p.fleet))
	for robot, m := range p.fleet {
		leads[robot] = p.leadMetres(robot) / m.Speed
	}
	bounds := certificate.TopSums(leads)
	for i, bound := range p.solution.LowerBounds {
		// The walks of a fleet without starts were priced at unit speed.
		if p.request.Count > 0 {
			bound /= p.fleet[0].Speed
		}
		bounds[i] = max(0, bound-bounds[i])
	}
	return bounds
}

// sweepBounds come from the floor alone. The solver's do not hold for paths, which straightening makes cheaper than walks.
func (j *job) sweepBounds(assignments []Assignment) []float64 {
	r := &j.request
	sweep := certificate.Sweep{Floor: j.pending, AnyStarts: r.Count > 0, Reach: j.floor.Tool + 0.5, Resolution: r.Map.Resolution}
	sweep.Rounded = j.timed()
	for robot, m := range j.fleet {
		sweep.Robots = append(sweep.Robots, certificate.Robot{Speed: m.Speed, Busy: m.Busy, Open: j.open(m.Robot)})
		sweep.Paths = append(sweep.Paths, project.LineString(assignments[robot].Path.Clone(), r.Map.pixelPoint))
	}
	return sweep.Bounds()
}
