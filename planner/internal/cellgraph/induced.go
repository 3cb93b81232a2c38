package cellgraph

import "slices"

// Induced is the graph of some vertices and the edges among them. It also gives each vertex's new number, or -1.
func (g *Graph) Induced(kept []bool) (sub *Graph, renumbered []int32) {
	sub, renumbered = new(Graph), slices.Repeat([]int32{-1}, len(kept))
	var edges []Edge
	for v, isKept := range kept {
		if !isKept {
			continue
		}
		renumbered[v] = int32(len(sub.Col))
		sub.Col, sub.Row, sub.Required = append(sub.Col, g.Col[v]), append(sub.Row, g.Row[v]), append(sub.Required, g.Required[v])
		if g.Area != nil {
			sub.Area = append(sub.Area, g.Area[v])
		}
		if g.Lanes != nil {
			sub.Lanes = append(sub.Lanes, g.Lanes[v])
		}
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if earlier := renumbered[g.To[arc]]; earlier >= 0 {
				edges = append(edges, Edge{A: earlier, B: renumbered[v], Weight: g.Weight[arc], FromA: g.Heading[g.Twin[arc]], FromB: g.Heading[arc]})
			}
		}
	}
	sub.Link(edges)
	return sub, renumbered
}
