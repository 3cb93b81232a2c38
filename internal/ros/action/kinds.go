package action

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// Kind is an action's type.
type Kind struct {
	typeName string
	// server is the node that should offer it.
	server   string
	feedback func() msgs.Message
	// readFault reads the part of a result that Humble's lacks.
	readFault func(ros.Reply) fault
	// faults words the error codes, of which blocked are those that an obstacle can cause.
	faults  map[uint16]string
	blocked []uint16
}

// Request is a goal as it is sent, in the layout of its Kind.
type Request interface {
	msgs.Message
	SetID(rosmsg.UUID)
}

// FollowPath takes a *rosmsg.FollowPathGoalRequestLyrical.
var FollowPath = &Kind{
	typeName: "nav2_msgs/action/FollowPath", server: "controller_server",
	feedback: func() msgs.Message { return &rosmsg.AnyFollowPathFeedback{} },
	readFault: func(reply ros.Reply) fault {
		var result rosmsg.FollowPathResultResponseJazzy
		if reply.Decode(&result) != nil {
			return fault{}
		}
		return fault{result.ErrorCode, result.ErrorMsg}
	},
	faults: map[uint16]string{
		1: "the goal was rejected", 2: "the goal could not be sent",
		100: "unknown error", 101: "no such controller", 102: "a transform is missing", 103: "the path is invalid",
		104: "the controller ran out of patience", 105: "the robot made no progress", 106: "no valid control was found",
		107: "the controller timed out", 108: "the goal timed out",
	},
	blocked: []uint16{104, 105, 106},
}

// BackUp takes a *rosmsg.StraightGoalRequest.
var BackUp = &Kind{
	typeName: "nav2_msgs/action/BackUp", server: "behavior_server",
	feedback: func() msgs.Message { return &rosmsg.BackUpFeedback{} }, readFault: readBehaviourFault,
	faults: map[uint16]string{
		710: "unknown error", 711: "the time ran out", 712: "a transform is missing", 713: "the goal is invalid", 714: "something is in the way",
	},
	blocked: []uint16{711, 714},
}

// DriveOnHeading takes a *rosmsg.StraightGoalRequest.
var DriveOnHeading = &Kind{
	typeName: "nav2_msgs/action/DriveOnHeading", server: "behavior_server",
	feedback: func() msgs.Message { return &rosmsg.DriveOnHeadingFeedback{} }, readFault: readBehaviourFault,
	faults: map[uint16]string{
		720: "unknown error", 721: "the time ran out", 722: "a transform is missing", 723: "something is in the way", 724: "the goal is invalid",
	},
	blocked: []uint16{721, 723},
}

func readBehaviourFault(reply ros.Reply) fault {
	var result rosmsg.StraightResultResponseJazzy
	if reply.Decode(&result) != nil {
		return fault{}
	}
	return fault{result.ErrorCode, result.ErrorMsg}
}

// fault is why a server aborted a goal. The zero value gives no reason.
type fault struct {
	code    uint16
	message string
}

// judge says what an abort amounts to. What follows a Humble result is padding, so a bare, unknown code says nothing.
func (k *Kind) judge(f fault) (Outcome, string) {
	reason := cmp.Or(f.message, k.faults[f.code])
	if f.code == 0 || reason == "" {
		return Aborted, fmt.Sprintf("%.200s", reason)
	}
	detail := fmt.Sprintf("%.200s (error %d)", reason, f.code)
	if slices.Contains(k.blocked, f.code) {
		return Aborted, detail
	}
	return Rejected, detail
}

func (k *Kind) newClient(node *ros.Node, service, part string) (*ros.Client, error) {
	return node.NewClient(service, rosmsg.Named(k.typeName+part+"_Request"), rosmsg.Named(k.typeName+part+"_Response"))
}
