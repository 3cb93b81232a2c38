package rosmsg

import "github.com/fleetcover/fleetcover/msgs"

// StraightGoalRequest is a goal of BackUp or of DriveOnHeading, up to Jazzy.
type StraightGoalRequest struct {
	ID UUID
	// Target is in the robot's frame, on its x axis. Speed has the same sign.
	Target        msgs.Point
	Speed         float32
	TimeAllowance msgs.Duration
}

// StraightGoalRequestKilted is the same from Kilted on. It cannot serve for both: these goals have a fixed size,
// and Fast DDS drops a sample that is longer.
type StraightGoalRequestKilted struct {
	StraightGoalRequest
	DisableCollisionChecks bool
}

// SetID names the goal.
func (r *StraightGoalRequest) SetID(id UUID) { r.ID = id }

// StraightResultResponseJazzy is the result of both. Humble's ends before the code.
type StraightResultResponseJazzy struct {
	Status           Status
	TotalElapsedTime msgs.Duration
	ErrorCode        uint16
	ErrorMsg         string
}

// BackUpFeedback reports the metres driven.
type BackUpFeedback struct {
	ID               UUID
	DistanceTraveled float32
}

// DriveOnHeadingFeedback reports the metres driven.
type DriveOnHeadingFeedback BackUpFeedback

func (*StraightGoalRequest) TypeName() string { return "nav2_msgs/action/BackUp_SendGoal_Request" }

func (*StraightResultResponseJazzy) TypeName() string {
	return "nav2_msgs/action/BackUp_GetResult_Response"
}

func (*BackUpFeedback) TypeName() string { return "nav2_msgs/action/BackUp_FeedbackMessage" }

func (*DriveOnHeadingFeedback) TypeName() string {
	return "nav2_msgs/action/DriveOnHeading_FeedbackMessage"
}
