package solve

import (
	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/stc"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

func forTreeCover(g *cellgraph.Graph) treecover.Graph {
	return treecover.Graph{First: g.First, To: g.To, Weight: g.Weight}
}

// maySparePaper says that the paper's tours are made only if no others come near the bounds. They cost more than all the
// rest of a quick plan, and win only on tiny floors. No other objective than the certified ratio can do without them.
func (s *search) maySparePaper() bool {
	const leastVertices = 1000
	return s.budget.starts > 0 && s.problem.Graph.Order() >= leastVertices && ranksByRatio(s.problem, s.options.Norm)
}

// isNearBounds says that the bounds alone show a candidate to keep the paper's guarantee, with room to spare for the polish.
// They are no more than the paper's top-j sums, so twice them is a ceiling that is at least as strict.
func (s *search) isNearBounds(c candidate) bool {
	const near = 1.5
	for j, sum := range certificate.TopSums(c.costs) {
		if sum > near*s.bounds()[j] {
			return false
		}
	}
	return true
}

// paperTours tours the clusters of a tree cover. A robot goes round its tree where that beats
// the spanning-tree tour of its cluster, so no closed tour is longer than twice its tree.
func paperTours(p *cellgraph.Problem, builder *stc.Builder, cover treecover.Cover) []cellgraph.Walk {
	walks := builder.Tours(cover.Owner)
	for robot, tree := range cover.Trees {
		if cost := p.Cost(robot, walks[robot]); cost*p.Robots[robot].Speed-p.Robots[robot].Busy > 2*tree.Weight {
			if round := builder.Shorten(robot, roundTree(tree), cover.Owner); p.Cost(robot, round) < cost {
				walks[robot] = round
			}
		}
	}
	return walks
}

// roundTree drives each edge of a tree there and back.
func roundTree(tree treecover.Tree) cellgraph.Walk {
	children := map[int32][]int32{}
	for _, edge := range tree.Edges {
		children[edge.Parent] = append(children[edge.Parent], edge.Child)
	}
	var walk cellgraph.Walk
	for branch := []int32{tree.Root}; len(branch) > 0; {
		v := branch[len(branch)-1]
		walk = append(walk, v)
		if rest := children[v]; len(rest) > 0 {
			branch, children[v] = append(branch, rest[0]), rest[1:]
		} else {
			branch = branch[:len(branch)-1]
		}
	}
	return walk
}
