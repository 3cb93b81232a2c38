// Package docks makes seeded floors with fleets that are docked as tightly as their margins allow.
package docks

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

// Request is a small office or warehouse with a fleet docked on it. Small floors are the hard ones:
// they are quick to plan, and their robots are always in each other's way.
func Request(robots int, seed uint64) (planner.Request, error) {
	random, build := rand.New(rand.NewPCG(seed, 0)), mapgen.Office
	if random.IntN(3) == 0 {
		build = mapgen.Warehouse
	}
	return On(build(14+12*random.Float64(), 10+6*random.Float64(), 0.05, seed), robots, seed)
}

// On draws a body, a margin and a place on a map, and packs a fleet there: in a huddle, or for odd seeds in rows of three.
func On(grid *planner.Grid, robots int, seed uint64) (planner.Request, error) {
	random, request := rand.New(rand.NewPCG(seed, 1)), planner.Request{Map: grid, Options: planner.DefaultOptions()}
	request.RobotRadius, request.Margin = []float64{0.18, 0.22, 0.3}[random.IntN(3)], []float64{0, 0.05, 0.1}[random.IntN(3)]
	request.ToolWidth, request.Seed = max(0.5, 2*request.RobotRadius), seed
	clearance := request.RobotRadius + request.Margin
	parts := mapgen.Floor(grid).Eroded(clearance/grid.Resolution + 0.01).Parts()
	largest := 0
	for part, area := range parts.Area {
		if area > parts.Area[largest] {
			largest = part
		}
	}
	isOffFloor := func(pose planner.Pose) bool {
		col, row := grid.ToPixel(orb.Point{pose.X, pose.Y})
		return parts.At(raster.PixelAt(orb.Point{col, row})) != largest
	}
draw:
	for range 10_000 {
		place := grid.ToWorld(float64(random.IntN(grid.Width)), float64(random.IntN(grid.Height)))
		if isOffFloor(planner.Pose{X: place[0], Y: place[1]}) {
			continue
		}
		if request.Robots = rows(robots, 2*clearance, place); seed%2 == 0 {
			var err error
			if request.Robots, err = mapgen.Dock(grid, robots, clearance, place); err != nil {
				return request, err
			}
		}
		for _, robot := range request.Robots {
			if isOffFloor(robot.Start) {
				continue draw
			}
		}
		return request, nil
	}
	return request, errors.New("the floor has no room for the dock")
}

func rows(count int, spacing float64, corner orb.Point) (robots []planner.Robot) {
	for i := range count {
		start := planner.Pose{X: corner[0] + float64(i%3)*spacing, Y: corner[1] + float64(i/3)*spacing}
		robots = append(robots, planner.Robot{Name: fmt.Sprintf("r%d", i+1), Start: start})
	}
	return robots
}
