// Package rostest runs real nodes in tests. Their package's TestMain must call netns.Main.
package rostest

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/msgs"
)

// Patience is how long a test waits for something that must happen.
const Patience = 30 * time.Second

// MapHeader is that of a message in the map's frame.
var MapHeader = msgs.Header{FrameID: "map"}

// Room is a map of a free square of 5 cm pixels.
func Room(pixels int) *msgs.OccupancyGrid {
	return &msgs.OccupancyGrid{
		Header: MapHeader, Data: make([]int8, pixels*pixels),
		Info: msgs.MapMetaData{Resolution: 0.05, Width: uint32(pixels), Height: uint32(pixels), Origin: msgs.NewPose(0, 0, 0)},
	}
}

// Console collects a log. It is safe for concurrent use.
type Console struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (c *Console) Write(line []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.text.Write(line)
}

func (c *Console) String() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.text.String()
}

// Has reports whether the log holds the text.
func (c *Console) Has(text string) bool { return strings.Contains(c.String(), text) }

// Node is a node with its log.
type Node struct {
	*ros.Node
	Console *Console
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// NewNode starts a node that lasts as long as the test. The words are those after --ros-args.
func NewNode(t testing.TB, vendor dds.Vendor, name string, words ...string) Node {
	t.Helper()
	return NewNodeIn(t, dds.Environment{Config: dds.Config{Vendor: vendor}}, name, words...)
}

// NewNodeIn is NewNode for a test that needs a release or keys.
func NewNodeIn(t testing.TB, environment dds.Environment, name string, words ...string) Node {
	t.Helper()
	args, err := ros.ParseArgs(append([]string{"--ros-args"}, words...))
	Must(t, err)
	console := new(Console)
	node, err := ros.NewNodeIn(environment, name, args, console)
	Must(t, err)
	t.Cleanup(node.Close)
	return Node{node, console}
}

// NewParticipant starts a bare participant, to play a peer that is not one of ours.
func NewParticipant(t testing.TB, vendor dds.Vendor) dds.Participant {
	t.Helper()
	participant, err := dds.Open(dds.Config{Vendor: vendor})
	Must(t, err)
	t.Cleanup(participant.Close)
	return participant
}

// Vendors lists the transports in this build, and skips the test if there are none.
func Vendors(t testing.TB) []dds.Vendor {
	if len(dds.Vendors()) == 0 {
		t.Skip("built without DDS: run `make test`")
	}
	return dds.Vendors()
}

// EachPairing runs a test for each vendor of ours with each vendor of a peer.
func EachPairing(t *testing.T, test func(t *testing.T, ours, peers dds.Vendor)) {
	for _, ours := range Vendors(t) {
		for _, peers := range Vendors(t) {
			t.Run(fmt.Sprint(ours, " with ", peers), func(t *testing.T) { test(t, ours, peers) })
		}
	}
}

// Await spins the nodes in turn until holds returns true.
func Await(t testing.TB, what string, holds func() bool, nodes ...Node) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); {
		if time.Now().After(deadline) {
			for _, node := range nodes {
				t.Logf("%s logged:\n%s", node.Name(), node.Console)
			}
			t.Fatalf("timed out waiting until %s", what)
		}
		Spin(5*time.Millisecond, nodes...)
	}
}

// Spin runs the nodes' callbacks for a while.
func Spin(duration time.Duration, nodes ...Node) {
	const turn = 2 * time.Millisecond
	if len(nodes) == 0 {
		time.Sleep(duration)
		return
	}
	for deadline := time.Now().Add(duration); time.Now().Before(deadline); {
		for _, node := range nodes {
			node.SpinUntil(turn, func() bool { return false })
		}
	}
}

// Collect subscribes to a topic, and returns the list to which its messages are added as the node spins.
func Collect[T any, M ros.MessageOf[T]](t testing.TB, node Node, topic string) *[]M {
	t.Helper()
	var heard []M
	Must(t, ros.Listen(node.Node, ros.Topic{Name: topic, Depth: 1000, Latched: true}, func(message M) { heard = append(heard, message) }))
	return &heard
}

// Call makes one call from the first node, spinning all of them, and fills response.
// It calls again if no answer comes, so the call must be safe to repeat.
func Call(t testing.TB, service string, request, response msgs.Message, nodes ...Node) {
	t.Helper()
	client, err := nodes[0].NewClient(service, request, response)
	Must(t, err)
	CallWith(t, client, request, response, nodes...)
}

// CallWith is Call for a client that has been made already, which it closes.
func CallWith(t testing.TB, client *ros.Client, request, response msgs.Message, nodes ...Node) {
	t.Helper()
	defer client.Close()
	service := request.TypeName()
	Await(t, service+" is served", client.Ready, nodes...)
	answered := false
	var calledAt time.Time
	Await(t, service+" answers", func() bool {
		if !answered && time.Since(calledAt) > 2*time.Second {
			calledAt = time.Now()
			Must(t, client.Call(request, func(reply ros.Reply) {
				Must(t, reply.Decode(response))
				answered = true
			}))
		}
		return answered
	}, nodes...)
}
