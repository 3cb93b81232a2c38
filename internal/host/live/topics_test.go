package live

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestNamesFollowWhatTheyBelongTo(t *testing.T) {
	const bare, moved = "-r a/follow_path:=follow_path", "-r a/follow_path:=/tb/follow_path"
	for _, c := range []struct{ rules, topic, want string }{
		{"", "map_updates", "/map_updates"},
		{"-r map:=/costmap", "map_updates", "/costmap_updates"},
		{"-r map:=/costmap -r map_updates:=new", "map_updates", "/new"},
		{"-r map:=/costmap", "a/local_costmap/costmap_updates", "/a/local_costmap/costmap_updates"},
		{bare, "a/local_costmap/costmap", "/local_costmap/costmap"},
		{bare, "a/local_costmap/costmap_updates", "/local_costmap/costmap_updates"},
		{bare, "b/local_costmap/costmap", "/b/local_costmap/costmap"},
		{bare + " -r a/local_costmap/costmap:=/seen", "a/local_costmap/costmap_updates", "/seen_updates"},
		{bare, "a/keepout_filter_mask", "/a/keepout_filter_mask"},
		{moved, "a/keepout_filter_mask", "/tb/keepout_filter_mask"},
		{moved, "a/odom", "/a/odom"},
	} {
		h := newHost(rostest.NewNode(t, rostest.Vendors(t)[0], nodeName, strings.Fields(c.rules)...).Node)
		if got := h.resolve(h.topicName(c.topic)); got != c.want {
			t.Errorf("with %q, %s is %q", c.rules, c.topic, got)
		}
	}
}

func TestAMaskThatIsNotUsedDrawsOneWarning(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor, "")
	peer, console := r.addPeer(vendor), r.nodes[0].Console
	for _, topic := range []string{"/keepout_filter_mask", "/stranger/keepout_filter_mask"} {
		rostest.Must(t, peer.Advertise(topic, &msgs.OccupancyGrid{}, true))
	}
	r.await("there is a warning", func() bool {
		return console.Has("mask on /stranger/keepout_filter_mask is not used") && r.ros.Offers().Topics["/keepout_filter_mask"]
	})
	if r.survey(time.Now()); strings.Count(console.String(), "is not used") != 1 {
		t.Errorf("the log is:\n%s", console)
	}
}

func TestAResetLeftLatchedIsNotCarriedOutAtTheNextStart(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		const topic = nodeName + "/command"
		robot, panel, pauser := rostest.NewNode(t, peers, "robot"), rostest.NewNode(t, peers, "panel"), rostest.NewNode(t, peers, "pauser")
		fleet, log := watchFleet(t, panel), rostest.Collect[rosmsg.Log](t, panel, "/rosout")
		args := "-r map:=/floor -p robots:=[a] -p pose_source:=pose -p silence_timeout:=0 -p stuck_timeout:=0 -p state_file:=" + filepath.Join(t.TempDir(), "job.state")
		rostest.Must(t, robot.Publish("/floor", rostest.Room(80), true))
		moveTo := func(x float64) {
			rostest.Must(t, robot.Publish("a/pose", &msgs.PoseStamped{Header: rostest.MapHeader, Pose: msgs.NewPose(x, 1, 0)}, true))
		}

		stop := startNode(t, ours, args)
		moveTo(1)
		rostest.Await(t, "there is a plan", func() bool { return fleet.number("plans") > 0 }, panel)
		const sweptAtLeast = 0.5 // m²
		for x := 1.0; x < 3; x += 0.05 {
			moveTo(x)
			rostest.Spin(50*time.Millisecond, panel)
		}
		rostest.Await(t, "some floor is swept", func() bool { return fleet.number("swept_area") > sweptAtLeast }, panel)
		stop()

		rostest.Must(t, panel.Publish(topic, &msgs.String{Data: "reset"}, true))
		rostest.Must(t, pauser.Publish(topic, &msgs.String{Data: "pause"}, true))
		startNode(t, ours, args)
		rostest.Await(t, "the pause is carried out, and the reset draws a warning", func() bool {
			return fleet["state"] == "paused" && slices.ContainsFunc(*log, func(line *rosmsg.Log) bool {
				return ros.Level(line.Level) == ros.Warn && strings.Contains(line.Msg, topic)
			})
		}, panel)
		clear(fleet)
		rostest.Await(t, "the next report comes", func() bool { return len(fleet) > 0 }, panel)
		if swept := fleet.number("swept_area"); swept < sweptAtLeast {
			t.Fatalf("only %g m² are still swept", swept)
		}
		if !slices.ContainsFunc(*log, func(line *rosmsg.Log) bool { return strings.Contains(line.Msg, "/floor") }) {
			t.Error("the log does not give the map's real topic")
		}

		rostest.Must(t, panel.Publish(topic, &msgs.String{Data: "reset"}, true))
		rostest.Await(t, "a new reset is carried out", func() bool { return fleet.number("swept_area") < sweptAtLeast }, panel)
	})
}
