package live

import (
	"cmp"
	"math"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/action"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

// robotActions are those that move a robot, by their names within its namespace.
var robotActions = map[string]*action.Kind{followAction: action.FollowPath, backUpAction: action.BackUp, driveAction: action.DriveOnHeading}

type sentGoal struct {
	robot  string
	cancel func()
}

var outcomes = map[action.Outcome]node.GoalOutcome{
	action.Succeeded: node.GoalSucceeded,
	action.Aborted:   node.GoalAborted,
	action.Rejected:  node.GoalRejected,
	action.Canceled:  node.GoalCanceled,
}

var _ nav2.Behaviours = (*host)(nil)

func (h *host) FollowPath(goal node.Goal) {
	request := &rosmsg.FollowPathGoalRequestLyrical{}
	request.Path, request.ControllerID, request.GoalCheckerID, request.ProgressCheckerID = *goal.Path, goal.ControllerID, goal.GoalCheckerID, goal.ProgressCheckerID
	h.send(goal.ID, goal.Robot, goal.Action, action.FollowPath, request)
}

func (h *host) Nudge(id uint64, robot string, metres, speed float64) (offered bool) {
	part := driveAction
	if metres < 0 {
		part = backUpAction
	}
	name := h.nav2Name(robot, part)
	if client := h.actions[name]; client == nil || !client.Ready() {
		return false
	}
	// Without a limit, Nav2 would push a robot that is held fast for ever.
	const slack, spareSeconds, mostSeconds = 2, 5, 3600
	allowance := min(slack*math.Abs(metres/speed)+spareSeconds, mostSeconds)
	goal := rosmsg.StraightGoalRequest{
		Target: msgs.Point{X: metres}, Speed: float32(math.Copysign(speed, metres)), TimeAllowance: msgs.Duration{Sec: int32(allowance)},
	}
	var request action.Request = &goal
	if h.ros.Release() >= dds.Kilted {
		request = &rosmsg.StraightGoalRequestKilted{StraightGoalRequest: goal}
	}
	h.send(id, robot, name, robotActions[part], request)
	return true
}

func (h *host) CancelGoal(goal node.Goal) {
	if sent, ok := h.goals[goal.ID]; ok {
		sent.cancel()
	}
}

func (h *host) send(id uint64, robot, name string, kind *action.Kind, request action.Request) {
	ended := func(outcome action.Outcome, detail string) {
		delete(h.goals, id)
		h.mission.GoalEnded(time.Now(), id, outcomes[outcome], detail)
	}
	// The mission must not be called while it is calling.
	refuse := func(outcome action.Outcome, detail string) { h.ros.After(0, func() { ended(outcome, detail) }) }
	client, err := h.actionClient(name, kind)
	if err != nil {
		refuse(action.Rejected, err.Error())
	} else if taken := h.taken(robot); taken != "" {
		refuse(action.Canceled, taken)
	} else {
		h.goals[id] = sentGoal{robot, client.Send(request, ended).Cancel}
	}
}

// taken says that someone else is moving the robot, through any of its actions, or is empty.
func (h *host) taken(robot string) (detail string) {
	for part := range robotActions {
		if client := h.actions[h.nav2Name(robot, part)]; client != nil {
			detail = cmp.Or(detail, client.Taken())
		}
	}
	return detail
}

func (h *host) actionClient(name string, kind *action.Kind) (*action.Client, error) {
	if h.actions[name] == nil {
		client, err := action.NewClient(h.ros, name, kind)
		if err != nil {
			return nil, err
		}
		h.actions[name] = client
	}
	return h.actions[name], nil
}

// prepareActions gets a client ready for each action that a robot offers, ahead of its first goal.
func (h *host) prepareActions(robot string, offers ros.Offers) {
	for part, kind := range robotActions {
		if name := h.nav2Name(robot, part); offers.HasAction(h.resolve(name)) {
			if client, err := h.actionClient(name, kind); err != nil {
				h.ros.Complainf(name, "%v", err)
			} else {
				client.Ready()
			}
		}
	}
}
