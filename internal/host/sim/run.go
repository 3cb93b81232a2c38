package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// Frame is the frame of the simulated map and poses.
const Frame = "map"

// Scenario is a run to simulate.
type Scenario struct {
	Map, Keepout *planner.Grid
	Robots       []planner.Robot
	// Settings are the mission's. The fleet, the pose source and the hand-off are filled in.
	Settings node.Settings
	// Model is the robots'. Its Radius is taken from Settings.
	Model Model
	Script

	// Record, if set, sees every message to and from the mission, with the topic as the mission names it.
	Record func(at time.Time, topic string, message msgs.Message)
	// Log, if set, gets the mission's lines and the script's, with the time since the start.
	Log func(at time.Duration, level uint8, text string)
	// Watch, if set, is called after every step.
	Watch func(*Simulation)
}

// Simulation is a fleet with its mission.
type Simulation struct {
	Fleet   *Fleet
	Mission *node.Mission
	// First is the first plan.
	First *planner.Result
	// Script holds the events that have not happened.
	Script Script

	scenario Scenario
	goals    map[*Robot]uint64
	// ended waits to be told to the mission, which must not be called from inside its own calls.
	ended []goalEnd
	done  bool
}

type goalEnd struct {
	id      uint64
	outcome node.GoalOutcome
	detail  string
}

// Run simulates until the job is done, nothing has moved for long, or ctx ends. Equal scenarios give equal runs.
// It returns an error if there is no first plan, or with the simulation so far if ctx has ended.
func Run(ctx context.Context, scenario Scenario) (*Simulation, error) {
	s, err := begin(scenario)
	if err != nil {
		return nil, err
	}
	planned, fastest := map[string]float64{}, 0.0
	for _, a := range s.First.Assignments {
		planned[a.Name], fastest = a.Length, max(fastest, a.Speed)
	}
	// Poses must be near enough together to trace the corners.
	period := min(100*time.Millisecond, time.Duration(0.2/fastest*float64(time.Second)))
	patience := 2*time.Minute + 2*(scenario.Settings.StuckTimeout+scenario.Settings.SilenceTimeout)
	for !s.done && s.Fleet.Elapsed-s.FinishTime() < patience && ctx.Err() == nil {
		s.play(planned)
		s.step(period)
		if scenario.Watch != nil {
			scenario.Watch(s)
		}
	}
	s.Mission.Flush(s.Now())
	s.Mission.Close(s.Now())
	return s, ctx.Err()
}

func begin(scenario Scenario) (*Simulation, error) {
	settings := scenario.Settings
	settings.Robots, settings.Speeds, settings.PoseSource, settings.FollowPath = nil, nil, "pose", true
	for _, robot := range scenario.Robots {
		settings.Robots, settings.Speeds = append(settings.Robots, robot.Name), append(settings.Speeds, cmp.Or(robot.Speed, 1))
	}
	for _, failure := range scenario.Failures {
		if !slices.Contains(settings.Robots, failure.Robot) {
			return nil, fmt.Errorf("there is no robot %.60q to fail; %s", failure.Robot, spelling.Hint(failure.Robot, settings.Robots))
		}
	}
	scenario.Model.Radius = settings.Planner.RobotRadius
	s := &Simulation{Fleet: NewFleet(scenario.Map, scenario.Robots, scenario.Model), Script: scenario.Script, scenario: scenario, goals: map[*Robot]uint64{}}
	var err error
	if s.Mission, err = node.New(settings, host{s}); err != nil {
		return nil, err
	}
	s.send("map", gridmsg.FromGrid(s.header(), scenario.Map))
	if scenario.Keepout != nil {
		s.send("keepout_filter_mask", gridmsg.FromGrid(s.header(), scenario.Keepout))
	}
	// A robot at its dock knows where it is.
	for _, r := range s.Fleet.Robots {
		s.send(r.Name+"/pose", &msgs.PoseStamped{Header: s.header(), Pose: msgs.NewPose(r.Pose.X, r.Pose.Y, r.Pose.Yaw)})
	}
	s.Mission.Flush(s.Now())
	report := s.Mission.Report()
	if s.First = report.Plan; s.First == nil {
		return nil, errors.New(cmp.Or(report.Failure, "there is no plan without "+report.Waiting))
	}
	return s, nil
}

// Start is when every simulation begins: a second after the epoch, because a zero stamp means "none" in ROS.
var Start = time.Unix(1, 0)

// Now is the simulated time.
func (s *Simulation) Now() time.Time { return Start.Add(s.Fleet.Elapsed) }

// FinishTime is when the last robot stopped.
func (s *Simulation) FinishTime() (last time.Duration) {
	for _, r := range s.Fleet.Robots {
		last = max(last, r.StoppedAt)
	}
	return last
}

func (s *Simulation) header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(s.Now()), FrameID: Frame}
}

func (s *Simulation) send(topic string, message msgs.Message) {
	s.record(topic, message)
	s.Mission.Receive(s.Now(), topic, message)
}

func (s *Simulation) record(topic string, message msgs.Message) {
	if s.scenario.Record != nil {
		s.scenario.Record(s.Now(), topic, message)
	}
}

func (s *Simulation) play(planned map[string]float64) {
	const info = 20
	happened := s.Script.Play(s.Fleet, planned)
	for _, failure := range happened.Failures {
		host{s}.Log(info, fmt.Sprintf("(simulated) %s breaks down", failure.Robot))
	}
	for _, o := range happened.Obstacles {
		host{s}.Log(info, fmt.Sprintf("(simulated) a box appears at (%.2f, %.2f)", o.Box.Center()[0], o.Box.Center()[1]))
		if !o.Unmapped {
			s.send("map", gridmsg.FromGrid(s.header(), s.Fleet.Map()))
		}
	}
}

func (s *Simulation) step(period time.Duration) {
	for _, ending := range s.Fleet.Step(period) {
		end := goalEnd{id: s.goals[ending.Robot], outcome: node.GoalSucceeded}
		if ending.Blocked {
			end.outcome, end.detail = node.GoalAborted, "an obstacle is in the way"
		}
		s.ended = append(s.ended, end)
	}
	for _, r := range s.Fleet.Robots {
		if pose, speaks := r.Report(); speaks {
			s.send(r.Name+"/pose", &msgs.PoseStamped{Header: s.header(), Pose: pose})
		}
	}
	for _, end := range s.ended {
		s.Mission.GoalEnded(s.Now(), end.id, end.outcome, end.detail)
	}
	s.ended = nil
	s.Mission.Tick(s.Now())
}

// host is a Simulation as its mission sees it.
type host struct{ *Simulation }

func (h host) Publish(topic string, message msgs.Message, _ bool) {
	h.record(topic, message)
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
	if h.goals[r] = goal.ID; !r.Follow(goal.Path) {
		h.ended = append(h.ended, goalEnd{goal.ID, node.GoalRejected, "the path is no good"})
	}
}

func (h host) CancelGoal(goal node.Goal) {
	r := h.Fleet.Robot(goal.Robot)
	if r.Stop(); !r.Silent {
		h.ended = append(h.ended, goalEnd{id: goal.ID, outcome: node.GoalCanceled})
	}
}

func (host) Run(job func()) { job() }
