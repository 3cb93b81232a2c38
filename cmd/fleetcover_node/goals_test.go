package main

import (
	"os"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/followpath"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestInterruptStopsTheRobot(t *testing.T) {
	for _, vendor := range rostest.Vendors(t) {
		t.Run(string(vendor), func(t *testing.T) {
			robot := rostest.NewNode(t, vendor, "robot")
			driving := false
			_, err := followpath.NewServer(robot.Node, "a/follow_path", followpath.Handler{
				Start: func(*followpath.ServerGoal) bool {
					driving = true
					return true
				},
				Stop: func(*followpath.ServerGoal) { driving = false },
			})
			rostest.Must(t, err)
			rostest.Must(t, robot.Publish("map", room(80), true))
			rostest.Must(t, robot.Publish("a/pose", &msgs.PoseStamped{Header: mapHeader, Pose: msgs.NewPose(1, 1, 0)}, true))
			p := startNode(t, vendor, "-p robots:=[a] -p pose_source:=pose -p follow_path:=true -p silence_timeout:=0 -p stuck_timeout:=0")
			rostest.Await(t, "the robot drives", func() bool { return driving }, robot)

			// Under `ros2 launch`, the terminal's interrupt is followed by the launcher's.
			rostest.Must(t, p.Process.Signal(os.Interrupt))
			rostest.Await(t, "the node begins to stop", func() bool { return p.log.Has("stopping") })
			rostest.Must(t, p.Process.Signal(os.Interrupt))
			rostest.Await(t, "the node exits", p.hasExited, robot)
			if driving || !p.ProcessState.Success() || p.log.Has("did not confirm") {
				t.Errorf("the node ended with %v; the robot is driving: %v", p.ProcessState, driving)
			}
		})
	}
}
