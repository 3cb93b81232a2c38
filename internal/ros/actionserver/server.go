// Package actionserver is the serving side of a ROS 2 action of any type: it keeps the goals' states and results.
//
// Like the node that it is made on, a server belongs to the goroutine that spins it.
package actionserver

import (
	"errors"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// endedKept is how many ended goals a server remembers.
const endedKept = 16

// Handler does the work of a Server.
type Handler[Request msgs.Message] struct {
	// Type is the action's, such as "nav2_msgs/action/FollowPath".
	Type string
	// NewRequest gives an empty goal. Its first field is the ID.
	NewRequest func() Request
	// Unknown is the result of a goal that the server does not know.
	Unknown msgs.Message
	// Start takes a goal on, or returns false to reject it. It may end this goal or others.
	Start func(*Goal, Request) bool
	// Cancel is told of a goal that a client has cancelled, which it must end, now or later.
	Cancel func(*Goal)
}

type server struct {
	node   *ros.Node
	action string
	// goals holds the latest, oldest first.
	goals []*Goal
	// starting holds the status back, so that the client of a goal that is replaced sees both at once.
	starting bool
}

// Goal is one that a server was sent.
type Goal struct {
	rosmsg.GoalStatus

	server  *server
	result  msgs.Message
	waiting []*ros.Request
}

// Serve offers an action, such as "robot1/follow_path".
func Serve[Request msgs.Message](node *ros.Node, action string, h Handler[Request]) error {
	action, err := node.Resolve(action)
	if err != nil {
		return err
	}
	s := &server{node: node, action: action}
	serve := func(service, part string, handle func(*ros.Request)) error {
		return node.ServeRequests(action+service, rosmsg.Named(h.Type+part+"_Request"), rosmsg.Named(h.Type+part+"_Response"), handle)
	}
	// Clients take the goal service as the sign that the rest is there, so it comes last.
	return errors.Join(
		node.Publish(action+rosmsg.StatusTopic, &rosmsg.GoalStatusArray{}, true),
		node.Advertise(action+rosmsg.FeedbackTopic, rosmsg.Named(h.Type+"_FeedbackMessage"), false),
		node.ServeRequests(action+rosmsg.CancelService, &rosmsg.CancelGoalRequest{}, &rosmsg.CancelGoalResponse{}, func(call *ros.Request) { s.cancel(call, h.Cancel) }),
		serve(rosmsg.ResultService, "_GetResult", func(call *ros.Request) { s.awaitResult(call, h.Unknown) }),
		serve(rosmsg.GoalService, "_SendGoal", func(call *ros.Request) {
			var header rosmsg.FollowPathResultRequest
			if request := h.NewRequest(); call.Decode(request) && call.Decode(&header) {
				call.Reply(s.start(header.ID, func(goal *Goal) bool { return h.Start(goal, request) }))
			}
		}),
	)
}

func (s *server) find(id rosmsg.UUID) *Goal {
	if i := slices.IndexFunc(s.goals, func(g *Goal) bool { return g.Info.ID == id }); i >= 0 {
		return s.goals[i]
	}
	return nil
}

func (s *server) start(id rosmsg.UUID, accept func(*Goal) bool) msgs.Message {
	if s.find(id) != nil {
		return &rosmsg.FollowPathGoalResponse{}
	}
	goal := &Goal{server: s, GoalStatus: rosmsg.GoalStatus{Info: rosmsg.GoalInfo{ID: id, Stamp: msgs.NewTime(time.Now())}, Status: rosmsg.StatusExecuting}}
	s.starting = true
	accepted := accept(goal)
	s.starting = false
	defer s.publishStatus()
	if !accepted {
		return &rosmsg.FollowPathGoalResponse{}
	}
	old := s.goals[:max(0, len(s.goals)-endedKept)]
	s.goals = slices.Concat(slices.DeleteFunc(slices.Clone(old), func(g *Goal) bool { return g.Status.Ended() }), s.goals[len(old):], []*Goal{goal})
	return &rosmsg.FollowPathGoalResponse{Accepted: true, Stamp: goal.Info.Stamp}
}

func (s *server) cancel(call *ros.Request, stop func(*Goal)) {
	var request rosmsg.CancelGoalRequest
	if !call.Decode(&request) {
		return
	}
	wanted, response := request.Info, new(rosmsg.CancelGoalResponse)
	for _, goal := range s.goals {
		if goal.Status.Ended() || wanted != (rosmsg.GoalInfo{}) && wanted.ID != goal.Info.ID && goal.Info.Stamp.Time().After(wanted.Stamp.Time()) {
			continue
		}
		if response.Canceling = append(response.Canceling, goal.Info); goal.Status != rosmsg.StatusCanceling {
			goal.Status = rosmsg.StatusCanceling
			if stop(goal); !goal.Status.Ended() {
				s.publishStatus()
			}
		}
	}
	switch {
	case len(response.Canceling) > 0:
	case wanted.ID == rosmsg.UUID{}:
		response.ReturnCode = rosmsg.CancelRejected
	case s.find(wanted.ID) == nil:
		response.ReturnCode = rosmsg.CancelUnknownGoal
	default:
		response.ReturnCode = rosmsg.CancelGoalEnded
	}
	call.Reply(response)
}

func (s *server) awaitResult(call *ros.Request, unknown msgs.Message) {
	var wanted rosmsg.FollowPathResultRequest
	if !call.Decode(&wanted) {
		return
	}
	switch goal := s.find(wanted.ID); {
	case goal == nil:
		call.Reply(unknown)
	case goal.Status.Ended():
		call.Reply(goal.result)
	default:
		goal.waiting = append(goal.waiting, call)
	}
}

func (s *server) publishStatus() {
	if s.starting {
		return
	}
	status := &rosmsg.GoalStatusArray{}
	for _, goal := range s.goals {
		status.Goals = append(status.Goals, goal.GoalStatus)
	}
	s.node.PublishOrWarn(s.action+rosmsg.StatusTopic, status, true)
}

// Feedback publishes a message that begins with the goal's ID, unless the goal has ended.
func (g *Goal) Feedback(feedback msgs.Message) {
	if !g.Status.Ended() {
		g.server.node.PublishOrWarn(g.server.action+rosmsg.FeedbackTopic, feedback, false)
	}
}

// End gives the goal its final status, and a result that begins with the same, unless it has ended.
func (g *Goal) End(status rosmsg.Status, result msgs.Message) {
	if g.Status.Ended() {
		return
	}
	g.Status, g.result = status, result
	for _, call := range g.waiting {
		call.Reply(result)
	}
	g.waiting = nil
	g.server.publishStatus()
}
