package solve

import (
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/stc"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

func forTreeCover(g *cellgraph.Graph) treecover.Graph {
	return treecover.Graph{First: g.First, To: g.To, Weight: g.Weight}
}

// paperTours tours the clusters of a tree cover. A robot goes round its tree where that beats
// the spanning-tree tour of its cluster, so no closed tour is longer than twice its tree.
func paperTours(p *cellgraph.Problem, cover treecover.Cover) []cellgraph.Walk {
	builder := stc.NewBuilder(p)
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
