package action

import (
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestEveryWayForAGoalToEnd(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, robots dds.Vendor) {
		r := newRig(t, ours)
		r.client.patience.confirm = rostest.Patience
		feedback := rostest.Collect[rosmsg.FollowPathFeedback](t, r.nodes[0], action+rosmsg.FeedbackTopic)
		b := r.addRobot(robots)

		e := r.start(b, "done")
		r.await("feedback comes", func() bool {
			b.goal.Feedback(msgs.PoseStamped{}, 2, 0.5)
			return len(*feedback) > 0
		})
		if got := *(*feedback)[0]; got != (rosmsg.FollowPathFeedback{ID: e.id, DistanceToGoal: 2, Speed: 0.5}) {
			t.Errorf("the feedback is %+v", got)
		}
		b.goal.Succeed()
		r.expect(e, Succeeded)

		e = r.start(b, "blocked")
		b.goal.Abort("a box is in the way")
		if r.expect(e, Aborted); e.detail != "a box is in the way (error 106)" {
			t.Errorf("the detail is %q", e.detail)
		}

		e = r.start(b, "lost")
		b.goal.Fail(102, "")
		if r.expect(e, Rejected); e.detail != "a transform is missing (error 102)" {
			t.Errorf("the detail is %q", e.detail)
		}

		r.expect(r.send("bad"), Rejected)

		e = r.start(b, "replaced")
		cancelled := r.start(b, "cancelled")
		if r.expect(e, Canceled); e.detail != "" {
			t.Errorf("the detail is %q", e.detail)
		}
		cancelled.Cancel()
		unsent := r.send("unsent")
		unsent.Cancel()
		r.start(b, "next")
		r.expect(cancelled, Canceled)
		r.expect(unsent, Canceled)

		if want := []string{"done", "blocked", "lost", "bad", "replaced", "stop", "cancelled", "stop", "next"}; !slices.Equal(b.events, want) {
			t.Errorf("the robot saw %q, want %q", b.events, want)
		}
	})
}

func TestTheNextGoalGoesOutBeforeSendReturns(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor)
	b := r.addRobot(vendor)
	r.await("the client is ready", r.client.Ready)
	r.send("prompt")
	rostest.Await(t, "the robot starts while the client's node stands still", func() bool { return len(b.events) > 0 }, b.node)
}

func TestSomeoneElsesGoalIsLeftAlone(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, robots dds.Vendor) {
		r := newRig(t, ours)
		r.client.patience.confirm = rostest.Patience
		b := r.addRobot(robots)
		other := r.addClient(robots, "navigator")
		expectTaken := func(e *errand) {
			t.Helper()
			if r.expect(e, Canceled); !strings.Contains(e.detail, "someone else") {
				t.Errorf("the detail is %q", e.detail)
			}
		}

		e := r.start(b, "ours")
		// A client of ours would hold back, so this one is made to overlook the goal.
		other.await("the other client sees it", func() bool { return other.client.Ready() && other.client.Taken() != "" })
		other.client.others = otherGoals{}
		theirs := other.start(b, "theirs")
		expectTaken(e)
		expectTaken(r.send("unsent"))

		b.goal.Succeed()
		other.expect(theirs, Succeeded)
		r.await("the robot is free", func() bool { return r.client.Taken() == "" })
		e = r.start(b, "blocked")
		b.goal.Fail(0, "")
		r.expect(e, Aborted)
		if want := []string{"ours", "stop", "theirs", "blocked"}; !slices.Equal(b.events, want) {
			t.Errorf("the robot saw %q, want %q", b.events, want)
		}
	})
}

func TestAGoalOfAnEarlierRunIsReplaced(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	earlier := newRig(t, vendor)
	b := earlier.addRobot(vendor)
	earlier.start(b, "orphan")
	r := earlier.addClient(vendor, "planner")
	statuses := rostest.Collect[rosmsg.GoalStatusArray](t, r.nodes[0], action+rosmsg.StatusTopic)
	r.await("the orphan is seen", func() bool { return len(*statuses) > 0 && r.client.Ready() })
	r.start(b, "new")
}

func TestADeadServersStatusDoesNotBlock(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	other := newRig(t, vendor)
	b := other.addRobot(vendor)
	other.start(b, "theirs")
	r := other.addClient(vendor, "latecomer")
	r.await("the robot is taken", func() bool { return r.client.Taken() != "" })
	b.node.Close()
	r.await("the robot is free", func() bool { return r.client.Taken() == "" })
}
