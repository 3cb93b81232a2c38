// Package followpath is a client and a server for Nav2's FollowPath action, in the layouts of Humble and Jazzy.
//
// Like the node that they are made on, both belong to the goroutine that spins it.
package followpath

// The parts of an action, which follow its name.
const (
	goalService   = "/_action/send_goal"
	resultService = "/_action/get_result"
	cancelService = "/_action/cancel_goal"
	statusTopic   = "/_action/status"
	feedbackTopic = "/_action/feedback"
)

// endedKept is how many ended goals each side remembers.
const endedKept = 16

// errorUnknown is the first of Jazzy's error codes, which errorNames lists in order.
const errorUnknown = 100

var errorNames = []string{
	"unknown error", "no such controller", "a transform is missing", "the path is invalid", "the controller ran out of patience",
	"the robot made no progress", "no valid control was found", "the controller timed out",
}
