package treecover_test

import (
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/fleetcover/fleetcover/planner/treecover"
)

func ExampleFromGonum() {
	road := simple.NewWeightedUndirectedGraph(0, 0)
	for town := 10; town < 60; town += 10 {
		road.SetWeightedEdge(road.NewWeightedEdge(simple.Node(town), simple.Node(town+10), 2.5))
	}

	g, ids := treecover.FromGonum(road)
	west, _ := slices.BinarySearch(ids, 10)
	east, _ := slices.BinarySearch(ids, 60)
	cover, err := treecover.WithDepots(g, nil, []int32{int32(west), int32(east)})
	if err != nil {
		log.Fatal(err)
	}
	for v, owner := range cover.Owner {
		fmt.Println("town", ids[v], "goes to depot", ids[cover.Trees[owner].Root])
	}
	// Output:
	// town 10 goes to depot 10
	// town 20 goes to depot 10
	// town 30 goes to depot 10
	// town 40 goes to depot 10
	// town 50 goes to depot 60
	// town 60 goes to depot 60
}
