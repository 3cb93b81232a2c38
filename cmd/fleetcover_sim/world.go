package main

import (
	"time"

	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/followpath"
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
	*parameters
	node     *ros.Node
	fleet    *sim.Fleet
	script   sim.Script
	observer *observer

	goals    map[*sim.Robot]*followpath.ServerGoal
	lastTick time.Time
	// owed is the simulated time that has come due and not yet been stepped.
	owed time.Duration
}

func (w *world) begin() error {
	w.goals, w.lastTick = map[*sim.Robot]*followpath.ServerGoal{}, time.Now()
	for _, robot := range w.fleet.Robots {
		_, err := followpath.NewServer(w.node, robot.Name+"/follow_path", followpath.Handler{
			Start: func(goal *followpath.ServerGoal) bool {
				if robot.Silent || w.lacksPlan() || !robot.Follow(goal.Path) {
					return false
				}
				w.goals[robot] = goal
				return true
			},
			Stop: func(*followpath.ServerGoal) {
				robot.Stop()
				delete(w.goals, robot)
			},
		})
		if err != nil {
			return err
		}
	}
	w.publishMap()
	w.node.Logf(ros.Info, "simulating %d robots on %s", len(w.fleet.Robots), w.mapPath)
	return nil
}

// lacksPlan says that the robots must not set off yet, because events are timed by a plan not yet heard.
func (w *world) lacksPlan() bool {
	lacks := w.observer.first == nil && len(w.script.Failures)+len(w.script.Obstacles) > 0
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
	for ; w.owed >= posePeriod; w.owed -= posePeriod {
		w.playScript()
		w.step()
		w.publishPoses()
	}
	w.publish("/clock", &msgs.Clock{Clock: w.header().Stamp}, false)
	for robot, goal := range w.goals {
		if !robot.Silent {
			goal.Feedback(robot.Left(), robot.Speed)
		}
	}
}

func (w *world) playScript() {
	happened := w.script.Play(w.fleet, w.observer.planned)
	for _, failure := range happened.Failures {
		w.node.Logf(ros.Warn, "%s breaks down", failure.Robot)
	}
	for _, obstacle := range happened.Obstacles {
		w.node.Logf(ros.Warn, "a box appears at (%.2f, %.2f)", obstacle.Box.Center()[0], obstacle.Box.Center()[1])
	}
	if len(happened.Obstacles) > 0 {
		w.publishMap()
	}
}

func (w *world) step() {
	for _, ending := range w.fleet.Step(posePeriod) {
		if goal := w.goals[ending.Robot]; ending.Blocked {
			goal.Abort("an obstacle is in the way")
		} else {
			goal.Succeed()
		}
		delete(w.goals, ending.Robot)
	}
}

// publishPoses gives each pose both ways. An array has no way to leave a robot out, so it repeats a
// silent robot's last place, and the planner finds that robot stuck instead.
func (w *world) publishPoses() {
	all := &msgs.PoseArray{Header: w.header()}
	for _, robot := range w.fleet.Robots {
		pose, speaks := robot.Report()
		all.Poses = append(all.Poses, pose)
		if speaks {
			w.publish(robot.Name+"/pose", &msgs.PoseStamped{Header: all.Header, Pose: pose}, false)
		}
	}
	w.publish("robot_poses", all, false)
}

func (w *world) publishMap() {
	w.publish("map", gridmsg.FromGrid(w.header(), w.fleet.Map()), true)
}

func (w *world) publish(topic string, message msgs.Message, latched bool) {
	if err := w.node.Publish(topic, message, latched); err != nil {
		w.node.Complainf(topic, "%v", err)
	}
}

// header starts a second after the epoch, because a zero stamp means "none" in ROS.
func (w *world) header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(time.Unix(1, 0).Add(w.fleet.Elapsed)), FrameID: sim.Frame}
}
