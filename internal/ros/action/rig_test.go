package action

import (
	"slices"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/followpath"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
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

func newRig(t *testing.T, vendor dds.Vendor) *rig { return newNamedRig(t, vendor, "planner") }

func newNamedRig(t *testing.T, vendor dds.Vendor, name string) *rig {
	node := rostest.NewNode(t, vendor, name)
	client, err := NewClient(node.Node, action, FollowPath)
	rostest.Must(t, err)
	client.patience.confirm = 300 * time.Millisecond
	return &rig{t: t, client: client, nodes: []rostest.Node{node}}
}

// addClient gives a second rig, with which this one shares its nodes.
func (r *rig) addClient(vendor dds.Vendor, name string) *rig {
	other := newNamedRig(r.t, vendor, name)
	r.nodes, other.nodes = append(r.nodes, other.nodes[0]), append(other.nodes, r.nodes...)
	return other
}

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	rostest.Await(r.t, what, holds, r.nodes...)
}

// errand is a goal and its end.
type errand struct {
	*Goal
	outcome Outcome
	detail  string
}

// send names a goal by its path's frame.
func (r *rig) send(name string) *errand {
	e := new(errand)
	goal := &rosmsg.FollowPathGoalRequestLyrical{PathHandlerID: "h"}
	goal.Path, goal.ControllerID, goal.ProgressCheckerID = msgs.Path{Header: msgs.Header{FrameID: name}, Poses: make([]msgs.PoseStamped, 3)}, "c", "p"
	e.Goal = r.client.Send(goal, func(outcome Outcome, detail string) {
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

// robot records what its server asks of it.
type robot struct {
	node   rostest.Node
	goal   *followpath.ServerGoal
	events []string
}

func (r *rig) addRobot(vendor dds.Vendor) *robot {
	b := &robot{node: rostest.NewNode(r.t, vendor, "robot")}
	_, err := followpath.NewServer(b.node.Node, action, followpath.Handler{
		Start: func(goal *followpath.ServerGoal) bool {
			b.goal, b.events = goal, append(b.events, goal.Path.Header.FrameID)
			return goal.Path.Header.FrameID != "bad"
		},
		Stop: func(*followpath.ServerGoal) { b.events = append(b.events, "stop") },
	})
	rostest.Must(r.t, err)
	r.nodes = append(r.nodes, b.node)
	return b
}

func (r *rig) start(b *robot, name string) *errand {
	r.t.Helper()
	e := r.send(name)
	r.await("the robot starts on "+name, func() bool { return slices.Contains(b.events, name) && e.isFollowed() })
	return e
}
