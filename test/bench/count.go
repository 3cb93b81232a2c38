package main

import (
	"context"
	"strconv"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

// printCounts plans the setting of the tree cover paper's Figure 5: room grids of 200 x 200 cells, and no starts.
func printCounts() error {
	printHeader("Without starts: the worst certified ratio on five room grids", "regions", "none", "fast", "default")
	for _, count := range []int{8, 6} {
		row := []string{strconv.Itoa(count)}
		for _, effort := range []planner.Effort{planner.EffortNone, planner.EffortFast, planner.EffortDefault} {
			worst := 0.0
			for seed := range uint64(5) {
				request := planner.Request{Map: mapgen.Rooms(200, 200, mapgen.DefaultRooms(), seed), Count: count, Options: planner.CellOptions()}
				request.Effort = effort
				result, err := planner.Plan(context.Background(), request)
				if err != nil {
					return err
				}
				worst = max(worst, result.AllNormRatio)
			}
			row = append(row, figure(worst, 3))
		}
		printRow(row...)
	}
	return nil
}
