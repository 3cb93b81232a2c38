package followpath

import (
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestMain(m *testing.M) { netns.Main(m) }

const action = "/a/follow_path"

// rig is a client, and the nodes that must spin for it.
type rig struct {
	t      *testing.T
	client *Client
	nodes  []rostest.Node
}

func newRig(t *testing.T, vendor dds.Vendor) *rig {
	node := rostest.NewNode(t, vendor, "planner")
	client, err := NewClient(node.Node, action)
	rostest.Must(t, err)
	client.patience.confirm = 300 * time.Millisecond
	return &rig{t: t, client: client, nodes: []rostest.Node{node}}
}

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	rostest.Await(r.t, what, holds, r.nodes...)
}

// errand is a goal and its end.
type errand struct {
	*ClientGoal
	outcome Outcome
	detail  string
}

// send names a goal by its path's frame.
func (r *rig) send(name string) *errand {
	e := new(errand)
	goal := Goal{Path: &msgs.Path{Header: msgs.Header{FrameID: name}, Poses: make([]msgs.PoseStamped, 3)}, ControllerID: "c", ProgressCheckerID: "p"}
	e.ClientGoal = r.client.Send(goal, func(outcome Outcome, detail string) {
		if e.outcome != 0 {
			r.t.Errorf("the goal %s ended twice", name)
		}
		e.outcome, e.detail = outcome, detail
	})
	return e
}

func (r *rig) expect(e *errand, want Outcome) {
	r.t.Helper()
	r.await("the goal ends", func() bool { return e.outcome != 0 })
	if e.outcome != want {
		r.t.Fatalf("the goal ended as %d (%s), want %d", e.outcome, e.detail, want)
	}
}
