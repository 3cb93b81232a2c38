package live

import (
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

// behaviour is a server that takes up every goal, and ends one only to cancel it.
type behaviour struct {
	goals    []rosmsg.StraightGoalRequest
	announce func(rosmsg.UUID, rosmsg.Status)
}

func serveBehaviour(t *testing.T, peer rostest.Node, name string, kind rosmsg.Named) *behaviour {
	b := &behaviour{announce: func(id rosmsg.UUID, status rosmsg.Status) {
		listed := []rosmsg.GoalStatus{{Info: rosmsg.GoalInfo{ID: id}, Status: status}}
		rostest.Must(t, peer.Publish(name+rosmsg.StatusTopic, &rosmsg.GoalStatusArray{Goals: listed}, true))
	}}
	kind = "nav2_msgs/action/" + kind
	rostest.Must(t, peer.Advertise(name+rosmsg.StatusTopic, &rosmsg.GoalStatusArray{}, true))
	rostest.Must(t, peer.ServeRequests(name+rosmsg.ResultService, kind+"_GetResult_Request", kind+"_GetResult_Response", func(*ros.Request) {}))
	rostest.Must(t, ros.Serve(peer.Node, name+rosmsg.CancelService, func(request *rosmsg.CancelGoalRequest) *rosmsg.CancelGoalResponse {
		b.announce(request.Info.ID, rosmsg.StatusCanceled)
		return &rosmsg.CancelGoalResponse{}
	}))
	rostest.Must(t, peer.ServeRequests(name+rosmsg.GoalService, kind+"_SendGoal_Request", kind+"_SendGoal_Response", func(request *ros.Request) {
		var goal rosmsg.StraightGoalRequest
		if request.Decode(&goal) {
			b.goals = append(b.goals, goal)
			request.Reply(&rosmsg.FollowPathGoalResponse{Accepted: true})
		}
	}))
	return b
}

func TestNudge(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor, "-p robots:=[a] -r a/follow_path:=follow_path")
	if r.Nudge(1, "a", -0.2, 0.1) || len(r.goals) > 0 {
		t.Fatal("a robot with no behaviours offers one")
	}
	peer := r.addPeer(vendor)
	back, ahead := serveBehaviour(t, peer, "/backup", "BackUp"), serveBehaviour(t, peer, "/drive_on_heading", "DriveOnHeading")

	r.await("the robot offers to back up", func() bool { return r.Nudge(2, "a", -0.25, 0.125) })
	r.await("it backs up", func() bool { return len(back.goals) > 0 })
	want := rosmsg.StraightGoalRequest{ID: back.goals[0].ID, Target: msgs.Point{X: -0.25}, Speed: -0.125, TimeAllowance: msgs.Duration{Sec: 9}}
	if back.goals[0] != want {
		t.Errorf("the goal is %+v", back.goals[0])
	}
	r.CancelGoal(node.Goal{ID: 2})
	r.await("it stops", func() bool { return len(r.goals) == 0 })

	back.announce(rosmsg.UUID{1}, rosmsg.StatusExecuting)
	r.await("someone else backs it up", func() bool { return r.taken("a") != "" })
	r.await("it offers to drive ahead", func() bool { return r.Nudge(3, "a", 1, 0.125) })
	if len(r.goals) > 0 {
		t.Error("a goal was sent to a robot that is taken")
	}

	back.announce(rosmsg.UUID{1}, rosmsg.StatusSucceeded)
	r.await("it is free", func() bool { return r.taken("a") == "" && r.Nudge(4, "a", 0.25, 0.125) })
	r.await("it drives ahead", func() bool { return len(ahead.goals) > 0 })
	if goal := ahead.goals[0]; goal.Target.X != 0.25 || goal.Speed != 0.125 {
		t.Errorf("the goal is %+v", goal)
	}
	ahead.announce(ahead.goals[0].ID, rosmsg.StatusSucceeded)
	r.await("it arrives", func() bool { return len(r.goals) == 0 })
}

func TestAGoalOfFixedSizeIsNoLongerThanItsReleaseAllows(t *testing.T) {
	for want, request := range map[int]msgs.Message{56: &rosmsg.StraightGoalRequest{}, 57: &rosmsg.StraightGoalRequestKilted{}} {
		if data := msgs.Marshal(request); len(data) != want {
			t.Errorf("%T takes %d bytes, want %d", request, len(data), want)
		}
	}
}
