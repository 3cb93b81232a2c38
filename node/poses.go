package node

import (
	"errors"
	"fmt"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// sighting is a robot's pose as it was sent, in any frame.
type sighting struct {
	header msgs.Header
	pose   tf.Transform
}

func (m *Mission) receivePoseArray(message *msgs.PoseArray) error {
	m.lastArray = message
	count, named := len(message.Poses), len(m.settings.Robots)
	switch {
	case count == 0:
		return errors.New("it holds no poses; send one for each robot")
	case count > planner.MaxRobots:
		return fmt.Errorf("%d poses are past the limit of %d robots; split the fleet among several nodes", count, planner.MaxRobots)
	case named > 0 && count != named:
		return fmt.Errorf("it holds %d poses and the parameter robots has %d names; send one pose for each, in that order", count, named)
	}
	poses := make([]tf.Transform, count)
	for i, pose := range message.Poses {
		var err error
		if poses[i], err = tf.FromPose(pose); err != nil {
			return fmt.Errorf("pose %d is no good: %w; send finite numbers", i+1, err)
		}
	}
	if count != len(m.robots) {
		m.setFleet(defaultNames(count))
	}
	for i, r := range m.robots {
		r.unplaced = &sighting{message.Header, poses[i]}
		m.placeSighting(r)
	}
	return nil
}

func (m *Mission) receivePose(r *robot, header msgs.Header, pose msgs.Pose) error {
	transform, err := tf.FromPose(pose)
	if err != nil {
		return fmt.Errorf("the pose is no good: %w; send finite numbers", err)
	}
	r.unplaced = &sighting{header, transform}
	m.placeSighting(r)
	return nil
}

// placeSighting moves a robot's latest pose into the map's frame, or leaves it until that is possible.
func (m *Mission) placeSighting(r *robot) {
	if m.floor.grid == nil {
		return
	}
	frame, err := m.inMap(&r.tree, r.unplaced.header)
	if err != nil {
		r.lacks = fmt.Sprintf("%v, to place %s", err, r.name)
		return
	}
	x, y, yaw := frame.Times(r.unplaced.pose).OnFloor()
	stamp := r.unplaced.header.Stamp.Time()
	r.unplaced, r.lacks = nil, ""
	m.observe(r, planner.Pose{X: x, Y: y, Yaw: yaw}, stamp)
}

func (m *Mission) receiveTF(tree *tf.Tree, message *msgs.TFMessage, static bool) (firstErr error) {
	var moved []*robot
	var stamp time.Time
	for _, transform := range message.Transforms {
		if err := tree.Set(transform, static); err != nil {
			if firstErr == nil {
				firstErr = err
			}
			continue
		}
		child := tf.Frame(transform.ChildFrameID)
		for _, r := range m.byPulse[child] {
			if tree == &r.tree || tree == &m.tree && !r.tree.Has(child) {
				moved, stamp = append(moved, r), transform.Header.Stamp.Time()
			}
		}
	}
	if static {
		// These robots have no moving frame at all.
		moved = append(moved, m.byPulse[""]...)
	}
	for _, r := range moved {
		m.readTF(r, stamp)
	}
	return firstErr
}

// placeRobots tries again for the robots whose poses could not be placed, and notes whose pulse is which frame.
func (m *Mission) placeRobots() {
	if m.settings.PoseSource == sourceTF {
		m.byPulse = map[string][]*robot{}
	}
	for _, r := range m.robots {
		if r.unplaced != nil {
			m.placeSighting(r)
		}
		if m.settings.PoseSource != sourceTF {
			continue
		}
		if !r.located || r.lacks != "" {
			m.readTF(r, time.Time{})
		}
		if pulse := r.tree.Pulse(m.baseFrame(r)); r.lacks == "" {
			m.byPulse[pulse] = append(m.byPulse[pulse], r)
		}
	}
}

func (m *Mission) readTF(r *robot, stamp time.Time) {
	r.unplaced = &sighting{msgs.Header{Stamp: msgs.NewTime(stamp), FrameID: m.baseFrame(r)}, tf.Identity()}
	m.placeSighting(r)
	r.unplaced = nil
}

// baseFrame never guesses the shared tree's plain base_link for one robot of several.
func (m *Mission) baseFrame(r *robot) string {
	const plain = "base_link"
	if r.baseFrame != "" {
		return r.baseFrame
	}
	own := r.name + "/" + plain
	if !r.tree.Has(own) && !m.tree.Has(own) && (r.tree.Has(plain) || len(m.robots) == 1 && m.tree.Has(plain)) {
		return plain
	}
	return own
}

// clockJumpedBack drops what is known to be from a future that has been undone. The swept floor stays.
func (m *Mission) clockJumpedBack() {
	m.warnf("the clock jumped back; keeping the swept floor (the reset command clears it)")
	m.tree.ForgetMoving()
	for _, r := range m.robots {
		r.tree.ForgetMoving()
		r.unplaced, r.trackBroken = nil, true
	}
}
