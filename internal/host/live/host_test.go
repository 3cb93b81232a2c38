package live

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestMain(m *testing.M) { netns.Main(m) }

const nodeName = "coverage_planner"

// startNode runs a mission until stop is called or the test ends.
func startNode(t *testing.T, vendor dds.Vendor, rosArgs string) (stop func()) {
	n := rostest.NewNode(t, vendor, nodeName, strings.Fields("-p effort:=fast -p progress_period:=0.1 "+rosArgs)...)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- Run(ctx, n.Node) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil || t.Failed() {
			t.Errorf("the node ended with %v, having logged:\n%s", err, n.Console)
		}
		n.Close()
	})
	t.Cleanup(stop)
	return stop
}

// status holds the latest values that /diagnostics gave for the fleet.
type status map[string]string

func watchFleet(t *testing.T, peer rostest.Node) status {
	latest := status{}
	rostest.Must(t, ros.Listen(peer.Node, ros.Topic{Name: "/diagnostics"}, func(report *msgs.DiagnosticArray) {
		for _, pair := range report.Status[0].Values {
			latest[pair.Key] = pair.Value
		}
	}))
	return latest
}

// number is NaN, which fails every comparison, until the key has come.
func (s status) number(key string) float64 {
	if value, err := strconv.ParseFloat(s[key], 64); err == nil {
		return value
	}
	return math.NaN()
}

func setParameters(t *testing.T, peer rostest.Node, node string, parameters ...rosmsg.Parameter) rosmsg.SetParametersResult {
	var response rosmsg.SetParametersAtomicallyResponse
	rostest.Call(t, node+"/set_parameters_atomically", &rosmsg.SetParametersAtomicallyRequest{Parameters: parameters}, &response, peer)
	return response.Result
}

func TestNodePlansAndTakesNewParameters(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		const node = "/site/coverage_planner"
		peer := rostest.NewNode(t, peers, "peer")
		startNode(t, ours, "-r __ns:=/site -r map:=/map")
		fleet := watchFleet(t, peer)
		plans := rostest.Collect[msgs.Plan](t, peer, node+"/plan")
		paths := rostest.Collect[msgs.Path](t, peer, "/site/robot2/coverage_path")
		hasPlan := func(width float64, robot string) func() bool {
			return func() bool {
				return slices.ContainsFunc(*plans, func(plan *msgs.Plan) bool { return plan.ToolWidth == width && plan.Assignments[0].Name == robot })
			}
		}

		poses := &msgs.PoseArray{Header: rostest.MapHeader, Poses: []msgs.Pose{msgs.NewPose(1, 1, 0), msgs.NewPose(3, 3, 0)}}
		rostest.Must(t, peer.Publish("/site/robot_poses", poses, true))
		rostest.Await(t, "the node waits for the map", func() bool { return fleet["state"] == "waiting" }, peer)
		rostest.Must(t, peer.Publish("/map", rostest.Room(80), true))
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
		rostest.Must(t, peer.Publish("/site/a/pose", &msgs.PoseStamped{Header: rostest.MapHeader, Pose: msgs.NewPose(2, 2, 0)}, true))
		rostest.Await(t, "the new robot has a plan", hasPlan(1, "a"), peer)
	})
}

func TestNodeMakesItsMapFromAFieldInDegrees(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		field := filepath.Join(shareddata.ModuleRoot(t), "cmd", "fleetcover", "testdata", "field", "field.geojson")
		peer := rostest.NewNode(t, peers, "peer")
		startNode(t, ours, "-p tool_width:=2.0 -p datum:=[50.0,10.0] -p boundary:="+field)
		fleet, maps := watchFleet(t, peer), rostest.Collect[msgs.OccupancyGrid](t, peer, nodeName+"/map")
		rostest.Must(t, peer.Publish("/robot_poses", &msgs.PoseArray{Header: rostest.MapHeader, Poses: []msgs.Pose{msgs.NewPose(5, 5, 0)}}, true))
		rostest.Await(t, "the field is planned", func() bool { return len(*maps) > 0 && fleet.number("plans") > 0 }, peer)
		if area := fleet.number("sweepable_area"); math.Abs(area-1914) > 10 || (*maps)[0].Info.Resolution != 0.2 {
			t.Errorf("%v m², on a map of %+v", area, (*maps)[0].Info)
		}
	})
}
