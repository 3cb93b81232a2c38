package node

import "github.com/fleetcover/fleetcover/msgs"

// Host is the world as a Mission sees it. Its methods must not call back into the Mission.
//
// Topic and action names are unresolved, as in "map", "~/plan" and "/diagnostics".
//
// A host that runs jobs inline may have two more methods:
//
//	Context() context.Context                    // planning stops when it ends
//	RunDelayed(job func()) (arrived func() bool) // in place of Run; the result is used once arrived says so
type Host interface {
	// Publish sends a message, which the Mission never changes afterwards.
	Publish(topic string, message msgs.Message, latched bool)
	// Log writes one line, at a level of rcl_interfaces/Log: 20 for information, 30 for a warning, 40 for an error.
	Log(level uint8, text string)
	// FollowPath sends a goal. The host reports its end with Mission.GoalEnded.
	FollowPath(goal Goal)
	// CancelGoal asks that a goal be stopped.
	CancelGoal(goal Goal)
	// Run runs a job: on a new goroutine to stay responsive, or before returning to be repeatable.
	// The Mission cancels its jobs and collects their results itself.
	Run(job func())
}

// Subscription is a topic that a Mission wants to hear.
type Subscription struct {
	Topic string
	// New returns an empty message of the topic's type.
	New func() msgs.Message
}

// Goal is a goal of Nav2's FollowPath action: one section of a robot's path.
type Goal struct {
	// ID tells the goals of one Mission apart.
	ID    uint64
	Robot string
	// Action is the server's name, such as "a/follow_path".
	Action string
	Path   *msgs.Path

	ControllerID, GoalCheckerID, ProgressCheckerID string
}

// GoalOutcome is how a Goal ended.
type GoalOutcome int

// The ways in which a goal ends. A goal that finds no server counts as rejected.
const (
	GoalSucceeded GoalOutcome = iota
	GoalAborted
	GoalRejected
	GoalCanceled
)
