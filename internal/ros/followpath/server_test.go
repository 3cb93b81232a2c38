package followpath

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/action"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestMain(m *testing.M) { netns.Main(m) }

func TestOneClientDrivesAServerOfEachRelease(t *testing.T) {
	const name, withCode = "/a/follow_path", "a box (error 106)"
	vendor := rostest.Vendors(t)[0]
	for release, wantDetail := range map[dds.Release]string{dds.Humble: "", dds.Jazzy: withCode, dds.Lyrical: withCode} {
		t.Run(fmt.Sprint("release ", release), func(t *testing.T) {
			planner, robot := rostest.NewNode(t, vendor, "planner"), rostest.NewNodeIn(t, dds.Environment{Config: dds.Config{Vendor: vendor}, Release: release}, "robot")
			var followed *ServerGoal
			_, err := NewServer(robot.Node, name, Handler{
				Start: func(goal *ServerGoal) bool {
					followed = goal
					return true
				},
				Stop: func(*ServerGoal) {},
			})
			rostest.Must(t, err)
			client, err := action.NewClient(planner.Node, name, action.FollowPath)
			rostest.Must(t, err)
			var speed float32
			if topic := (ros.Topic{Name: name + rosmsg.FeedbackTopic}); release == dds.Lyrical {
				rostest.Must(t, ros.Listen(planner.Node, topic, func(feedback *rosmsg.FollowPathFeedbackLyrical) { speed = feedback.Speed }))
			} else {
				rostest.Must(t, ros.Listen(planner.Node, topic, func(feedback *rosmsg.FollowPathFeedback) { speed = feedback.Speed }))
			}
			var outcome action.Outcome
			var detail string
			client.Send(&rosmsg.FollowPathGoalRequestLyrical{}, func(how action.Outcome, why string) { outcome, detail = how, why })
			rostest.Await(t, "the robot starts", func() bool { return followed != nil }, planner, robot)
			rostest.Await(t, "its speed is heard", func() bool {
				followed.Feedback(msgs.PoseStamped{}, 2, 0.5)
				return speed == 0.5
			}, planner, robot)
			followed.Abort("a box")
			rostest.Await(t, "the goal ends", func() bool { return outcome != 0 }, planner, robot)
			if outcome != action.Aborted || detail != wantDetail || planner.Console.Has("ignoring") {
				t.Errorf("the goal ended as %d, %q, and the client logged %q", outcome, detail, planner.Console)
			}
		})
	}
}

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
