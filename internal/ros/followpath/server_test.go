package followpath

import (
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/action"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
)

func TestMain(m *testing.M) { netns.Main(m) }

func TestServerAnswersEachKindOfCancellation(t *testing.T) {
	const name = "/a/follow_path"
	vendor := rostest.Vendors(t)[0]
	nodes := []rostest.Node{rostest.NewNode(t, vendor, "planner"), rostest.NewNode(t, vendor, "robot")}
	var followed *ServerGoal
	_, err := NewServer(nodes[1].Node, name, Handler{
		Start: func(goal *ServerGoal) bool {
			followed = goal
			return true
		},
		Stop: func(*ServerGoal) {},
	})
	rostest.Must(t, err)
	client, err := action.NewClient(nodes[0].Node, name, action.FollowPath)
	rostest.Must(t, err)
	var outcome action.Outcome
	var detail string
	client.Send(&rosmsg.FollowPathGoalRequestLyrical{}, func(how action.Outcome, why string) { outcome, detail = how, why })
	rostest.Await(t, "the robot starts", func() bool { return followed != nil }, nodes...)

	for _, c := range []struct {
		id   rosmsg.UUID
		want int8
	}{{rosmsg.UUID{1}, rosmsg.CancelUnknownGoal}, {rosmsg.UUID{}, rosmsg.CancelAccepted}, {followed.Info.ID, rosmsg.CancelGoalEnded}} {
		var response rosmsg.CancelGoalResponse
		rostest.Call(t, name+rosmsg.CancelService, &rosmsg.CancelGoalRequest{Info: rosmsg.GoalInfo{ID: c.id}}, &response, nodes...)
		if response.ReturnCode != c.want {
			t.Errorf("cancelling %x gives %+v, want %d", c.id, response, c.want)
		}
	}
	rostest.Await(t, "the goal ends", func() bool { return outcome != 0 }, nodes...)
	if outcome != action.Canceled || !strings.Contains(detail, "someone else") {
		t.Errorf("the goal ended as %d, %q", outcome, detail)
	}
}
