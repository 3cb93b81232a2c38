package solve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// tieBreak is the weight of the other robots in an objective that only the worst decides.
const tieBreak = 0.01

// objective ranks solutions by their costs.
type objective struct {
	// power is the p of the p-norm, or infinity for both the longest and the certified ratio.
	power float64
	// bounds is set if the certified ratio is to be minimised.
	bounds []float64
	// ceiling, if set, is the most that each top-j sum may be.
	ceiling []float64
}

// newObjective sets up a norm, given the lower bounds, and the top-j sums of the paper's tours or anything less.
func newObjective(p *cellgraph.Problem, norm float64, bounds, paper []float64) objective {
	if norm != 0 {
		return objective{power: norm}
	}
	o := objective{power: math.Inf(1)}
	if ranksByRatio(p, norm) {
		o.bounds, o.ceiling = bounds, floats.ScaleTo(make([]float64, len(paper)), 2, paper)
	}
	return o
}

// ranksByRatio says that the certified ratio is to be minimised. With unequal speeds the total time is least when
// the fastest robot does everything, so the ratio would keep slow robots idle. Mixed fleets are to finish together instead.
func ranksByRatio(p *cellgraph.Problem, norm float64) bool {
	return norm == 0 && !slices.ContainsFunc(p.Robots, func(r cellgraph.Robot) bool { return r.Speed != p.Robots[0].Speed })
}

// score is lower for better costs, and infinite for those that would lose the paper's guarantee.
func (o objective) score(costs []float64) float64 {
	if o.bounds == nil {
		if math.IsInf(o.power, 1) {
			return slices.Max(costs) + tieBreak*pNorm(costs, 4)/math.Pow(float64(len(costs)), 0.25)
		}
		return pNorm(costs, o.power)
	}
	worst, mean, longest := 0.0, 0.0, slices.Max(costs)/max(o.bounds[0], 1e-9)
	for j, sum := range certificate.TopSums(costs) {
		if sum > o.ceiling[j] {
			return math.Inf(1)
		}
		ratio := sum / max(o.bounds[j], 1e-9)
		worst, mean = max(worst, ratio), mean+ratio/float64(len(costs))
	}
	// Where the total's ratio is the worst, as at a dock, the certified ratio alone would give up much time
	// to save a little distance. Elsewhere the two terms are the same.
	return worst + longest + tieBreak*mean
}

// pNorm scales by the largest cost, so that a high power cannot overflow.
func pNorm(costs []float64, power float64) float64 {
	longest, sum := slices.Max(costs), 0.0
	if longest == 0 {
		return 0
	}
	for _, cost := range costs {
		sum += math.Pow(cost/longest, power)
	}
	return longest * math.Pow(sum, 1/power)
}
