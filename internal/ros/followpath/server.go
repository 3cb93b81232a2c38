// Package followpath serves Nav2's FollowPath action, to clients of any release.
//
// Like the node that it is made on, a server belongs to the goroutine that spins it.
package followpath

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

// noValidControl is the error code of a robot whose way is blocked.
const noValidControl = 106

// Handler drives a robot for a Server.
type Handler struct {
	// Start begins to follow a goal's path, or returns false to reject it. An earlier goal has been stopped.
	Start func(*ServerGoal) bool
	// Stop halts the robot, because the goal was cancelled or replaced. The goal has already ended.
	Stop func(*ServerGoal)
}

// Server follows one goal at a time, as Nav2's controller server does: a new goal aborts the one under way.
type Server struct {
	node    *ros.Node
	action  string
	handler Handler
	// goals holds the latest goals, oldest first. Only the last can be under way.
	goals []*ServerGoal
}

// ServerGoal is a goal that a Server was sent.
type ServerGoal struct {
	Path *msgs.Path

	server *Server
	rosmsg.GoalStatus
	code    uint16
	reason  string
	waiting []*ros.Request
}

// NewServer offers the action, such as "robot1/follow_path".
func NewServer(node *ros.Node, action string, handler Handler) (*Server, error) {
	action, err := node.Resolve(action)
	if err != nil {
		return nil, err
	}
	s := &Server{node: node, action: action, handler: handler}
	// Clients take the goal service as the sign that the rest is there, so it comes last.
	err = errors.Join(
		node.Publish(action+rosmsg.StatusTopic, &rosmsg.GoalStatusArray{}, true),
		node.Advertise(action+rosmsg.FeedbackTopic, &rosmsg.FollowPathFeedback{}, false),
		ros.Serve(node, action+rosmsg.CancelService, s.cancel),
		node.ServeRequests(action+rosmsg.ResultService, &rosmsg.FollowPathResultRequest{}, &rosmsg.FollowPathResultResponse{}, s.awaitResult),
		// Humble's layout is the start of Jazzy's, and holds all that is needed.
		ros.Serve(node, action+rosmsg.GoalService, s.start),
	)
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Server) find(id rosmsg.UUID) *ServerGoal {
	if i := slices.IndexFunc(s.goals, func(g *ServerGoal) bool { return g.Info.ID == id }); i >= 0 {
		return s.goals[i]
	}
	return nil
}

func (s *Server) underWay() *ServerGoal {
	if len(s.goals) == 0 || s.goals[len(s.goals)-1].Status.Ended() {
		return nil
	}
	return s.goals[len(s.goals)-1]
}

func (s *Server) start(request *rosmsg.FollowPathGoalRequest) *rosmsg.FollowPathGoalResponse {
	if s.find(request.ID) != nil {
		return &rosmsg.FollowPathGoalResponse{}
	}
	if replaced := s.underWay(); replaced != nil {
		// The next status shows both goals, so that the older one's client can tell why it ended.
		replaced.settle(rosmsg.StatusAborted)
		s.handler.Stop(replaced)
	}
	goal := &ServerGoal{Path: &request.Path, server: s, GoalStatus: rosmsg.GoalStatus{
		Info: rosmsg.GoalInfo{ID: request.ID, Stamp: msgs.NewTime(time.Now())}, Status: rosmsg.StatusExecuting,
	}}
	defer s.publishStatus()
	if !s.handler.Start(goal) {
		return &rosmsg.FollowPathGoalResponse{}
	}
	s.goals = append(s.goals[max(0, len(s.goals)-endedKept):], goal)
	return &rosmsg.FollowPathGoalResponse{Accepted: true, Stamp: goal.Info.Stamp}
}

func (s *Server) cancel(request *rosmsg.CancelGoalRequest) *rosmsg.CancelGoalResponse {
	wanted := request.Info
	goal := s.underWay()
	switch {
	case goal != nil && (wanted == rosmsg.GoalInfo{} || wanted.ID == goal.Info.ID || !goal.Info.Stamp.Time().After(wanted.Stamp.Time())):
		goal.end(rosmsg.StatusCanceled, 0, "")
		s.handler.Stop(goal)
		return &rosmsg.CancelGoalResponse{Canceling: []rosmsg.GoalInfo{goal.Info}}
	case wanted.ID == rosmsg.UUID{}:
		return &rosmsg.CancelGoalResponse{ReturnCode: rosmsg.CancelRejected}
	case s.find(wanted.ID) == nil:
		return &rosmsg.CancelGoalResponse{ReturnCode: rosmsg.CancelUnknownGoal}
	}
	return &rosmsg.CancelGoalResponse{ReturnCode: rosmsg.CancelGoalEnded}
}

func (s *Server) awaitResult(request *ros.Request) {
	var wanted rosmsg.FollowPathResultRequest
	if !request.Decode(&wanted) {
		return
	}
	switch goal := s.find(wanted.ID); {
	case goal == nil:
		request.Reply(&rosmsg.FollowPathResultResponseJazzy{})
	case goal.Status.Ended():
		request.Reply(goal.result())
	default:
		goal.waiting = append(goal.waiting, request)
	}
}

func (s *Server) publishStatus() {
	status := &rosmsg.GoalStatusArray{}
	for _, goal := range s.goals {
		status.Goals = append(status.Goals, goal.GoalStatus)
	}
	s.node.PublishOrWarn(s.action+rosmsg.StatusTopic, status, true)
}

// Feedback reports the metres left and the speed in metres a second.
func (g *ServerGoal) Feedback(distance, speed float64) {
	if !g.Status.Ended() {
		feedback := &rosmsg.FollowPathFeedback{ID: g.Info.ID, DistanceToGoal: float32(distance), Speed: float32(speed)}
		g.server.node.PublishOrWarn(g.server.action+rosmsg.FeedbackTopic, feedback, false)
	}
}

// Succeed ends the goal, unless it has ended.
func (g *ServerGoal) Succeed() { g.end(rosmsg.StatusSucceeded, 0, "") }

// Abort ends the goal as blocked, unless it has ended.
func (g *ServerGoal) Abort(reason string) { g.Fail(noValidControl, reason) }

// Fail aborts the goal with one of Nav2's error codes, unless it has ended.
func (g *ServerGoal) Fail(code uint16, reason string) { g.end(rosmsg.StatusAborted, code, reason) }

func (g *ServerGoal) end(status rosmsg.Status, code uint16, reason string) {
	if !g.Status.Ended() {
		g.code, g.reason = code, reason
		g.settle(status)
		g.server.publishStatus()
	}
}

func (g *ServerGoal) settle(status rosmsg.Status) {
	g.Status = status
	for _, request := range g.waiting {
		request.Reply(g.result())
	}
	g.waiting = nil
}

func (g *ServerGoal) result() msgs.Message {
	result := &rosmsg.FollowPathResultResponseJazzy{ErrorCode: g.code, ErrorMsg: g.reason}
	result.Status = g.Status
	return result
}
