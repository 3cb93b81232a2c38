// Package localizer turns pose messages and TF into each robot's pose in the map's frame.
package localizer

import (
	"errors"
	"fmt"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// Localizer hands the fleet every pose that it can place.
type Localizer struct {
	// Tree is the one on /tf.
	Tree tf.Tree

	env     *env.Env
	world   *world.World
	fleet   *fleet.Fleet
	sources map[*fleet.Robot]*source
	// movedBy lists the robots whose pose is renewed by a frame's transform.
	movedBy map[string][]*fleet.Robot
}

// source is what has come from one robot.
type source struct {
	tree      tf.Tree
	baseFrame string
	// pending is a pose that is not yet in the map's frame, and lacks the transform that it needs.
	pending *stampedPose
	lacks   string
	// skewed holds while the robot's stamps are far from our time.
	skewed env.Debounce
}

type stampedPose struct {
	header msgs.Header
	pose   tf.Transform
}

// New needs a call of Sync before any message.
func New(e *env.Env, w *world.World, f *fleet.Fleet) *Localizer {
	return &Localizer{env: e, world: w, fleet: f}
}

// Sync follows a change of the fleet's members or the settings.
func (l *Localizer) Sync(sourceChanged bool) {
	former := l.sources
	l.sources, l.movedBy = map[*fleet.Robot]*source{}, nil
	for i, r := range l.fleet.Robots {
		s := former[r]
		if s == nil {
			s = &source{tree: tf.Tree{Shared: &l.Tree}}
		}
		if s.baseFrame, l.sources[r] = "", s; i < len(l.env.Settings.BaseFrames) {
			s.baseFrame = tf.Frame(l.env.Settings.BaseFrames[i])
		}
		if sourceChanged {
			s.pending, s.lacks = nil, ""
			r.ChangeSource()
		}
	}
}

// CheckArray says what is wrong with a message on robot_poses.
func (l *Localizer) CheckArray(message *msgs.PoseArray) error {
	count, named := len(message.Poses), len(l.env.Settings.Robots)
	switch {
	case count == 0:
		return errors.New("it holds no poses; send one for each robot")
	case count > planner.MaxRobots:
		return fmt.Errorf("%d poses are past the limit of %d robots; split the fleet among several nodes", count, planner.MaxRobots)
	case named > 0 && count != named:
		return fmt.Errorf("it holds %d poses and the parameter robots has %d names; send one pose for each, in that order", count, named)
	}
	for i, pose := range message.Poses {
		if _, err := tf.FromPose(pose); err != nil {
			return fmt.Errorf("pose %d is no good: %w; send finite numbers", i+1, err)
		}
	}
	return l.env.Settings.CheckFleetSize(count)
}

// ReceivePose takes a robot's pose in any frame.
func (l *Localizer) ReceivePose(r *fleet.Robot, header msgs.Header, pose msgs.Pose) error {
	transform, err := tf.FromPose(pose)
	if err != nil {
		return fmt.Errorf("the pose is no good: %w; send finite numbers", err)
	}
	l.sources[r].pending = &stampedPose{header, transform}
	l.place(r)
	return nil
}

// place moves a robot's pending pose into the map's frame, or leaves it until that is possible.
func (l *Localizer) place(r *fleet.Robot) {
	s := l.sources[r]
	if l.world.Map == nil || s.pending == nil {
		return
	}
	frame, err := l.world.Locate(&s.tree, s.pending.header)
	if err != nil {
		s.lacks = fmt.Sprintf("%v, to place %s", err, r.Name)
		return
	}
	x, y, yaw := frame.Times(s.pending.pose).OnFloor()
	pose := planner.Pose{X: x, Y: y, Yaw: yaw}
	if lacks := l.distrust(r, pose); lacks != "" {
		s.lacks = lacks
		r.Break()
		return
	}
	l.fleet.Observe(r, pose, s.pending.header.Stamp.Time())
	s.pending, s.lacks = nil, ""
}

// ReceiveTF takes transforms for a robot's own tree or, with a nil owner, for the shared one.
func (l *Localizer) ReceiveTF(owner *fleet.Robot, message *msgs.TFMessage, static bool) (firstErr error) {
	tree := &l.Tree
	if owner != nil {
		tree = &l.sources[owner].tree
	}
	var moved []*fleet.Robot
	var stamp time.Time
	for _, transform := range message.Transforms {
		if err := tree.Set(transform, static); err != nil {
			if firstErr == nil {
				firstErr = err
			}
			continue
		}
		child := tf.Frame(transform.ChildFrameID)
		for _, r := range l.movedBy[child] {
			if r == owner || owner == nil && !l.sources[r].tree.Has(child) {
				moved, stamp = append(moved, r), transform.Header.Stamp.Time()
			}
		}
	}
	if static {
		// These robots have no moving frame at all.
		moved = append(moved, l.movedBy[""]...)
	}
	for _, r := range moved {
		l.readTF(r, stamp)
	}
	return firstErr
}

// Tick tries again for the robots whose poses could not be placed, and notes which frame moves which robot.
func (l *Localizer) Tick() {
	if l.world.Map == nil {
		return
	}
	l.movedBy = map[string][]*fleet.Robot{}
	for _, r := range l.fleet.Robots {
		if l.place(r); l.env.Settings.PoseSource != settings.SourceTF {
			continue
		}
		s := l.sources[r]
		if r.State == state.Unlocated || s.lacks != "" {
			l.readTF(r, time.Time{})
		}
		if frame := s.tree.Pulse(l.baseFrame(r)); s.lacks == "" {
			l.movedBy[frame] = append(l.movedBy[frame], r)
		}
	}
}

func (l *Localizer) readTF(r *fleet.Robot, stamp time.Time) {
	l.sources[r].pending = &stampedPose{msgs.Header{Stamp: msgs.NewTime(stamp), FrameID: l.baseFrame(r)}, tf.Identity()}
	l.place(r)
	l.sources[r].pending = nil
}

// baseFrame never guesses the shared tree's plain base_link for one robot of several.
func (l *Localizer) baseFrame(r *fleet.Robot) string {
	const plain = "base_link"
	s, own := l.sources[r], r.Name+"/"+plain
	switch {
	case s.baseFrame != "":
		return s.baseFrame
	case !s.tree.Has(own) && !l.Tree.Has(own) && (s.tree.Has(plain) || len(l.fleet.Robots) == 1 && l.Tree.Has(plain)):
		return plain
	}
	return own
}

// Rewind drops what is known to be from a future that a jump of the clock has undone.
func (l *Localizer) Rewind() {
	l.Tree.ForgetMoving()
	for r, s := range l.sources {
		s.tree.ForgetMoving()
		s.pending = nil
		r.Break()
	}
}

// TreeOf is a robot's own tree, with the shared one behind it.
func (l *Localizer) TreeOf(r *fleet.Robot) *tf.Tree { return &l.sources[r].tree }

// Lacks names the transform that a robot's pose is waiting for, or is empty.
func (l *Localizer) Lacks(r *fleet.Robot) string { return l.sources[r].lacks }

// Missing names the poses and transforms that have not come.
func (l *Localizer) Missing() (missing []string) {
	source, robots := l.env.Settings.PoseSource, l.fleet.Robots
	unheard := func(r *fleet.Robot) bool { return r.State == state.Unlocated && l.sources[r].pending == nil }
	if source == settings.SourceArray && (len(robots) == 0 || unheard(robots[0])) {
		missing = append(missing, "poses on robot_poses")
	}
	for _, r := range robots {
		if lacks := l.Lacks(r); lacks != "" {
			missing = append(missing, lacks)
		} else if unheard(r) && source != settings.SourceArray && source != settings.SourceTF {
			missing = append(missing, "a pose on "+r.Name+"/"+source)
		}
	}
	return missing
}
