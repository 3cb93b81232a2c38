package main

import (
	"time"

	"github.com/fleetcover/fleetcover/planner"
)

// passTime is how long one plain breadth-first search of a grid's free cells takes: the median of several,
// from different cells, on a graph in flat arrays. Dividing by it makes times comparable between machines.
func passTime(grid *planner.Grid) time.Duration {
	first, to := adjacency(grid)
	order := len(first) - 1
	const samples = 9
	// A small graph is searched many times over, so that the clock's grain does not matter.
	repeats := 1 + 200_000/order
	return median(samples, func(sample int) time.Duration {
		began := time.Now()
		for repeat := range repeats {
			breadthFirst(first, to, int32((sample*repeats+repeat)*7919%order))
		}
		return time.Since(began) / time.Duration(repeats)
	})
}

func breadthFirst(first, to []int32, source int32) []int32 {
	steps := make([]int32, len(first)-1)
	queue := append(make([]int32, 0, len(steps)), source)
	steps[source] = 1
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		for _, next := range to[first[v]:first[v+1]] {
			if steps[next] == 0 {
				steps[next] = steps[v] + 1
				queue = append(queue, next)
			}
		}
	}
	return steps
}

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
