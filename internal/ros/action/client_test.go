package action

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestGoalIsRejectedWithoutAServer(t *testing.T) {
	r := newRig(t, rostest.Vendors(t)[0])
	r.client.patience.server = 50 * time.Millisecond
	e := r.send("goal")
	if r.expect(e, Rejected); !strings.Contains(e.detail, "nothing serves "+action) {
		t.Errorf("the detail is %q", e.detail)
	}
}

func TestClientShowsInTheGraphByItsFeedbackReader(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor)
	feedback, err := rostest.NewParticipant(t, vendor).NewWriter(dds.Endpoint{
		Topic: "rt" + action + rosmsg.FeedbackTopic, Type: "nav2_msgs::action::dds_::FollowPath_FeedbackMessage_", QoS: dds.QoS{Reliable: true},
	})
	rostest.Must(t, err)
	r.await("the feedback has a reader", func() bool { return len(feedback.Matched()) == 1 })
}

func TestAServerThatLeavesIsNoObstacle(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor)
	b := r.addRobot(vendor)
	e := r.start(b, "first")
	b.node.Close()
	r.expect(e, Rejected)
	r.start(r.addRobot(vendor), "second")
}

func TestGoalThatAStalledServerStartsLateIsCancelled(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	r := newRig(t, vendor)
	r.client.patience.answer = 100 * time.Millisecond
	b := r.addRobot(vendor)
	r.nodes = r.nodes[:1]
	r.expect(r.send("late"), Rejected)
	r.nodes = append(r.nodes, b.node)
	r.await("the robot is stopped", func() bool { return slices.Equal(b.events, []string{"late", "stop"}) })
}

// bareService is one service of a Humble server on Fast DDS: no request header and no user data.
type bareService struct {
	t        *testing.T
	requests chan dds.Sample
	replies  dds.Writer
}

func newBareService(t *testing.T, peer dds.Participant, name, typeName string) *bareService {
	s := &bareService{t: t, requests: make(chan dds.Sample, 100)}
	reliable := dds.QoS{Reliable: true}
	_, err := peer.NewReader(dds.Endpoint{Topic: "rq" + action + name + "Request", Type: typeName + "_Request_", QoS: reliable, Depth: 10},
		func(sample dds.Sample) { s.requests <- sample })
	rostest.Must(t, err)
	s.replies, err = peer.NewWriter(dds.Endpoint{Topic: "rr" + action + name + "Reply", Type: typeName + "_Response_", QoS: reliable, Depth: 10})
	rostest.Must(t, err)
	return s
}

// answer waits for a request, and replies to it.
func (s *bareService) answer(r *rig, request, response msgs.Message) {
	s.t.Helper()
	r.await("a "+request.TypeName()+" comes", func() bool { return len(s.requests) > 0 })
	sample := <-s.requests
	rostest.Must(s.t, msgs.Unmarshal(sample.Payload, request))
	_, err := s.replies.Write(msgs.Marshal(response), dds.Identity{GUID: sample.Related.GUID, Sequence: sample.Sequence})
	rostest.Must(s.t, err)
}

func TestHumbleServerOnFastDDS(t *testing.T) {
	if !slices.Contains(dds.Vendors(), dds.FastDDS) {
		t.Skip("built without Fast DDS")
	}
	for _, ours := range dds.Vendors() {
		t.Run(string(ours), func(t *testing.T) {
			r, peer := newRig(t, ours), rostest.NewParticipant(t, dds.FastDDS)
			goals := newBareService(t, peer, rosmsg.GoalService, "nav2_msgs::action::dds_::FollowPath_SendGoal")
			results := newBareService(t, peer, rosmsg.ResultService, "nav2_msgs::action::dds_::FollowPath_GetResult")
			cancels := newBareService(t, peer, rosmsg.CancelService, "action_msgs::srv::dds_::CancelGoal")
			statuses, err := peer.NewWriter(dds.Endpoint{
				Topic: "rt" + action + rosmsg.StatusTopic, Type: "action_msgs::msg::dds_::GoalStatusArray_", QoS: dds.QoS{Reliable: true, Latched: true}, Depth: 10,
			})
			rostest.Must(t, err)
			var goal rosmsg.FollowPathGoalRequestLyrical
			announce := func(status rosmsg.Status) {
				listed := []rosmsg.GoalStatus{{Status: rosmsg.StatusSucceeded}, {Info: rosmsg.GoalInfo{ID: goal.ID}, Status: status}}
				_, err := statuses.Write(msgs.Marshal(&rosmsg.GoalStatusArray{Goals: listed}), dds.Identity{})
				rostest.Must(t, err)
			}

			e := r.send("aborted")
			goals.answer(r, &goal, &rosmsg.FollowPathGoalResponse{Accepted: true})
			if len(goal.Path.Poses) != 3 || goal.ControllerID != "c" || goal.ProgressCheckerID != "p" || goal.PathHandlerID != "h" {
				t.Errorf("the goal is %+v", goal)
			}
			announce(rosmsg.StatusExecuting)
			results.answer(r, &rosmsg.FollowPathResultRequest{}, &rosmsg.FollowPathResultResponse{Status: rosmsg.StatusAborted})
			announce(rosmsg.StatusAborted)
			r.expect(e, Aborted)
			for len(results.requests) > 0 {
				<-results.requests
			}

			// Even a client that cannot tell whose reply it hears gets the reason.
			r.client.patience.confirm = rostest.Patience
			e = r.send("misnamed")
			goals.answer(r, &goal, &rosmsg.FollowPathGoalResponse{Accepted: true})
			announce(rosmsg.StatusAborted)
			r.await("the abort is seen", func() bool { return e.status == rosmsg.StatusAborted })
			failed := &rosmsg.FollowPathResultResponseJazzy{ErrorCode: 101}
			failed.Status = rosmsg.StatusAborted
			results.answer(r, &rosmsg.FollowPathResultRequest{}, failed)
			r.expect(e, Rejected)
			r.client.patience.confirm = 300 * time.Millisecond

			e = r.send("cancelled before it is taken up")
			goals.answer(r, &goal, &rosmsg.FollowPathGoalResponse{Accepted: true})
			e.Cancel()
			announce(rosmsg.StatusExecuting)
			var cancel rosmsg.CancelGoalRequest
			if cancels.answer(r, &cancel, &rosmsg.CancelGoalResponse{}); cancel.Info != (rosmsg.GoalInfo{ID: goal.ID}) {
				t.Errorf("the cancellation is %+v", cancel)
			}
			announce(rosmsg.StatusCanceled)
			r.expect(e, Canceled)

			e = r.send("rejected")
			goals.answer(r, &goal, &rosmsg.FollowPathGoalResponse{})
			if r.expect(e, Rejected); !strings.Contains(e.detail, "rejected") {
				t.Errorf("the detail is %q", e.detail)
			}
		})
	}
}
