//go:build cyclone && fastdds

package e2e

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/msgs"
)

// outage outlasts the lease of both vendors, so that each side forgets the other and must find it again.
const outage = 25 * time.Second

// TestLinkCutAndRestored puts the planner and the fleet on two hosts with one cable between them.
func TestLinkCutAndRestored(t *testing.T) {
	if !netns.Isolated() {
		t.Skip("this system allows no network namespace")
	}
	t.Parallel()
	for _, v := range vendors {
		t.Run(v.name, func(t *testing.T) {
			t.Parallel()
			j := newJob(t, v, v)
			connect(t, &j.plannerHost, &j.fleetHost)
			// The monitor looks for the planner on their own host, so that it hears it through the outage.
			beside := host{slices.Concat(j.plannerHost.env, discovery(t, addresses[0], addresses[0])), j.plannerHost.enter}
			j.monitor = beside.startMonitor(t)
			j.startFleet("time_scale:=4", "wall_stamps:=true")
			// The planner keeps its own time, as /clock would stop with the link. To it the robots are fast.
			planner := j.startPlanner("use_sim_time:=false", "speeds:=[4]", "max_speed:=50")

			j.monitor.awaitSwept(planner, 0.2)
			j.fleetHost.ip(t, "link set cable down")
			restoreAt := time.Now().Add(outage)
			for name := range docks {
				j.monitor.awaitLevel(planner, robotStatus(name), msgs.DiagnosticStale)
			}
			time.Sleep(time.Until(restoreAt))
			if slices.ContainsFunc(j.monitor.heard(), func(e event) bool { return e.Report[fleetStatus].Values["state"] == "done" }) {
				t.Fatal("the planner calls the job done while it hears no robot")
			}
			j.fleetHost.ip(t, "link set cable up")
			for name := range docks {
				j.monitor.awaitLevel(planner, robotStatus(name), msgs.DiagnosticOK)
			}
			j.finish(planner, twoRooms)
		})
	}
}

// addresses are the two hosts'. They are from the range kept for documentation, and exist only in the hosts' namespaces.
var addresses = [2]string{"192.0.2.1", "192.0.2.2"}

// connect gives each host a network namespace of its own, and joins the two by a link named cable.
func connect(t *testing.T, a, b *host) {
	t.Helper()
	hosts := [2]*host{a, b}
	var holders [2]*process
	for i, h := range hosts {
		spaces, prepare := []string{"--net"}, "true"
		if !strings.HasPrefix(dds.FastDDS.Version(), "2.") {
			// Fast DDS 3 takes processes with one machine ID to be on one host.
			id := writeFile(t, filepath.Join(t.TempDir(), "machine-id"), bytes.Repeat([]byte{'1' + byte(i)}, 32))
			spaces, prepare = append(spaces, "--mount"), "[ ! -e /etc/machine-id ] || mount --bind '"+id+"' /etc/machine-id"
		}
		// The namespaces last as long as this process waits for input.
		holders[i] = start(t, nil, "unshare", append(spaces, "sh", "-ec", prepare+"; echo ready; read -r never")...)
		holders[i].await("ready")
		h.enter = slices.Concat([]string{"nsenter"}, spaces, []string{"--wd", "--target", strconv.Itoa(holders[i].command.Process.Pid)})
	}
	a.ip(t, "link add cable type veth peer name cable netns "+strconv.Itoa(holders[1].command.Process.Pid))
	for i, h := range hosts {
		h.ip(t, "address add "+addresses[i]+"/30 dev cable")
		h.ip(t, "link set cable up")
		h.ip(t, "link set lo up")
		h.env = append(h.env, discovery(t, addresses[i], addresses[1-i])...)
	}
	// Linux may take a second to call a link up, and Fast DDS ignores for good one that is not when it starts.
	for i, h := range hosts {
		holders[i].until("the link", func() bool { return strings.Contains(h.ip(t, "link show cable"), "state UP") })
	}
}

func discovery(t *testing.T, local, peer string) []string {
	t.Helper()
	env, err := netns.Environment(t.TempDir(), local, peer)
	if err != nil {
		t.Fatal(err)
	}
	return env
}

func (h host) ip(t *testing.T, arguments string) string {
	t.Helper()
	words := slices.Concat(h.enter, []string{"ip"}, strings.Fields(arguments))
	output, err := exec.Command(words[0], words[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", words, err, output)
	}
	return string(output)
}
