package sim

import (
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

// host is a Simulation as its mission sees it.
type host struct{ *Simulation }

var (
	_ nav2.Source     = host{}
	_ nav2.Behaviours = host{}
)

type goalEnd struct {
	id      uint64
	outcome node.GoalOutcome
	detail  string
}

func (h host) Publish(topic string, message msgs.Message, _ bool) {
	h.record(topic, message)
	if on, ok := message.(*msgs.Bool); ok {
		h.Fleet.Robot(strings.TrimSuffix(topic, "/tool")).SwitchTool(on.Data)
	}
	if diagnostics, ok := message.(*msgs.DiagnosticArray); ok {
		h.done = slices.Contains(diagnostics.Status[0].Values, msgs.KeyValue{Key: "state", Value: "done"})
	}
}

func (h host) Log(level uint8, text string) {
	if h.scenario.Log != nil {
		h.scenario.Log(h.Fleet.Elapsed, level, text)
	}
}

func (h host) FollowPath(goal node.Goal) {
	r := h.Fleet.Robot(goal.Robot)
	if !r.Follow(goal.Path) {
		h.ended = append(h.ended, goalEnd{goal.ID, node.GoalRejected, "the path is no good"})
		return
	}
	h.replaceGoal(r, goal.ID)
	if r.hasNav2() && r.profile.Misnamed != "" {
		r.Stop()
		h.endGoal(r, node.GoalAborted, "there is no such plugin")
	}
}

func (h host) Nudge(id uint64, robot string, metres, speed float64) (offered bool) {
	r := h.Fleet.Robot(robot)
	if offered = r.Nudge(metres, speed); offered {
		h.replaceGoal(r, id)
	}
	return offered
}

func (h host) CancelGoal(goal node.Goal) {
	if r := h.Fleet.Robot(goal.Robot); h.goals[r] == goal.ID {
		r.Stop()
		h.endGoal(r, node.GoalCanceled, "")
	}
}

func (h host) replaceGoal(r *Robot, id uint64) {
	h.endGoal(r, node.GoalAborted, "replaced by a newer goal")
	h.goals[r] = id
}

// endGoal ends a robot's goal, if it has one.
func (s *Simulation) endGoal(r *Robot, outcome node.GoalOutcome, detail string) {
	if id, busy := s.goals[r]; busy && !r.Silent {
		s.ended = append(s.ended, goalEnd{id, outcome, detail})
	}
	delete(s.goals, r)
}

func (h host) Controller(robot string) (parameters nav2.Parameters, pending bool) {
	if r := h.Fleet.Robot(robot); r != nil {
		parameters = r.Parameters
	}
	return parameters, false
}

func (h host) BodyGiven() bool { return h.scenario.BodyGiven }
