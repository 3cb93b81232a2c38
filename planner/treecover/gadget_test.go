package treecover

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// satisfiableEquations draws equations modulo 2 that the values satisfy, each a list of two or three variables.
// Every variable is in three of them, and those of three variables sum to 0.
func satisfiableEquations(random *rand.Rand, values []int) (equations [][]int) {
	for {
		slots := random.Perm(3 * len(values))
		for i := range slots {
			slots[i] /= 3
		}
		for equations = nil; len(slots) > 1 && slots[0] != slots[1]; {
			size := 2
			if len(slots) > 2 && !slices.Contains(slots[:2], slots[2]) && values[slots[0]]^values[slots[1]] == values[slots[2]] {
				size = 3
			}
			equations, slots = append(equations, slots[:size]), slots[size:]
		}
		if len(slots) == 0 {
			return equations
		}
	}
}

// gadget is the graph of the paper's section 5. known gives each vertex but the depots the depot that takes it
// in the cover that the values lead to.
func gadget(values []int, equations [][]int) (s *sketch, depots []int32, known map[int32]int32) {
	s, known = newSketch(), map[int32]int32{}
	for _, value := range values {
		hat := s.vertex()
		depots = append(depots, s.leaf(hat, 3), s.leaf(hat, 3))
		known[hat] = depots[len(depots)-1-value]
	}
	for _, variables := range equations {
		hat, satisfying := s.vertex(), uint(0)
		for i, variable := range variables {
			satisfying |= uint(values[variable]) << i
		}
		for choice := range uint(1) << len(variables) {
			if bits.OnesCount(choice^satisfying)%2 == 1 {
				continue
			}
			depot := s.leaf(hat, float64(len(variables)))
			if depots = append(depots, depot); len(variables) == 2 {
				known[s.leaf(depot, 1)] = depot
			}
			for i, variable := range variables {
				middle, variableDepot := s.leaf(depot, 1), depots[2*variable+int(choice>>i&1)]
				s.join(middle, variableDepot, 1)
				if known[middle] = depot; choice == satisfying {
					known[middle], known[hat] = variableDepot, depot
				}
			}
		}
	}
	return s, depots, known
}

func TestSection5GadgetComesNearItsKnownOptimum(t *testing.T) {
	const best, worstAllowed = 3, 5
	worst := 1.0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 5))
		values := make([]int, 6+random.IntN(20))
		for i := range values {
			values[i] = random.IntN(2)
		}
		s, depots, known := gadget(values, satisfiableEquations(random, values))

		// The known cover is even, and hangs every vertex from its lightest edge, so it is best in every norm.
		weights, g := map[int32]float64{}, s.graph()
		for v, depot := range known {
			weight, _ := s.Weight(int64(v), int64(depot))
			if weight != slices.Min(g.Weight[g.First[v]:g.First[v+1]]) {
				t.Fatalf("seed %d: vertex %d has a lighter edge than that to its depot", seed, v)
			}
			weights[depot] += weight
		}
		if len(known)+len(depots) != int(s.order) || slices.ContainsFunc(depots, func(v int32) bool { return weights[v] != best }) {
			t.Fatalf("seed %d: the known cover's trees weigh %v, want %d each", seed, weights, best)
		}

		cover, _ := mustCover(t, s, nil, depots)
		for j, sum := range coverSums(cover, len(depots)) {
			r := sum / float64(best*(j+1))
			if worst = max(worst, r); r < 1 || r > worstAllowed {
				t.Errorf("seed %d: the top-%d sum is %g times the optimum", seed, j+1, r)
			}
		}
	}
	t.Logf("worst all-norm ratio %.2f", worst)
}
