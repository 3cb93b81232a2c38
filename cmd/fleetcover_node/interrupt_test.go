package main

import (
	"os"
	"sync/atomic"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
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
			rostest.Must(t, robot.Publish("map", rostest.Room(80), true))
			rostest.Must(t, robot.Publish("a/pose", &msgs.PoseStamped{Header: rostest.MapHeader, Pose: msgs.NewPose(1, 1, 0)}, true))
			// This hears the cancellation without answering it, so the node is still stopping when the second signal comes.
			var canceling atomic.Bool
			requests, err := rostest.NewParticipant(t, vendor).NewReader(dds.Endpoint{
				Topic: "rq/a/follow_path/_action/cancel_goalRequest", Type: "action_msgs::srv::dds_::CancelGoal_Request_", QoS: dds.QoS{Reliable: true},
			}, func(dds.Sample) { canceling.Store(true) })
			rostest.Must(t, err)
			p := startNode(t, vendor, "-p robots:=[a] -p pose_source:=pose -p follow_path:=true -p silence_timeout:=0 -p stuck_timeout:=0")
			rostest.Await(t, "the robot drives", func() bool { return driving && len(requests.Matched()) > 0 }, robot)

			// Under `ros2 launch`, the terminal's interrupt is followed by the launcher's.
			rostest.Must(t, p.Process.Signal(os.Interrupt))
			rostest.Await(t, "the node cancels the goal", canceling.Load)
			rostest.Must(t, p.Process.Signal(os.Interrupt))
			rostest.Await(t, "the node exits", p.hasExited, robot)
			if driving || !p.ProcessState.Success() || p.log.Has("did not confirm") {
				t.Errorf("the node ended with %v; the robot is driving: %v", p.ProcessState, driving)
			}
		})
	}
}
