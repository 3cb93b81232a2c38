// Command fleetcover_sim is a simulated fleet as a ROS 2 node. It stands in for a map server and for
// each robot's localisation and Nav2 controller, so that fleetcover_node can be tried without robots.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/host/simnode"
	"github.com/fleetcover/fleetcover/internal/ros"
)

const help = `fleetcover_sim is a simulated fleet as a ROS 2 node. It publishes map, /clock, robot_poses and
ROBOT/pose, and serves ROBOT/follow_path and the parameters of each robot's controller and costmap.
It obeys ROBOT/tool, and publishes ROBOT/tool_state and, with a runtime, ROBOT/battery_state.
With nav2_params or unmapped_obstacle it also publishes ROBOT/local_costmap/costmap.

Usage:
  fleetcover_sim --ros-args -p map:=MAP.yaml -p fleet:=FLEET.yaml [-p NAME:=VALUE ...]

Example, with the planner in another terminal:
  fleetcover_sim --ros-args -p map:=maps/office.yaml -p fleet:=maps/office-fleet.yaml -p fail:=r2@0.3
  fleetcover_node --ros-args -p robots:=[r1,r2,r3,r4] -p follow_path:=true -p use_sim_time:=true

Parameters:

`

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func run(ctx context.Context, words []string, stdout, stderr io.Writer) int {
	args, err := ros.ParseArgs(words)
	switch {
	case err != nil:
		fmt.Fprintln(stderr, "fleetcover_sim:", err)
		return 2
	case slices.Contains(args.Other, "--help") || slices.Contains(args.Other, "-h"):
		fmt.Fprint(stdout, help, simnode.Parameters().Markdown())
		return 0
	case slices.Contains(args.Other, "--version"):
		fmt.Fprintln(stdout, "fleetcover_sim", version.String())
		return 0
	case len(args.Other) > 0:
		fmt.Fprintf(stderr, "fleetcover_sim: unknown argument %q; give parameters as --ros-args -p NAME:=VALUE, or see --help\n", args.Other[0])
		return 2
	}
	node, err := ros.NewNode("simulated_fleet", args, os.Getenv, stderr)
	if err == nil {
		defer node.Close()
		err = simnode.Run(ctx, node, stdout)
	}
	if err != nil {
		fmt.Fprintln(stderr, "fleetcover_sim:", err)
		return 1
	}
	return 0
}
