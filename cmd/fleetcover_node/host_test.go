package main

import (
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func setParameters(t *testing.T, peer rostest.Node, node string, parameters ...rosmsg.Parameter) rosmsg.SetParametersResult {
	var response rosmsg.SetParametersAtomicallyResponse
	rostest.Call(t, node+"/set_parameters_atomically", &rosmsg.SetParametersAtomicallyRequest{Parameters: parameters}, &response, peer)
	return response.Result
}

func TestNodePlansAndTakesNewParameters(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		const node = "/site/coverage_planner"
		peer := rostest.NewNode(t, peers, "peer")
		p := startNode(t, ours, "-r __ns:=/site -r map:=/map")
		plans := rostest.Collect[msgs.Plan](t, peer, node+"/plan")
		paths := rostest.Collect[msgs.Path](t, peer, "/site/robot2/coverage_path")
		hasPlan := func(width float64, robot string) func() bool {
			return func() bool {
				return slices.ContainsFunc(*plans, func(plan *msgs.Plan) bool { return plan.ToolWidth == width && plan.Assignments[0].Name == robot })
			}
		}

		poses := &msgs.PoseArray{Header: mapHeader, Poses: []msgs.Pose{msgs.NewPose(1, 1, 0), msgs.NewPose(3, 3, 0)}}
		rostest.Must(t, peer.Publish("/site/robot_poses", poses, true))
		rostest.Await(t, "the node asks for the map", func() bool { return p.log.Has("waiting for a map") }, peer)
		rostest.Must(t, peer.Publish("/map", room(80), true))
		rostest.Await(t, "a plan comes", func() bool { return hasPlan(0.5, "robot1")() && len(*paths) > 0 }, peer)
		if path := (*paths)[0].Poses; len(path) < 100 || path[0].Pose.Position != poses.Poses[1].Position {
			t.Errorf("the path has %d poses, from %+v", len(path), path[:min(1, len(path))])
		}

		var replanned rosmsg.TriggerResponse
		if rostest.Call(t, node+"/replan", &rosmsg.TriggerRequest{}, &replanned, peer); !replanned.Success {
			t.Errorf("replan gives %+v", replanned)
		}

		source := rosmsg.Parameter{Name: "pose_source", Value: rosmsg.ParameterValue{Type: rosmsg.ParameterString, String: "pose"}}
		if result := setParameters(t, peer, node, source); result.Successful {
			t.Error("a pose source without robots was accepted")
		}
		result := setParameters(t, peer, node, source,
			rosmsg.Parameter{Name: "tool_width", Value: rosmsg.ParameterValue{Type: rosmsg.ParameterInteger, Integer: 1}},
			rosmsg.Parameter{Name: "robots", Value: rosmsg.ParameterValue{Type: rosmsg.ParameterStrings, Strings: []string{"a"}}})
		if !result.Successful {
			t.Fatal(result.Reason)
		}
		rostest.Must(t, peer.Publish("/site/a/pose", &msgs.PoseStamped{Header: mapHeader, Pose: msgs.NewPose(2, 2, 0)}, true))
		rostest.Await(t, "the new robot has a plan", hasPlan(1, "a"), peer)
	})
}
