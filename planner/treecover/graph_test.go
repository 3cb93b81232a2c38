package treecover

import (
	"math"
	"strings"
	"testing"
)

func TestMalformedGraphsAreRefusedByName(t *testing.T) {
	edge := func(there, back float64) Graph {
		return Graph{First: []int32{0, 1, 2}, To: []int32{1, 0}, Weight: []float64{there, back}}
	}
	for _, test := range []struct {
		want     string
		graph    Graph
		required []bool
	}{
		{"First must run", Graph{}, nil},
		{"First must run", Graph{First: []int32{0, 3}}, nil},
		{"First[1] is out of order", Graph{First: []int32{0, 5, 0}}, nil},
		{"First[1] is out of order", Graph{First: []int32{0, -1, 0}}, nil},
		{"0 weights for 2 arcs", Graph{First: []int32{0, 1, 2}, To: []int32{1, 0}}, nil},
		{"1 required flags for 2 vertices", edge(1, 1), []bool{true}},
		{"has an arc to 7", Graph{First: []int32{0, 1}, To: []int32{7}, Weight: []float64{1}}, nil},
		{"weighs -1", edge(-1, -1), nil},
		{"weighs NaN", edge(math.NaN(), math.NaN()), nil},
		{"weighs +Inf", edge(math.Inf(1), math.Inf(1)), nil},
		{"not undirected", edge(1, 2), nil},
		{"not undirected", Graph{First: []int32{0, 1, 2, 3}, To: []int32{1, 2, 0}, Weight: []float64{1, 1, 1}}, nil},
	} {
		_, withDepots := WithDepots(test.graph, test.required, []int32{0})
		_, without := WithoutDepots(test.graph, test.required, 1)
		for _, err := range []error{withDepots, without} {
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("%v: got %v, want %q", test.graph, err, test.want)
			}
		}
	}
}

func TestLoopsAndParallelEdgesAreHarmless(t *testing.T) {
	g := Graph{First: []int32{0, 3, 5}, To: []int32{0, 1, 1, 0, 0}, Weight: []float64{1, 5, 2, 2, 5}}
	if cover, err := WithDepots(g, nil, []int32{0}); err != nil || cover.Trees[0].Weight != 2 {
		t.Errorf("got %v and %v, want one tree that weighs 2", cover, err)
	}
}
