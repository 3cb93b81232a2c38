package ros_test

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestMain(m *testing.M) { netns.Main(m) }

// tap is a bare reader that keeps what it hears.
type tap struct {
	dds.Reader
	mutex   sync.Mutex
	samples []dds.Sample
}

func newTap(t *testing.T, participant dds.Participant, endpoint dds.Endpoint) *tap {
	p := new(tap)
	var err error
	p.Reader, err = participant.NewReader(endpoint, func(sample dds.Sample) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.samples = append(p.samples, sample)
	})
	rostest.Must(t, err)
	return p
}

// last returns the newest sample, or the zero value.
func (p *tap) last() dds.Sample {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.samples) == 0 {
		return dds.Sample{}
	}
	return p.samples[len(p.samples)-1]
}

func TestGraphEntrySuitsTheDistribution(t *testing.T) {
	for _, vendor := range rostest.Vendors(t) {
		t.Run(string(vendor)+" Humble", func(t *testing.T) {
			checkGraphEntry(t, vendor, dds.Humble, func(guid dds.GUID) [24]uint8 { return [24]uint8(append(guid[:], make([]byte, 8)...)) })
		})
		t.Run(string(vendor)+" Jazzy", func(t *testing.T) {
			checkGraphEntry(t, vendor, dds.Jazzy, func(guid dds.GUID) [16]uint8 { return guid })
		})
	}
}

func checkGraphEntry[G rosmsg.GID](t *testing.T, vendor dds.Vendor, release dds.Release, gid func(dds.GUID) G) {
	args, _ := ros.ParseArgs(strings.Fields("--ros-args -r __ns:=/site --disable-rosout-logs"))
	console := new(rostest.Console)
	started, err := ros.NewNodeIn(dds.Environment{Config: dds.Config{Vendor: vendor}, Release: release}, "planner", args, console)
	rostest.Must(t, err)
	defer started.Close()
	node := rostest.Node{Node: started, Console: console}
	peer := rostest.NewParticipant(t, vendor)
	entries := newTap(t, peer, dds.Endpoint{
		Topic: "ros_discovery_info", Type: "rmw_dds_common::msg::dds_::ParticipantEntitiesInfo_", QoS: dds.QoS{Reliable: true, Latched: true},
	})
	var entry rosmsg.ParticipantEntitiesInfo[G]
	await := func(what string, holds func() bool) {
		t.Helper()
		rostest.Await(t, what, func() bool { return msgs.Unmarshal(entries.last().Payload, &entry) == nil && holds() }, node)
	}

	rostest.Must(t, node.Advertise("~/out", &msgs.String{}, false))
	subscription, err := node.Subscribe(textTopic("in"), func(msgs.Message) {})
	rostest.Must(t, err)
	await("both endpoints are listed", func() bool {
		writers := peer.Writers("rt/site/planner/out")
		return len(entry.Nodes) == 1 && len(entry.Nodes[0].Readers) == 1 && len(writers) == 1 &&
			slices.Equal(entry.Nodes[0].Writers, []G{gid(writers[0].GUID)})
	})
	if listed := entry.Nodes[0]; listed.Namespace != "/site" || listed.Name != "planner" {
		t.Errorf("the node is listed as %+v", listed)
	}
	subscription.Close()
	await("the reader is unlisted", func() bool { return len(entry.Nodes) == 1 && len(entry.Nodes[0].Readers) == 0 })
	node.Close()
	await("the node is unlisted", func() bool { return len(entry.Nodes) == 0 })
}

func TestLogReachesTheConsoleAndALateSubscriber(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	node := rostest.NewNode(t, vendor, "planner", "-r", "__ns:=/site")
	node.Logf(ros.Debug, "hidden")
	node.Complainf("key", "frame %s", "a\n[INFO] b\xff")
	node.Complainf("key", "repeated")
	node.Logf(ros.Error, "last")

	peer := rostest.NewNode(t, vendor, "peer")
	lines := rostest.Collect[rosmsg.Log](t, peer, "/rosout")
	rostest.Await(t, "two lines arrive", func() bool { return len(*lines) >= 2 }, peer)
	first, second := (*lines)[0], (*lines)[1]
	if first.Name != "site.planner" || first.Level != 30 || first.Msg != "frame a [INFO] b\ufffd" || second.Msg != "last" {
		t.Errorf("got %+v and %+v", first, second)
	}
	if log := node.Console.String(); strings.Count(log, "\n") != 2 || !strings.HasPrefix(log, "[WARN] [") {
		t.Errorf("the console shows %q", log)
	}
}
