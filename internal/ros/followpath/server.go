// Package followpath serves Nav2's FollowPath action, in the layout of the sourced release.
//
// Like the node that it is made on, a server belongs to the goroutine that spins it.
package followpath

import (
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/actionserver"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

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
	handler Handler
	// release picks the layout of feedback and results.
	release dds.Release
	// last is the only goal that can be under way.
	last *ServerGoal
}

// ServerGoal is a goal that a Server was sent.
type ServerGoal struct {
	Path *msgs.Path
	*actionserver.Goal
	server *Server
}

// NewServer offers the action, such as "robot1/follow_path".
func NewServer(node *ros.Node, action string, handler Handler) (*Server, error) {
	s := &Server{handler: handler, release: node.Release()}
	// Humble's layout is the start of the later ones, and holds all that is needed.
	return s, actionserver.Serve(node, action, actionserver.Handler[*rosmsg.FollowPathGoalRequest]{
		Type: "nav2_msgs/action/FollowPath", Unknown: s.result(rosmsg.StatusUnknown, 0, ""),
		NewRequest: func() *rosmsg.FollowPathGoalRequest { return new(rosmsg.FollowPathGoalRequest) },
		Start:      s.start, Cancel: func(*actionserver.Goal) { s.stop(rosmsg.StatusCanceled) },
	})
}

func (s *Server) start(goal *actionserver.Goal, request *rosmsg.FollowPathGoalRequest) bool {
	s.stop(rosmsg.StatusAborted)
	next := &ServerGoal{&request.Path, goal, s}
	if !s.handler.Start(next) {
		return false
	}
	s.last = next
	return true
}

// stop ends the goal under way, if there is one.
func (s *Server) stop(status rosmsg.Status) {
	if s.last != nil && !s.last.Status.Ended() {
		s.last.end(status, 0, "")
		s.handler.Stop(s.last)
	}
}

func (s *Server) result(status rosmsg.Status, code uint16, reason string) msgs.Message {
	bare := rosmsg.FollowPathResultResponse{Status: status}
	// Humble's result has a fixed size, and Fast DDS drops one that is longer.
	if s.release == dds.Humble {
		return &bare
	}
	return &rosmsg.FollowPathResultResponseJazzy{FollowPathResultResponse: bare, ErrorCode: code, ErrorMsg: reason}
}

// Feedback reports where the robot is, the metres left and the speed in metres a second.
func (g *ServerGoal) Feedback(pose msgs.PoseStamped, distance, speed float64) {
	if g.server.release < dds.Lyrical {
		g.Goal.Feedback(&rosmsg.FollowPathFeedback{ID: g.Info.ID, DistanceToGoal: float32(distance), Speed: float32(speed)})
		return
	}
	g.Goal.Feedback(&rosmsg.FollowPathFeedbackLyrical{
		ID: g.Info.ID, Header: pose.Header, Pose: pose, DistanceToGoal: float32(distance), Speed: float32(speed), RemainingLength: float32(distance),
	})
}

// Succeed ends the goal, unless it has ended.
func (g *ServerGoal) Succeed() { g.end(rosmsg.StatusSucceeded, 0, "") }

// Abort ends the goal as blocked, unless it has ended.
func (g *ServerGoal) Abort(reason string) { g.Fail(noValidControl, reason) }

// Fail aborts the goal with one of Nav2's error codes, unless it has ended.
func (g *ServerGoal) Fail(code uint16, reason string) { g.end(rosmsg.StatusAborted, code, reason) }

func (g *ServerGoal) end(status rosmsg.Status, code uint16, reason string) {
	g.End(status, g.server.result(status, code, reason))
}
