//go:build cyclone && fastdds

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/testkit/keystore"
)

const (
	commandTopic = "/coverage_planner/command"
	pausedLine   = `\]: paused`
)

// TestSecuredNode runs the node under the project's policy, among independent peers with and without a right to it.
func TestSecuredNode(t *testing.T) {
	t.Parallel()
	for _, v := range vendors {
		t.Run(v.name, func(t *testing.T) {
			t.Parallel()
			testSecuredNode(t, v)
		})
	}
}

func testSecuredNode(t *testing.T, v vendor) {
	store, otherStore := keystore.New(t), keystore.New(t)
	env := []string{ownDomain(), v.variable()}
	startPeer := func(keys string, commands ...string) *process {
		peer := start(t, append(slices.Clone(env), "PEER_KEYS="+keys, cyclonePlugins()), peers.path(t, v.name+"_peer"))
		peer.name += " with the keys in " + keys
		peer.tell("%s", strings.Join(commands, "\n"))
		return peer
	}

	// What these say is latched, and they wait for the service, so they would get through whenever they could.
	const listen, say, call = "listen /robot2/coverage_path", "say " + commandTopic + " pause", "trigger /coverage_planner/pause"
	strangers := []*process{startPeer("", listen, say, call), startPeer(otherStore.Keys(keystore.Operator), listen, say, call)}
	for _, stranger := range strangers {
		stranger.await("^said")
	}
	node := start(t, append(store.Variables(), env...), programs.path(t, "fleetcover_node"),
		"--ros-args", "--enclave", keystore.Planner, "-p", "robots:=[robot1, robot2]", "-p", "effort:=fast")
	node.await("secured with the keys in " + store.Keys(keystore.Planner))

	width, height := twoRooms.size()
	cells := writeFile(t, filepath.Join(t.TempDir(), "cells"), twoRooms.raster(0, 100))
	startPeer(store.Keys(keystore.Site), fmt.Sprintf("map %d %d %g 0 0 %s", width, height, twoRooms.resolution, cells), "poses 1 2.5 11 4.5")

	// A robot has good keys, as its own path shows, but no permission for another's or for commands.
	robot := startPeer(store.Keys(keystore.Robot1), "listen /robot1/coverage_path")
	first := parsePath(t, robot.await("^path /robot1/coverage_path map (.+)")[1])
	for _, command := range []string{listen, say, call} {
		robot.tell("%s", command)
		robot.await("^refused " + command)
	}

	operator := startPeer(store.Keys(keystore.Operator), listen)
	second := parsePath(t, operator.await("^path /robot2/coverage_path map (.+)")[1])
	twoRooms.checkSwept(t, [][]point{first, second}, toolWidth, 0.96)
	operator.tell("get /coverage_planner/get_parameters tool_width")
	if value := parseNumber(t, operator.await("^value (.+)")[1]); value != toolWidth {
		t.Errorf("tool_width reads %g, want %g", value, toolWidth)
	}

	// The strangers have had longer than the operator needed. This is for a further round of announcements.
	time.Sleep(3 * time.Second)
	if len(node.matches(pausedLine)) > 0 {
		t.Error("a peer with no right to it paused the node")
	}
	operator.tell(say)
	node.await(pausedLine)
	operator.tell("trigger /coverage_planner/resume")
	operator.await("^reply true")
	for _, peer := range append(strangers, robot) {
		if heard := peer.matches("^(path /robot2/|reply )"); len(heard) > 0 {
			t.Errorf("%s heard %q", peer.name, heard[0][1])
		}
	}
	node.interrupt()
}

// cyclonePlugins lets a peer find them where Debian keeps them.
func cyclonePlugins() string {
	folders, _ := filepath.Glob("/usr/lib/*/libddsc*debian")
	return "LD_LIBRARY_PATH=" + strings.Join(append(filepath.SplitList(os.Getenv("LD_LIBRARY_PATH")), folders...), ":")
}

// TestSecuredJob has the node drive the simulated fleet, so that goals, feedback and Nav2's parameters pass under the policy.
func TestSecuredJob(t *testing.T) {
	t.Parallel()
	for _, v := range vendors {
		t.Run(v.name, func(t *testing.T) {
			t.Parallel()
			store, j := keystore.New(t), newJob(t, v, v)
			in := func(enclave string, h host) host {
				return host{env: slices.Concat(h.env, store.Variables(), []string{"ROS_SECURITY_ENCLAVE_OVERRIDE=" + enclave})}
			}
			j.monitor = in(keystore.Operator, j.plannerHost).startMonitor(t)
			j.plannerHost, j.fleetHost = in(keystore.Planner, j.plannerHost), in(keystore.Simulator, j.fleetHost)
			j.startFleet()
			planner := j.startPlanner()
			j.finish(planner, twoRooms)
			if denied := append(planner.matches(".*in the policy.*"), j.fleet.matches(".*in the policy.*")...); len(denied) > 0 {
				t.Error(denied[0][0])
			}
		})
	}
}
