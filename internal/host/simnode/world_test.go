package simnode

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestMain(m *testing.M) { netns.Main(m) }

func nav2File(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "nav2.yaml")
	rostest.Must(t, os.WriteFile(path, []byte(`
controller_server:
  ros__parameters:
    FollowPath: {plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController", desired_linear_vel: 0.3}
local_costmap:
  local_costmap:
    ros__parameters: {width: 4, height: 4, resolution: 0.05, robot_radius: 0.25}
`), 0o600))
	return path
}

func TestRobotsShowTheirParametersAndCostmapsAsNav2Does(t *testing.T) {
	vendor, p := rostest.Vendors(t)[0], officeParameters()
	fleet := rostest.NewNode(t, vendor, "fleet", "-p", "map:="+p.mapPath, "-p", "fleet:="+p.fleetPath, "-p", "nav2_params:="+nav2File(t))
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- Run(ctx, fleet.Node, io.Discard) }()
	defer func() {
		stop()
		rostest.Must(t, <-ended)
	}()

	peer := rostest.NewNode(t, vendor, "peer")
	read := func(name string) (values map[string]any) {
		client, err := peer.NewParameterClient(name)
		rostest.Must(t, err)
		rostest.Await(t, name+" answers", func() bool {
			if client.Read(func(got map[string]any) { values = got }) {
				rostest.Spin(250*time.Millisecond, peer)
			}
			return values != nil
		}, peer)
		return values
	}
	server, costmap := read("/r2/controller_server"), read("/r2/local_costmap/local_costmap")
	if plugins, _ := server["controller_plugins"].([]string); !slices.Equal(plugins, []string{"FollowPath"}) || server["FollowPath.desired_linear_vel"] != 0.3 {
		t.Errorf("the server has %v", server)
	}
	if costmap["width"] != int64(4) || costmap["robot_radius"] != 0.25 {
		t.Errorf("the costmap has %v", costmap)
	}
	grids := rostest.Collect[msgs.OccupancyGrid](t, peer, "r2/local_costmap/costmap")
	rostest.Await(t, "two costmaps come", func() bool { return len(*grids) > 1 }, peer)
	if grid := (*grids)[0]; grid.Info.Width != 80 || !slices.Contains(grid.Data, 100) {
		t.Errorf("got a costmap of %+v, or one with no wall", grid.Info)
	}
}
