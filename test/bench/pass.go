package main

import (
	"github.com/fleetcover/fleetcover/internal/testkit/pass"
	"github.com/fleetcover/fleetcover/planner"
)

// passSeconds is how long one plain breadth-first search of a grid's free cells takes.
func passSeconds(grid *planner.Grid) float64 { return pass.Seconds(adjacency(grid)) }

// adjacency lists the neighbours of each free cell v in to[first[v]:first[v+1]].
func adjacency(grid *planner.Grid) (first, to []int32) {
	vertexAt, order := make([]int32, len(grid.Data)), int32(0)
	for cell, value := range grid.Data {
		if value == 0 {
			vertexAt[cell] = order
			order++
		}
	}
	first = make([]int32, 1, order+1)
	for cell, value := range grid.Data {
		if value != 0 {
			continue
		}
		for _, step := range [4][2]int{{0, -1}, {-1, 0}, {1, 0}, {0, 1}} {
			col, row := cell%grid.Width+step[0], cell/grid.Width+step[1]
			if col >= 0 && col < grid.Width && row >= 0 && row < grid.Height && grid.Data[row*grid.Width+col] == 0 {
				to = append(to, vertexAt[row*grid.Width+col])
			}
		}
		first = append(first, int32(len(to)))
	}
	return first, to
}
