package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	declared "github.com/fleetcover/fleetcover/internal/settings"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// Scenario is a run to simulate.
type Scenario struct {
	Map, Keepout *planner.Grid
	Robots       []planner.Robot
	// Settings are the mission's. The fleet, the pose source and the hand-off are filled in.
	Settings node.Settings
	// Model is the robots'. Its Radius is taken from Settings, or from its Controller's footprint unless BodyGiven.
	Model     Model
	BodyGiven bool
	Script
	// PlanningTime is the simulated seconds that each real second of replanning takes. Runs repeat only if it is 0.
	PlanningTime float64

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
	planning planning
	goals    map[*Robot]uint64
	// ended waits to be told to the mission, which must not be called from inside its own calls.
	ended []goalEnd
	done  bool
	// seeing are the robots whose costmaps go to the mission, next at costmapsDue.
	seeing      []*Robot
	costmapsDue time.Duration
	// toolsOff is what each robot last said of its tool.
	toolsOff     map[*Robot]bool
	batteriesDue time.Duration
}

// Run simulates until the job is done, nothing has moved for long, the robots seem to drive for ever, or ctx ends.
// Equal scenarios give equal runs.
// It returns an error if there is no first plan, or with the simulation so far if ctx has ended.
func Run(ctx context.Context, scenario Scenario) (*Simulation, error) {
	s, err := begin(ctx, scenario)
	if err != nil {
		return nil, err
	}
	planned, fastest, work := map[string]float64{}, 0.0, 0.0
	for i, a := range s.First.Assignments {
		speed := s.Fleet.Robots[i].Speed
		planned[a.Name], fastest, work = a.Length, max(fastest, speed), work+a.Length/speed
	}
	// Poses must be near enough together to trace the corners.
	period := min(100*time.Millisecond, time.Duration(0.2/fastest*float64(time.Second)))
	patience := 2*time.Minute + 2*(scenario.Settings.StuckTimeout+scenario.Settings.SilenceTimeout)
	for _, r := range s.Fleet.Robots {
		if r.runtime > 0 {
			// The mission gives a robot that does not charge five minutes.
			patience, work = max(patience, 10*time.Minute+time.Duration(r.chargeTime*float64(time.Second))), work+work*r.chargeTime/r.runtime/float64(len(planned))
		}
	}
	// A Nav2 controller can circle without end.
	endless := func() bool {
		return scenario.Model.Controller != nil && (s.Fleet.Elapsed-5*patience).Seconds() > 20*work
	}
	for !s.done && s.Fleet.Elapsed-max(s.FinishTime(), s.planning.until) < patience && !endless() && ctx.Err() == nil {
		s.play(planned)
		s.step(period)
		if scenario.Watch != nil {
			scenario.Watch(s)
		}
	}
	s.planning.pace = 0
	s.Mission.Flush(s.Now())
	s.Mission.Close(s.Now())
	return s, ctx.Err()
}

func begin(ctx context.Context, scenario Scenario) (*Simulation, error) {
	settings := scenario.Settings
	settings.Robots, settings.PoseSource, settings.FollowPath = nil, "pose", true
	for _, robot := range scenario.Robots {
		settings.Robots = append(settings.Robots, robot.Name)
	}
	for _, failure := range scenario.Failures {
		if !slices.Contains(settings.Robots, failure.Robot) {
			return nil, fmt.Errorf("there is no robot %.60q to fail; %s", failure.Robot, spelling.Hint(failure.Robot, settings.Robots))
		}
	}
	model := scenario.Model
	model.Radius, model.legend = settings.Planner.RobotRadius, new(gridmsg.Legend(settings.Planner))
	model.Speed, model.Acceleration = settings.Planner.Speed, settings.Planner.Acceleration
	model.Runtime, model.ChargeTime = settings.Planner.Runtime, settings.Planner.ChargeTime
	if model.Controller == nil {
		model.TurnRate = cmp.Or(model.TurnRate, settings.Planner.TurnRate)
	}
	model.controllerID, model.goalCheckerID = settings.ControllerID, settings.GoalCheckerID
	model.Footprint, model.TurningRadius, model.Reverse = settings.Planner.Footprint, settings.Planner.TurningRadius, settings.Planner.Reverse
	if profile := model.profile(); !scenario.BodyGiven {
		model.Radius, model.Footprint = cmp.Or(profile.Radius, model.Radius), cmp.Or(model.Footprint, profile.Footprint)
	}
	s := &Simulation{Fleet: NewFleet(scenario.Map, scenario.Robots, model), Script: scenario.Script, scenario: scenario, goals: map[*Robot]uint64{}}
	settings.Speeds, settings.Accelerations, settings.TurnRates = declared.LimitLists(scenario.Robots, cmp.Or(model.Speed, model.profile().Speed))
	settings.Runtimes, settings.ChargeTimes = declared.BatteryLists(scenario.Robots)
	s.planning = planning{ctx: ctx, pace: scenario.PlanningTime, clock: time.Now}
	s.toolsOff = map[*Robot]bool{}
	var err error
	if s.Mission, err = node.New(settings, host{s}); err != nil {
		return nil, err
	}
	if s.Fleet.NeedsCostmaps(s.Script) {
		for _, subscription := range s.Mission.Subscriptions() {
			if name, ok := strings.CutSuffix(subscription.Topic, CostmapTopic); ok && s.Fleet.Robot(name) != nil {
				s.seeing = append(s.seeing, s.Fleet.Robot(name))
			}
		}
	}
	s.send("map", gridmsg.FromGrid(s.Fleet.Header(), scenario.Map))
	if scenario.Keepout != nil {
		s.send("keepout_filter_mask", gridmsg.FromGrid(s.Fleet.Header(), scenario.Keepout))
	}
	// A robot at its dock knows where it is.
	for _, r := range s.Fleet.Robots {
		s.send(r.Name+"/pose", &msgs.PoseStamped{Header: s.Fleet.Header(), Pose: msgs.NewPose(r.Pose.X, r.Pose.Y, r.Pose.Yaw)})
	}
	s.sendEquipment()
	s.Mission.Flush(s.Now())
	report := s.Mission.Report()
	if s.First = report.Plan; s.First == nil {
		return nil, cmp.Or(ctx.Err(), errors.New(cmp.Or(report.Failure, "there is no plan without "+report.Waiting)))
	}
	return s, nil
}

// Now is the simulated time.
func (s *Simulation) Now() time.Time { return s.Fleet.Now() }

// FinishTime is when the last robot stopped.
func (s *Simulation) FinishTime() (last time.Duration) {
	for _, r := range s.Fleet.Robots {
		last = max(last, r.StoppedAt)
	}
	return last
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

// sendEquipment reports the tools that have been switched, and the batteries if that is due.
func (s *Simulation) sendEquipment() {
	due := s.Fleet.Elapsed >= s.batteriesDue
	if due {
		s.batteriesDue += BatteryPeriod
	}
	for _, r := range s.Fleet.Robots {
		if r.toolOff != s.toolsOff[r] && !r.Silent {
			s.toolsOff[r] = r.toolOff
			s.send(r.Name+"/tool_state", &msgs.Bool{Data: !r.toolOff})
		}
		if !due {
			continue
		}
		if state := r.Battery(); state != nil {
			s.send(r.Name+BatteryTopic, state)
		}
	}
}

func (s *Simulation) play(planned map[string]float64) {
	const info = 20
	news, mapChanged := s.Script.Play(s.Fleet, planned)
	for _, line := range news {
		host{s}.Log(info, "(simulated) "+line)
	}
	if mapChanged {
		s.send("map", gridmsg.FromGrid(s.Fleet.Header(), s.Fleet.Map()))
	}
}

func (s *Simulation) step(period time.Duration) {
	for _, ending := range s.Fleet.Step(period) {
		outcome := node.GoalSucceeded
		if ending.Fault != "" {
			outcome = node.GoalAborted
		}
		s.endGoal(ending.Robot, outcome, ending.Fault)
	}
	s.sendEquipment()
	for _, r := range s.Fleet.Robots {
		if pose, speaks := r.Report(); speaks {
			s.send(r.Name+"/pose", &msgs.PoseStamped{Header: s.Fleet.Header(), Pose: pose})
		}
	}
	if s.Fleet.Elapsed >= s.costmapsDue {
		s.costmapsDue += CostmapPeriod
		for _, r := range s.seeing {
			if costmap := r.Costmap(); costmap != nil {
				s.send(r.Name+CostmapTopic, costmap)
			}
		}
	}
	// The mission's answers may end further goals.
	ended := s.ended
	s.ended = nil
	for _, end := range ended {
		s.Mission.GoalEnded(s.Now(), end.id, end.outcome, end.detail)
	}
	s.Mission.Tick(s.Now())
}
