package treecover

import (
	"slices"

	"gonum.org/v1/gonum/graph"
)

// FromGonum copies a gonum graph. Vertex v stands for the node with the ID ids[v].
// The IDs rise, so [slices.BinarySearch] finds a node's vertex.
func FromGonum(source graph.WeightedUndirected) (g Graph, ids []int64) {
	ids = sortedIDs(source.Nodes())
	g.First = make([]int32, 1, len(ids)+1)
	for _, id := range ids {
		for _, neighbour := range sortedIDs(source.From(id)) {
			to, _ := slices.BinarySearch(ids, neighbour)
			g.To = append(g.To, int32(to))
			g.Weight = append(g.Weight, source.WeightedEdgeBetween(id, neighbour).Weight())
		}
		g.First = append(g.First, int32(len(g.To)))
	}
	return g, ids
}

func sortedIDs(nodes graph.Nodes) []int64 {
	var ids []int64
	for nodes.Next() {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	return ids
}
