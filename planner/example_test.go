package planner_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner"
)

// room is an empty floor of 8 x 5 m.
func room() *planner.Grid {
	return &planner.Grid{Width: 160, Height: 100, Resolution: 0.05, Data: make([]int8, 160*100)}
}

func ExamplePlan() {
	result, err := planner.Plan(context.Background(), planner.Request{
		Map: room(),
		Robots: []planner.Robot{
			{Name: "left", Start: planner.Pose{X: 1, Y: 1}},
			{Name: "right", Start: planner.Pose{X: 7, Y: 4}},
		},
		Options: planner.DefaultOptions(),
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range result.Assignments {
		fmt.Println(a.Name, "drives from", a.Path[0], "back to", a.Path[len(a.Path)-1])
	}
	fmt.Println("over 98 % swept:", result.SweptFraction > 0.98)
	// Output:
	// left drives from [1 1] back to [1 1]
	// right drives from [7 4] back to [7 4]
	// over 98 % swept: true
}

// A zone limits what is swept, not where robots may drive.
func ExamplePlan_zone() {
	spill := orb.Bound{Min: orb.Point{5, 2}, Max: orb.Point{7, 4}}
	result, err := planner.Plan(context.Background(), planner.Request{
		Map:     room(),
		Robots:  []planner.Robot{{Name: "mop", Start: planner.Pose{X: 1, Y: 1}}},
		Zone:    orb.MultiPolygon{spill.ToPolygon()},
		Options: planner.DefaultOptions(),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f square metres\n", planar.Area(result.Assignments[0].Region))
	// Output: 4.0 square metres
}

// To replan, mark what is swept, start each robot where it is now, and name its dock.
func ExamplePlan_replan() {
	grid := room()
	swept := make([]bool, len(grid.Data))
	for i := range len(swept) * 3 / 5 {
		swept[i] = true
	}
	result, err := planner.Plan(context.Background(), planner.Request{
		Map:     grid,
		Robots:  []planner.Robot{{Name: "mop", Start: planner.Pose{X: 6.2, Y: 2.8}, Dock: &orb.Point{1, 1}}},
		Swept:   swept,
		Options: planner.DefaultOptions(),
	})
	if err != nil {
		log.Fatal(err)
	}
	a := result.Assignments[0]
	fmt.Printf("%.0f square metres left, ending at %v\n", planar.Area(a.Region), a.Path[len(a.Path)-1])
	// Output: 16 square metres left, ending at [1 1]
}

// On a benchmark grid, every free pixel is a cell to visit.
func ExampleCellOptions() {
	result, err := planner.Plan(context.Background(), planner.Request{
		Map:     &planner.Grid{Width: 6, Height: 4, Resolution: 1, Data: make([]int8, 24)},
		Robots:  []planner.Robot{{Start: planner.Pose{X: 0.5, Y: 0.5}}, {Start: planner.Pose{X: 5.5, Y: 3.5}}},
		Options: planner.CellOptions(),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", result.Makespan, "total", result.Total)
	// Output: makespan 12 total 24
}

func ExampleRobotError() {
	_, err := planner.Plan(context.Background(), planner.Request{
		Map:     room(),
		Robots:  []planner.Robot{{Name: "home", Start: planner.Pose{X: 1, Y: 1}}, {Name: "lost", Start: planner.Pose{X: 40, Y: 1}}},
		Options: planner.DefaultOptions(),
	})
	var culprit *planner.RobotError
	if errors.As(err, &culprit) {
		fmt.Println("plan again without", culprit.Name, "- off the map:", errors.Is(err, planner.ErrOffMap))
	}
	// Output: plan again without lost - off the map: true
}
