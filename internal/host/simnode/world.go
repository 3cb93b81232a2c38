// Package simnode runs a simulated fleet as a ROS 2 node, for a live planner to drive.
package simnode

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/followpath"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

const (
	tickPeriod = 20 * time.Millisecond
	// posePeriod is in simulated time. Poses must come often enough to trace the corners.
	posePeriod = 100 * time.Millisecond
)

// world moves the fleet and is its side of ROS.
type world struct {
	*observer
	node   *ros.Node
	script sim.Script

	goals    map[*sim.Robot]*followpath.ServerGoal
	lastTick time.Time
	// owed is the simulated time that has come due and not yet been stepped.
	owed time.Duration
	// If seeing, the robots send their costmaps, next at costmapsDue.
	seeing       bool
	costmapsDue  time.Duration
	batteriesDue time.Duration
}

// Run takes its inputs from the node's parameters, and simulates until ctx ends or, if they ask, the job is done.
// It prints the run to out.
func Run(ctx context.Context, node *ros.Node, out io.Writer) error {
	p := defaultParameters()
	if err := node.LoadParameters(p.table()); err != nil {
		return err
	}
	p.bodyGiven = node.WasGiven("robot_radius")
	fleet, script, err := p.load(func(warning string) { node.Logf(ros.Warn, "%s", warning) })
	if err != nil {
		return err
	}
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	o := &observer{parameters: p, fleet: fleet, out: out, finish: finish}
	w := &world{observer: o, node: node, script: script, goals: map[*sim.Robot]*followpath.ServerGoal{}, lastTick: time.Now()}
	w.seeing = fleet.NeedsCostmaps(script)
	if err := cmp.Or(node.ServeParameters(p.table(), func() error { return nil }), o.subscribe(node), w.serveRobots()); err != nil {
		return err
	}
	w.publishMap()
	node.Logf(ros.Info, "simulating %d robots on %s", len(fleet.Robots), p.mapPath)
	node.Spin(ctx, tickPeriod, w.tick)
	return o.report()
}

func (w *world) serveRobots() error {
	for _, robot := range w.fleet.Robots {
		if err := cmp.Or(serveController(w.node, robot), w.serveTool(robot)); err != nil {
			return err
		}
		_, err := followpath.NewServer(w.node, robot.Name+"/follow_path", followpath.Handler{
			Start: func(goal *followpath.ServerGoal) bool {
				if robot.Silent || w.lacksPlan() || !robot.Follow(goal.Path) {
					robot.Stop()
					return false
				}
				w.goals[robot] = goal
				return true
			},
			Stop: func(goal *followpath.ServerGoal) {
				// A goal that was replaced leaves the robot under way, for the one that Start is about to get.
				if goal.Status == rosmsg.StatusCanceled {
					robot.Stop()
				}
				delete(w.goals, robot)
			},
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// serveTool switches a robot's tool as it is told, and says so.
func (w *world) serveTool(robot *sim.Robot) error {
	return ros.Listen(w.node, ros.Topic{Name: robot.Name + "/tool", Latched: true}, func(on *msgs.Bool) {
		if !robot.Silent {
			robot.SwitchTool(on.Data)
			w.node.PublishOrWarn(robot.Name+"/tool_state", on, true)
		}
	})
}

// lacksPlan says that the robots must not set off yet, because events are timed by a plan not yet heard.
func (w *world) lacksPlan() bool {
	lacks := w.first == nil && len(w.script.Failures)+len(w.script.Obstacles) > 0
	if lacks {
		w.node.Complainf("plan", "rejecting goals until a plan is heard on %s, by which failures and obstacles are timed", planTopic)
	}
	return lacks
}

func (w *world) tick(now time.Time) {
	// On a busy machine the simulation slows down, where catching up would flood the planner.
	passed := min(now.Sub(w.lastTick), 2*tickPeriod)
	w.lastTick = now
	w.owed += time.Duration(w.timeScale * float64(passed))
	if w.owed < posePeriod {
		return
	}
	var poses *msgs.PoseArray
	for ; w.owed >= posePeriod; w.owed -= posePeriod {
		w.playScript()
		w.step()
		poses = w.publishPoses()
	}
	w.node.PublishOrWarn("/clock", &msgs.Clock{Clock: w.fleet.Header().Stamp}, false)
	w.publishCostmaps()
	w.publishBatteries()
	for i, robot := range w.fleet.Robots {
		if goal := w.goals[robot]; goal != nil && !robot.Silent {
			goal.Feedback(msgs.PoseStamped{Header: poses.Header, Pose: poses.Poses[i]}, robot.Left(), robot.Speed)
		}
	}
}

func (w *world) playScript() {
	news, mapChanged := w.script.Play(w.fleet, w.planned)
	for _, line := range news {
		w.node.Logf(ros.Warn, "%s", line)
	}
	if mapChanged {
		w.publishMap()
	}
}

func (w *world) step() {
	for _, ending := range w.fleet.Step(posePeriod) {
		if goal := w.goals[ending.Robot]; ending.Fault != "" {
			goal.Abort(ending.Fault)
		} else {
			goal.Succeed()
		}
		delete(w.goals, ending.Robot)
	}
}

// publishPoses gives each pose both ways. An array has no way to leave a robot out, so it repeats a
// silent robot's last place, and the planner finds that robot stuck instead.
func (w *world) publishPoses() *msgs.PoseArray {
	all := &msgs.PoseArray{Header: w.fleet.Header()}
	if w.wallStamps {
		all.Header.Stamp = msgs.NewTime(w.lastTick)
	}
	for _, robot := range w.fleet.Robots {
		pose, speaks := robot.Report()
		all.Poses = append(all.Poses, pose)
		if speaks {
			w.node.PublishOrWarn(robot.Name+"/pose", &msgs.PoseStamped{Header: all.Header, Pose: pose}, false)
		}
	}
	w.node.PublishOrWarn("robot_poses", all, false)
	return all
}

func (w *world) publishCostmaps() {
	if !w.seeing || w.fleet.Elapsed < w.costmapsDue {
		return
	}
	w.costmapsDue = w.fleet.Elapsed + sim.CostmapPeriod
	for _, robot := range w.fleet.Robots {
		if costmap := robot.Costmap(); costmap != nil {
			w.node.PublishOrWarn(robot.Name+sim.CostmapTopic, costmap, true)
		}
	}
}

func (w *world) publishBatteries() {
	if w.fleet.Elapsed < w.batteriesDue {
		return
	}
	w.batteriesDue = w.fleet.Elapsed + sim.BatteryPeriod
	for _, robot := range w.fleet.Robots {
		if state := robot.Battery(); state != nil {
			w.node.PublishOrWarn(robot.Name+sim.BatteryTopic, state, false)
		}
	}
}

func (w *world) publishMap() {
	w.node.PublishOrWarn("map", gridmsg.FromGrid(w.fleet.Header(), w.fleet.Map()), true)
}
