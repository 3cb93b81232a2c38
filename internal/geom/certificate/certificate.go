// Package certificate proves how near the best a fleet's costs are. Its bounds are on top sums: entry j-1 is at most
// the sum of the j largest costs of any solution. docs/certificate.md has the proofs.
package certificate

import (
	"fmt"
	"math"
	"slices"
)

// Rounding is taken off every bound, as a share of it, to cover floating-point error.
const Rounding = 1e-9

// TopSums gives the sums of the 1, 2, ... largest costs.
func TopSums(costs []float64) []float64 {
	sums := slices.Sorted(slices.Values(costs))
	slices.Reverse(sums)
	for j := 1; j < len(sums); j++ {
		sums[j] += sums[j-1]
	}
	return sums
}

// Ratio is the largest ratio of a solution's top sums to their bounds, or 0 if that is infinite.
// It fails, with a warning for the user, if the solution disproves a bound.
func Ratio(costs, bounds []float64) (float64, error) {
	ratio := 1.0
	for j, sum := range TopSums(costs) {
		if !(bounds[j] <= sum*(1+Rounding)) {
			return 0, fmt.Errorf("the plan has no certificate, because lower bound %d is %g and the plan itself reaches %g; "+
				"the paths are not affected, but please report this fault", j+1, bounds[j], sum)
		}
		if sum > 0 {
			ratio = max(ratio, sum/bounds[j])
		}
	}
	if math.IsInf(ratio, 1) {
		return 0, nil
	}
	return ratio, nil
}
