package treecover

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// sketch builds a test graph.
type sketch struct {
	*simple.WeightedUndirectedGraph
	order int32
}

func newSketch() *sketch {
	return &sketch{WeightedUndirectedGraph: simple.NewWeightedUndirectedGraph(0, math.Inf(1))}
}

func (s *sketch) vertex() int32 {
	s.AddNode(simple.Node(s.order))
	s.order++
	return s.order - 1
}

func (s *sketch) join(a, b int32, weight float64) {
	s.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(a), T: simple.Node(b), W: weight})
}

// leaf adds a vertex joined to parent.
func (s *sketch) leaf(parent int32, weight float64) int32 {
	v := s.vertex()
	s.join(parent, v, weight)
	return v
}

func (s *sketch) graph() Graph {
	g, _ := FromGonum(s)
	return g
}

// randomSketch is a sparse graph, now and then disconnected, with one of several kinds of weights.
func randomSketch(random *rand.Rand, order int32) *sketch {
	weight := []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(random.IntN(4)) },
		func() float64 { return 0.1 + random.Float64() },
		func() float64 { return math.Exp2(8 * random.Float64()) },
	}[random.IntN(4)]
	s := newSketch()
	for range order {
		if v := s.vertex(); v > 0 && random.IntN(15) > 0 {
			s.join(v, random.Int32N(v), weight())
		}
	}
	for range random.Int32N(order) {
		if a, b := random.Int32N(order), random.Int32N(order); a != b {
			s.join(a, b, weight())
		}
	}
	return s
}

// randomMask is nil half of the time.
func randomMask(random *rand.Rand, order int32) []bool {
	if random.IntN(2) == 0 {
		return nil
	}
	mask := make([]bool, order)
	for v := range mask {
		mask[v] = random.IntN(3) > 0
	}
	return mask
}

func randomDepots(random *rand.Rand, order int32, count int) []int32 {
	depots := make([]int32, count)
	for i := range depots {
		depots[i] = random.Int32N(order)
	}
	return depots
}

// checkCover fails unless the cover keeps the promises of Cover and Tree, and owns just the wanted vertices.
func checkCover(t testing.TB, g Graph, cover Cover, wanted func(v int32) bool) {
	t.Helper()
	held := make([]bool, g.order())
	for index, tree := range cover.Trees {
		children, weight := map[int32]int{tree.Root: 0}, 0.0
		for _, e := range tree.Edges {
			_, hasParent := children[e.Parent]
			_, hasChild := children[e.Child]
			at := slices.Index(g.To[g.First[e.Parent]:g.First[e.Parent+1]], e.Child)
			if !hasParent || hasChild || at < 0 {
				t.Fatalf("tree %d: %v is no edge from the tree so far to a new vertex", index, e)
			}
			children[e.Child] = 0
			children[e.Parent]++
			weight += g.Weight[int(g.First[e.Parent])+at]
		}
		if math.Abs(weight-tree.Weight) > 1e-9*weight {
			t.Fatalf("tree %d weighs %g, but says %g", index, weight, tree.Weight)
		}
		for v, count := range children {
			if cover.Owner[v] == int32(index) {
				held[v] = true
			} else if count == 0 && v != tree.Root {
				t.Fatalf("tree %d does not own its leaf %d", index, v)
			}
		}
	}
	for v := range int32(g.order()) {
		if held[v] != wanted(v) || held[v] != (cover.Owner[v] != none) {
			t.Fatalf("vertex %d: wanted %t, owner %d, in its owner's tree %t", v, wanted(v), cover.Owner[v], held[v])
		}
	}
}

// topSums gives the sums of the 1, 2, ..., count largest weights.
func topSums(weights []float64, count int) []float64 {
	sums := make([]float64, count)
	copy(sums, weights)
	slices.Sort(sums)
	slices.Reverse(sums)
	for j := 1; j < count; j++ {
		sums[j] += sums[j-1]
	}
	return sums
}

func coverSums(cover Cover, count int) []float64 {
	var weights []float64
	for _, tree := range cover.Trees {
		weights = append(weights, tree.Weight)
	}
	return topSums(weights, count)
}

// spanningWeights gives the weight of a minimum spanning tree of every set of vertices, under the graph's distances.
func spanningWeights(s *sketch) []float64 {
	paths := path.DijkstraAllPaths(s)
	weights := make([]float64, 1<<s.order)
	for set := range weights {
		if bits.OnesCount(uint(set)) < 2 {
			continue
		}
		// Some vertex is a leaf, which hangs from the best tree of the others.
		weights[set] = math.Inf(1)
		for leaf := range int64(s.order) {
			for parent := range int64(s.order) {
				if rest := set &^ (1 << leaf); rest != set && rest>>parent&1 == 1 {
					weights[set] = min(weights[set], weights[rest]+paths.Weight(leaf, parent))
				}
			}
		}
	}
	return weights
}

// steinerWeights lets each set's tree pass through other vertices.
func steinerWeights(s *sketch) []float64 {
	weights := spanningWeights(s)
	for set := len(weights) - 1; set >= 0; set-- {
		for v := range s.order {
			weights[set] = min(weights[set], weights[set|1<<v])
		}
	}
	return weights
}

// bestTopSums gives the least of each top-j sum over every way to add the vertices to the sets.
func bestTopSums(weightOf []float64, sets []int, vertices []int32) []float64 {
	best, weights := slices.Repeat([]float64{math.Inf(1)}, len(sets)), make([]float64, len(sets))
	var deal func(rest []int32)
	deal = func(rest []int32) {
		if len(rest) == 0 {
			for i, set := range sets {
				weights[i] = weightOf[set]
			}
			for j, sum := range topSums(weights, len(sets)) {
				best[j] = min(best[j], sum)
			}
			return
		}
		for i, set := range sets {
			sets[i] |= 1 << rest[0]
			deal(rest[1:])
			sets[i] = set
		}
	}
	deal(vertices)
	return best
}

// ratio takes nothing over nothing as 1.
func ratio(got, best float64) float64 {
	if got == best {
		return 1
	}
	return got / best
}
