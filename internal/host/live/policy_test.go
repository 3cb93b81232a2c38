package live

import (
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/internal/testkit/keystore"
)

// The library refuses an endpoint that the permissions lack, so a topic added to the node must be added to the policy.
func TestThePolicyAllowsAllThatTheNodeOpens(t *testing.T) {
	config := dds.Config{Vendor: rostest.Vendors(t)[0], Keys: keystore.New(t).Keys(keystore.Planner)}
	const robot = "hall/a"
	for _, source := range []string{"array", "amcl_pose", "pose", "odom", "tf"} {
		t.Run(source, func(t *testing.T) {
			node := rostest.NewNodeIn(t, dds.Environment{Config: config}, nodeName,
				strings.Fields("-p robots:=["+robot+"] -p follow_path:=true -p use_sim_time:=true -p runtime:=600 -p pose_source:="+source)...)
			h := newHost(node.Node)
			rostest.Must(t, h.start())
			defer h.mission.Close(time.Now())
			if h.subscriptions[robot+"/battery_state"] == nil || h.subscriptions[robot+"/tool_state"] == nil {
				t.Error("the battery and the tool were not tried")
			}

			// These are opened only once a robot offers them.
			for part, kind := range robotActions {
				_, err := h.actionClient(h.nav2Name(robot, part), kind)
				rostest.Must(t, err)
			}
			for _, part := range []string{controllerNode, costmapNode} {
				_, err := node.NewParameterClient(h.resolve(h.nav2Name(robot, part)))
				rostest.Must(t, err)
			}
		})
	}
}
