package live

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

// rig is a host that the test spins itself, and its peers.
type rig struct {
	*host
	t     *testing.T
	nodes []rostest.Node
}

func newRig(t *testing.T, vendor dds.Vendor, rosArgs string) *rig {
	n := rostest.NewNode(t, vendor, nodeName, strings.Fields(rosArgs)...)
	r := &rig{host: newHost(n.Node), t: t, nodes: []rostest.Node{n}}
	rostest.Must(t, r.start())
	t.Cleanup(func() { r.mission.Close(time.Now()) })
	return r
}

func (r *rig) addPeer(vendor dds.Vendor) rostest.Node {
	r.nodes = append(r.nodes, rostest.NewNode(r.t, vendor, "peer"))
	return r.nodes[len(r.nodes)-1]
}

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	rostest.Await(r.t, what, func() bool {
		r.survey(time.Now())
		return holds()
	}, r.nodes...)
}

// rclcppParameters answers as Humble's rclcpp does: with nothing, if asked for a value that is unset.
type rclcppParameters struct {
	values map[string]rosmsg.ParameterValue
	reads  int
}

func serveParameters(t *testing.T, peer rostest.Node, node string, values map[string]rosmsg.ParameterValue) *rclcppParameters {
	p := &rclcppParameters{values: values}
	rostest.Must(t, ros.Serve(peer.Node, node+"/list_parameters", func(*rosmsg.ListParametersRequest) *rosmsg.ListParametersResponse {
		return &rosmsg.ListParametersResponse{Names: slices.Sorted(maps.Keys(p.values))}
	}))
	rostest.Must(t, ros.Serve(peer.Node, node+"/get_parameter_types", func(request *rosmsg.GetParameterTypesRequest) *rosmsg.GetParameterTypesResponse {
		response := &rosmsg.GetParameterTypesResponse{}
		for _, name := range request.Names {
			response.Types = append(response.Types, p.values[name].Type)
		}
		return response
	}))
	rostest.Must(t, ros.Serve(peer.Node, node+"/get_parameters", func(request *rosmsg.GetParametersRequest) *rosmsg.GetParametersResponse {
		p.reads++
		response := &rosmsg.GetParametersResponse{}
		for _, name := range request.Names {
			if p.values[name].Type == rosmsg.ParameterNotSet {
				return &rosmsg.GetParametersResponse{}
			}
			response.Values = append(response.Values, p.values[name])
		}
		return response
	}))
	return p
}

func double(value float64) rosmsg.ParameterValue {
	return rosmsg.ParameterValue{Type: rosmsg.ParameterDouble, Double: value}
}

func TestParametersAreHandedOverOnceConfiguredAndAgainWhenRetuned(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		r := newRig(t, ours, "-p robots:=[a] -r a/follow_path:=follow_path")
		peer := r.addPeer(peers)
		server := serveParameters(t, peer, "/controller_server", map[string]rosmsg.ParameterValue{
			"controller_plugins": {Type: rosmsg.ParameterStrings, Strings: []string{"FollowPath"}}, "unset": {},
		})
		serveParameters(t, peer, "/local_costmap/local_costmap", map[string]rosmsg.ParameterValue{"robot_radius": double(0.3)})
		c := r.controllers["a"]
		// The second read shows that the first has been answered.
		reread := func() {
			before := server.reads
			r.await("the server is read again", func() bool {
				c.server.askedAt = c.server.askedAt.Add(-rereadPeriod / 20)
				return server.reads > before+1
			})
		}
		reread()
		if parameters, pending := r.Controller("a"); parameters != nil || !pending {
			t.Fatalf("an unconfigured server gives %v, pending %v", parameters, pending)
		}

		server.values["FollowPath.plugin"] = rosmsg.ParameterValue{Type: rosmsg.ParameterString, String: nav2.DWBPlugin}
		server.values["FollowPath.max_vel_x"] = double(0.26)
		r.await("the parameters come", func() bool { return c.parameters != nil })
		first, pending := r.Controller("a")
		want := nav2.Parameters{
			"controller_plugins": []string{"FollowPath"}, "FollowPath.plugin": nav2.DWBPlugin, "FollowPath.max_vel_x": 0.26, "local_costmap/robot_radius": 0.3,
		}
		if !reflect.DeepEqual(first, want) || pending {
			t.Fatalf("got %v, pending %v", first, pending)
		}

		server.values["FollowPath.max_vel_x"], server.values["odd"] = double(0.5), double(math.NaN())
		r.await("the new speed comes", func() bool { return c.parameters["FollowPath.max_vel_x"] == 0.5 })
		second := c.parameters
		if reread(); reflect.ValueOf(c.parameters).Pointer() != reflect.ValueOf(second).Pointer() || !reflect.DeepEqual(first, want) {
			t.Error("a map was replaced for no change, or changed in place")
		}
	})
}

func TestPendingIsBounded(t *testing.T) {
	began := time.Now()
	for name, c := range map[string]struct {
		controller
		patience time.Duration
	}{
		"nothing in the graph":  {controller{began: began}, discoveryPatience},
		"only an action server": {controller{began: began, actionFoundAt: began}, siblingPatience},
		"a mute server":         {controller{began: began, actionFoundAt: began, server: remoteNode{foundAt: began}}, answerPatience},
	} {
		if end := began.Add(c.patience); !c.isPending(end.Add(-time.Millisecond)) || c.isPending(end) {
			t.Errorf("%s is not pending for just %v", name, c.patience)
		}
	}
}

func TestACostmapIsAwaitedButNotForEver(t *testing.T) {
	began := time.Now()
	for patience, costmap := range map[time.Duration]remoteNode{siblingPatience: {}, answerPatience: {foundAt: began}} {
		c := controller{server: remoteNode{foundAt: began, values: map[string]any{"a": true}}, costmap: costmap, unmerged: true}
		if c.merge(began.Add(patience - time.Millisecond)); c.parameters != nil {
			t.Errorf("did not wait %v", patience)
		}
		if c.merge(began.Add(patience)); c.parameters["a"] != true {
			t.Errorf("waited more than %v", patience)
		}
	}
}

func TestAParameterFileServesEveryRobot(t *testing.T) {
	vendor, file := rostest.Vendors(t)[0], filepath.Join(t.TempDir(), "nav2.yaml")
	missing := newHost(rostest.NewNode(t, vendor, nodeName, "-p", "nav2_params:="+file).Node)
	if err := missing.start(); err == nil || !strings.Contains(err.Error(), "nav2_params") {
		t.Errorf("a missing file gives %v", err)
	}
	rostest.Must(t, os.WriteFile(file, []byte("controller_server: {ros__parameters: {failure_tolerance: 0.3}}"), 0o600))
	r := newRig(t, vendor, "-p nav2_params:="+file)
	if parameters, pending := r.Controller("robot7"); parameters["failure_tolerance"] != 0.3 || pending {
		t.Errorf("got %v, pending %v", parameters, pending)
	}

	set := func(path string) bool {
		request := &rosmsg.SetParametersRequest{Parameters: []rosmsg.Parameter{{Name: "nav2_params", Value: rosmsg.ParameterValue{Type: rosmsg.ParameterString, String: path}}}}
		var response rosmsg.SetParametersResponse
		rostest.Call(t, nodeName+"/set_parameters", request, &response, r.nodes...)
		return response.Results[0].Successful
	}
	if !set(file) || set("other.yaml") {
		t.Error("a start-only parameter must take its present value, and no other")
	}
}

func TestBodyGiven(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	if !newRig(t, vendor, "-r __node:=other -p robot_radius:=0.2").BodyGiven() {
		t.Error("an override does not count")
	}
	r := newRig(t, vendor, "-p tool_width:=0.4")
	for _, radius := range []float64{-1, r.settings.Planner.RobotRadius} {
		result := setParameters(t, r.nodes[0], nodeName, rosmsg.Parameter{Name: "robot_radius", Value: double(radius)})
		if r.BodyGiven() != (radius > 0) {
			t.Errorf("setting %v gives %+v, and BodyGiven is %v", radius, result, r.BodyGiven())
		}
	}
}
