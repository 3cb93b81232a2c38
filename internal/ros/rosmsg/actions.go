package rosmsg

import "github.com/fleetcover/fleetcover/msgs"

// The parts of an action, which follow its name.
const (
	GoalService   = "/_action/send_goal"
	ResultService = "/_action/get_result"
	CancelService = "/_action/cancel_goal"
	StatusTopic   = "/_action/status"
	FeedbackTopic = "/_action/feedback"
)

const followPathFeedbackType = "nav2_msgs/action/FollowPath_FeedbackMessage"

// UUID names a goal. The client chooses it.
type UUID [16]uint8

// GoalInfo is a goal and the time at which it was accepted.
type GoalInfo struct {
	ID    UUID
	Stamp msgs.Time
}

// Status is how far a goal has come.
type Status int8

// The states of a goal.
const (
	StatusUnknown Status = iota
	StatusAccepted
	StatusExecuting
	StatusCanceling
	StatusSucceeded
	StatusCanceled
	StatusAborted
)

// Ended reports whether the status is final.
func (s Status) Ended() bool { return s >= StatusSucceeded && s <= StatusAborted }

// GoalStatus is an entry of a GoalStatusArray.
type GoalStatus struct {
	Info   GoalInfo
	Status Status
}

// GoalStatusArray lists the goals that a server knows, of all its clients.
type GoalStatusArray struct {
	Goals []GoalStatus
}

// CancelGoalRequest cancels the goal with the ID and those accepted up to the stamp. With neither, it cancels all.
type CancelGoalRequest struct {
	Info GoalInfo
}

// CancelGoalResponse lists the goals that will be cancelled.
type CancelGoalResponse struct {
	ReturnCode int8
	Canceling  []GoalInfo
}

// The values of CancelGoalResponse.ReturnCode.
const (
	CancelAccepted int8 = iota
	CancelRejected
	CancelUnknownGoal
	CancelGoalEnded
)

// FollowPathGoalRequest is Humble's layout.
type FollowPathGoalRequest struct {
	ID                          UUID
	Path                        msgs.Path
	ControllerID, GoalCheckerID string
}

// FollowPathGoalRequestJazzy is Jazzy's layout. Humble reads it too, ignoring the surplus.
type FollowPathGoalRequestJazzy struct {
	FollowPathGoalRequest
	ProgressCheckerID string
}

// FollowPathGoalRequestLyrical is Lyrical's layout, which every release reads. A request that is too short gets no reply.
type FollowPathGoalRequestLyrical struct {
	FollowPathGoalRequestJazzy
	PathHandlerID string
}

// SetID names the goal.
func (r *FollowPathGoalRequest) SetID(id UUID) { r.ID = id }

// FollowPathGoalResponse accepts or rejects a goal. Every action's has this layout.
type FollowPathGoalResponse struct {
	Accepted bool
	Stamp    msgs.Time
}

// FollowPathResultRequest is answered when the goal ends. Every action's has this layout.
type FollowPathResultRequest struct {
	ID UUID
}

// FollowPathResultResponse is Humble's layout. Every action's result begins with it.
type FollowPathResultResponse struct {
	Status Status
	Result struct{}
}

// FollowPathResultResponseJazzy is Jazzy's layout. Humble reads it too, ignoring the surplus.
type FollowPathResultResponseJazzy struct {
	FollowPathResultResponse
	ErrorCode uint16
	ErrorMsg  string
}

// FollowPathFeedback reports on a goal under way, in metres and metres a second. It is the layout up to Kilted.
type FollowPathFeedback struct {
	ID                    UUID
	DistanceToGoal, Speed float32
}

// FollowPathFeedbackLyrical is Lyrical's layout, which shares only the ID with the earlier one.
type FollowPathFeedbackLyrical struct {
	ID                                     UUID
	Header                                 msgs.Header
	PositionError, HeadingError            float32
	PathIndex                              uint32
	Pose                                   msgs.PoseStamped
	DistanceToGoal, Speed, RemainingLength float32
}

// AnyFollowPathFeedback is as much as can be read without knowing the server's release.
type AnyFollowPathFeedback struct {
	ID UUID
}

func (*GoalStatusArray) TypeName() string { return "action_msgs/msg/GoalStatusArray" }

func (*CancelGoalRequest) TypeName() string { return "action_msgs/srv/CancelGoal_Request" }

func (*CancelGoalResponse) TypeName() string { return "action_msgs/srv/CancelGoal_Response" }

func (*FollowPathGoalRequest) TypeName() string {
	return "nav2_msgs/action/FollowPath_SendGoal_Request"
}

func (*FollowPathGoalResponse) TypeName() string {
	return "nav2_msgs/action/FollowPath_SendGoal_Response"
}

func (*FollowPathResultRequest) TypeName() string {
	return "nav2_msgs/action/FollowPath_GetResult_Request"
}

func (*FollowPathResultResponse) TypeName() string {
	return "nav2_msgs/action/FollowPath_GetResult_Response"
}

func (*FollowPathFeedback) TypeName() string { return followPathFeedbackType }

func (*FollowPathFeedbackLyrical) TypeName() string { return followPathFeedbackType }

func (*AnyFollowPathFeedback) TypeName() string { return followPathFeedbackType }

// Named stands in for a message of which only the type's name is needed.
type Named string

func (n Named) TypeName() string { return string(n) }
