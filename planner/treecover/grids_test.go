package treecover_test

import (
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner/internal/benchgraph"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/treecover"
)

func flat(g *cellgraph.Graph) treecover.Graph {
	return treecover.Graph{First: g.First, To: g.To, Weight: g.Weight}
}

// overEvenShare is the paper's certificate: the largest cluster against an even share of the vertices.
func overEvenShare(cover treecover.Cover) float64 {
	sizes := make([]int, len(cover.Trees))
	for _, owner := range cover.Owner {
		sizes[owner]++
	}
	return float64(slices.Max(sizes)*len(sizes)) / float64(len(cover.Owner))
}

func TestFigure5RoomGridsAreCutAsEvenlyAsInThePaper(t *testing.T) {
	inPaper := map[int]float64{8: 2.01, 6: 1.61}
	ratios := map[int][]float64{}
	for seed := range uint64(11) {
		g := flat(benchgraph.Problem(mapgen.Rooms(200, 200, mapgen.DefaultRooms(), seed), nil).Graph)
		for count := range inPaper {
			cover, err := treecover.WithoutDepots(g, nil, count)
			if err != nil {
				t.Fatal(err)
			}
			ratios[count] = append(ratios[count], overEvenShare(cover))
		}
	}
	for count, want := range inPaper {
		slices.Sort(ratios[count])
		median, worst := ratios[count][5], ratios[count][10]
		t.Logf("%d clusters: median %.2f, worst %.2f", count, median, worst)
		if median > min(want, 1.36) || worst > 1.82 {
			t.Errorf("want a median of at most 1.36, where the paper has %g, and never more than 1.82", want)
		}
	}
}

func BenchmarkWithDepots(b *testing.B) {
	benchgraph.Run(b, func(b *testing.B, p *cellgraph.Problem) {
		var depots []int32
		for _, robot := range p.Robots {
			depots = append(depots, robot.Start)
		}
		cover, err := treecover.WithDepots(flat(p.Graph), p.Graph.Required, depots)
		if err != nil {
			b.Fatal(err)
		}
		heaviest, total := 0.0, 0.0
		for _, tree := range cover.Trees {
			heaviest, total = max(heaviest, tree.Weight), total+tree.Weight
		}
		b.ReportMetric(heaviest*float64(len(depots))/float64(p.Graph.Order()), "heaviest/share")
		b.ReportMetric(total/float64(p.Graph.Order()), "total/cells")
	})
}

func BenchmarkWithoutDepots(b *testing.B) {
	benchgraph.Run(b, func(b *testing.B, p *cellgraph.Problem) {
		if _, err := treecover.WithoutDepots(flat(p.Graph), p.Graph.Required, len(p.Robots)); err != nil {
			b.Fatal(err)
		}
	})
}
