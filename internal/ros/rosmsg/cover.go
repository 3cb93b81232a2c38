package rosmsg

import "github.com/fleetcover/fleetcover/msgs"

// CoverAction is the type of ~/cover. msgs/action/Cover.action describes the fields of its messages.
const CoverAction = "fleetcover/action/Cover"

// CoverGoalRequest starts a job.
type CoverGoalRequest struct {
	ID      UUID
	Rooms   []string
	InOrder bool
	Zone    msgs.Polygon
	Passes  uint32
}

// CoverResultResponse says how a job ended.
type CoverResultResponse struct {
	Status                      Status
	Outcome, Message            string
	JobArea, SweptArea, Seconds float64
	Report                      string
}

// CoverFeedback reports on a job under way.
type CoverFeedback struct {
	ID                  UUID
	State, Message      string
	ShareDone, TimeLeft float64
}

func (*CoverGoalRequest) TypeName() string { return CoverAction + "_SendGoal_Request" }

func (*CoverResultResponse) TypeName() string { return CoverAction + "_GetResult_Response" }

func (*CoverFeedback) TypeName() string { return CoverAction + "_FeedbackMessage" }
