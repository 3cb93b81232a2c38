// Command fleetcover_node is the ROS 2 node coverage_planner: it turns a map and robot poses into coverage paths.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"text/tabwriter"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/host/live"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
)

const (
	program  = "fleetcover_node"
	nodeName = "coverage_planner"

	exitBadInput = 1
	exitBadUsage = 2
)

const usage = `The ROS 2 node coverage_planner: it reads a map and the robots' poses, and publishes a coverage path for each robot.

Usage:
  fleetcover_node [--ros-args [-p NAME:=VALUE] [--params-file FILE] [-r FROM:=TO] [--log-level LEVEL] ...]
  fleetcover_node --help | --version

Examples:
  # Plan for the poses on robot_poses
  fleetcover_node --ros-args -p tool_width:=0.4 -p robot_radius:=0.2

  # Drive two Nav2 robots
  fleetcover_node --ros-args -p 'robots:=[a, b]' -p pose_source:=tf -p follow_path:=true

  # In a namespace, with a parameter file and the map from outside it
  fleetcover_node --ros-args -r __ns:=/site -r map:=/map --params-file params.yaml

RMW_IMPLEMENTATION, ROS_DOMAIN_ID, ROS_DISTRO and ROS's discovery and security variables are honoured.

Parameters, with their defaults:
`

func main() {
	stopSignals := []os.Signal{syscall.SIGINT, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		stopSignals = append(stopSignals, syscall.SIGHUP)
	}
	// Neither a closed console nor a second signal, which `ros2 launch` sends, may end the node before its goals are cancelled.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals...)
	code := run(ctx, os.Args[1:], os.Getenv, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func run(ctx context.Context, words []string, getenv func(string) string, stdout, stderr io.Writer) int {
	fail := func(code int, err error) int {
		fmt.Fprintf(stderr, "%s: %v\n", program, err)
		return code
	}
	args, err := ros.ParseArgs(words)
	if err != nil {
		return fail(exitBadUsage, err)
	}
	if len(args.Other) > 0 {
		switch word := args.Other[0]; word {
		case "-h", "--help":
			printHelp(stdout)
		case "--version":
			printVersion(stdout)
		default:
			return fail(exitBadUsage, fmt.Errorf("unknown argument %q: set parameters with --ros-args -p NAME:=VALUE, or see --help", word))
		}
		return 0
	}
	rosNode, err := ros.NewNode(nodeName, args, getenv, stderr)
	if err != nil {
		return fail(exitBadInput, err)
	}
	defer rosNode.Close()
	if err := live.Run(ctx, rosNode); err != nil {
		return fail(exitBadInput, err)
	}
	return 0
}

func printHelp(out io.Writer) {
	fmt.Fprint(out, usage)
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, setting := range live.Parameters() {
		fmt.Fprintf(columns, "  %s\t%s\t%s\n", setting.Name, strings.TrimSpace(setting.String()+" "+setting.Unit), setting.Help)
	}
	columns.Flush()
}

func printVersion(out io.Writer) {
	transports := "built without DDS"
	for i, vendor := range dds.Vendors() {
		if i == 0 {
			transports = fmt.Sprint("with ", vendor, " ", vendor.Version())
		} else {
			transports += fmt.Sprint(" and ", vendor, " ", vendor.Version())
		}
	}
	fmt.Fprintf(out, "%s %s, %s\n", program, version.String(), transports)
}
