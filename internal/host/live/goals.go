package live

import (
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/followpath"
	"github.com/fleetcover/fleetcover/node"
)

type sentGoal struct {
	*followpath.ClientGoal
	robot string
}

var outcomes = map[followpath.Outcome]node.GoalOutcome{
	followpath.Succeeded: node.GoalSucceeded,
	followpath.Aborted:   node.GoalAborted,
	followpath.Rejected:  node.GoalRejected,
	followpath.Canceled:  node.GoalCanceled,
}

func (h *host) FollowPath(goal node.Goal) {
	ended := func(outcome followpath.Outcome, detail string) {
		delete(h.goals, goal.ID)
		h.mission.GoalEnded(time.Now(), goal.ID, outcomes[outcome], detail)
	}
	client := h.actions[goal.Action]
	if client == nil {
		var err error
		if client, err = followpath.NewClient(h.ros, goal.Action); err != nil {
			// The mission must not be called while it is calling.
			h.ros.After(0, func() { ended(followpath.Rejected, err.Error()) })
			return
		}
		h.actions[goal.Action] = client
	}
	h.goals[goal.ID] = sentGoal{robot: goal.Robot, ClientGoal: client.Send(followpath.Goal{
		Path: goal.Path, ControllerID: goal.ControllerID, GoalCheckerID: goal.GoalCheckerID, ProgressCheckerID: goal.ProgressCheckerID,
	}, ended)}
}

func (h *host) CancelGoal(goal node.Goal) {
	if sent, ok := h.goals[goal.ID]; ok {
		sent.Cancel()
	}
}
