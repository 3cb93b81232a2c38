package solve

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// evenShare bounds the top-j sums by the cheapest way into each required vertex but the starts.
func evenShare(p *cellgraph.Problem) []float64 {
	g, total, fastest := p.Graph, 0.0, 0.0
	isStart := map[int32]bool{}
	for _, r := range p.Robots {
		isStart[r.Start], fastest = true, max(fastest, r.Speed)
	}
	for v, required := range g.Required {
		if required && g.First[v] < g.First[v+1] && !isStart[int32(v)] {
			total += slices.Min(g.Weight[g.First[v]:g.First[v+1]])
		}
	}
	bounds := make([]float64, len(p.Robots))
	for j := range bounds {
		bounds[j] = total / fastest * float64(j+1) / float64(len(bounds))
	}
	return bounds
}
