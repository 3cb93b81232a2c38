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

func TestMapUpdatesFollowTheMap(t *testing.T) {
	for rules, want := range map[string]string{
		"":                                     "/map_updates",
		"-r map:=/costmap":                     "/costmap_updates",
		"-r map:=/costmap -r map_updates:=new": "/new",
	} {
		h := &host{ros: rostest.NewNode(t, rostest.Vendors(t)[0], nodeName, strings.Fields(rules)...).Node}
		if got, err := h.ros.Resolve(h.updatesName()); got != want || err != nil {
			t.Errorf("%q gives %q, %v", rules, got, err)
		}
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
