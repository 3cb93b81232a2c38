package followpath

import (
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
)

// robot records what its server asks of it.
type robot struct {
	node   rostest.Node
	goal   *ServerGoal
	events []string
}

func (r *rig) addRobot(vendor dds.Vendor) *robot {
	b := &robot{node: rostest.NewNode(r.t, vendor, "robot")}
	_, err := NewServer(b.node.Node, action, Handler{
		Start: func(goal *ServerGoal) bool {
			b.goal, b.events = goal, append(b.events, goal.Path.Header.FrameID)
			return goal.Path.Header.FrameID != "bad"
		},
		Stop: func(*ServerGoal) { b.events = append(b.events, "stop") },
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

func TestEveryWayForAGoalToEnd(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, robots dds.Vendor) {
		r := newRig(t, ours)
		r.client.patience.confirm = rostest.Patience
		feedback := rostest.Collect[rosmsg.FollowPathFeedback](t, r.nodes[0], action+feedbackTopic)
		b := r.addRobot(robots)

		e := r.start(b, "done")
		r.await("feedback comes", func() bool {
			b.goal.Feedback(2, 0.5)
			return len(*feedback) > 0
		})
		if got := *(*feedback)[0]; got != (rosmsg.FollowPathFeedback{ID: e.id, DistanceToGoal: 2, Speed: 0.5}) {
			t.Errorf("the feedback is %+v", got)
		}
		b.goal.Succeed()
		r.expect(e, Succeeded)

		e = r.start(b, "blocked")
		b.goal.Abort("a box is in the way")
		if r.expect(e, Aborted); e.detail != "a box is in the way (error 100)" {
			t.Errorf("the detail is %q", e.detail)
		}

		r.expect(r.send("bad"), Rejected)

		e = r.start(b, "replaced")
		cancelled := r.start(b, "cancelled")
		r.expect(e, Aborted)
		cancelled.Cancel()
		unsent := r.send("unsent")
		unsent.Cancel()
		r.start(b, "next")
		r.expect(cancelled, Canceled)
		r.expect(unsent, Canceled)

		if want := []string{"done", "blocked", "bad", "replaced", "stop", "cancelled", "stop", "next"}; !slices.Equal(b.events, want) {
			t.Errorf("the robot saw %q, want %q", b.events, want)
		}
	})
}

func TestServerAnswersEachKindOfCancellation(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor)
	e := r.start(r.addRobot(vendor), "goal")
	for _, c := range []struct {
		id   rosmsg.UUID
		want int8
	}{{rosmsg.UUID{1}, rosmsg.CancelUnknownGoal}, {rosmsg.UUID{}, rosmsg.CancelAccepted}, {e.id, rosmsg.CancelGoalEnded}} {
		var response rosmsg.CancelGoalResponse
		rostest.Call(t, action+cancelService, &rosmsg.CancelGoalRequest{Info: rosmsg.GoalInfo{ID: c.id}}, &response, r.nodes...)
		if response.ReturnCode != c.want {
			t.Errorf("cancelling %x gives %+v, want %d", c.id, response, c.want)
		}
	}
	r.expect(e, Canceled)
}
