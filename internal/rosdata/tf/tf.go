// Package tf keeps the latest transform of each frame of a ROS TF tree, and finds one frame in another.
package tf

import (
	"fmt"
	"maps"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/fleetcover/fleetcover/msgs"
)

// maxFrames bounds the memory that a publisher of ever new frames can take.
const maxFrames = 100_000

// maxDepth ends the walk up a tree that has a loop in it.
const maxDepth = 64

// Transform is a rigid motion in space: the pose of one frame in another.
type Transform struct {
	shift r3.Vec
	turn  r3.Rotation
}

// Identity is the motion that changes nothing.
func Identity() Transform { return Transform{turn: r3.Rotation{Real: 1}} }

// FromPose converts a pose. An all-zero quaternion, which careless publishers send, means no rotation.
func FromPose(pose msgs.Pose) (Transform, error) {
	p, o := pose.Position, pose.Orientation
	turn := quat.Number{Real: o.W, Imag: o.X, Jmag: o.Y, Kmag: o.Z}
	for _, value := range [...]float64{p.X, p.Y, p.Z, o.X, o.Y, o.Z, o.W} {
		if !(math.Abs(value) < 1e9) {
			return Transform{}, fmt.Errorf("it holds the number %g", value)
		}
	}
	size := quat.Abs(turn)
	if size < 1e-9 {
		turn, size = quat.Number{Real: 1}, 1
	}
	return Transform{r3.Vec(p), r3.Rotation(quat.Scale(1/size, turn))}, nil
}

// Times composes two motions: if t is b in a, and inner is c in b, the result is c in a.
func (t Transform) Times(inner Transform) Transform {
	return Transform{
		shift: r3.Add(t.shift, t.turn.Rotate(inner.shift)),
		turn:  r3.Rotation(quat.Mul(quat.Number(t.turn), quat.Number(inner.turn))),
	}
}

func (t Transform) inverse() Transform {
	back := r3.Rotation(quat.Conj(quat.Number(t.turn)))
	return Transform{r3.Scale(-1, back.Rotate(t.shift)), back}
}

// OnFloor drops the height, roll and pitch.
func (t Transform) OnFloor() (x, y, yaw float64) {
	return t.shift.X, t.shift.Y, msgs.Quaternion{W: t.turn.Real, X: t.turn.Imag, Y: t.turn.Jmag, Z: t.turn.Kmag}.Yaw()
}

// Frame drops the leading slash that frame names had in ROS 1.
func Frame(name string) string { return strings.TrimPrefix(name, "/") }

type link struct {
	parent string
	pose   Transform
	static bool
	stamp  msgs.Time
}

// Tree is a set of frames, each placed in its parent. The zero value is empty.
type Tree struct {
	// Shared, if set, supplies the frames that this tree lacks.
	Shared *Tree
	links  map[string]link
}

// Set places a frame, or says why the transform is no good and changes nothing.
func (t *Tree) Set(stamped msgs.TransformStamped, static bool) error {
	parent, child := Frame(stamped.Header.FrameID), Frame(stamped.ChildFrameID)
	pose, err := FromPose(msgs.Pose{Position: msgs.Point(stamped.Transform.Translation), Orientation: stamped.Transform.Rotation})
	_, known := t.links[child]
	switch {
	case err != nil:
		return fmt.Errorf("the transform from %.60q to %.60q is no good: %w", parent, child, err)
	case parent == "" || child == "" || parent == child:
		return fmt.Errorf("the transform from %.60q to %.60q needs two different frame names", parent, child)
	case !known && len(t.links) >= maxFrames:
		return fmt.Errorf("the frame %.60q is past the limit of %d frames", child, maxFrames)
	}
	if t.links == nil {
		t.links = map[string]link{}
	}
	t.links[child] = link{parent, pose, static, stamped.Header.Stamp}
	return nil
}

// ForgetMoving drops all but the static transforms, as is due when the clock jumps back.
func (t *Tree) ForgetMoving() {
	maps.DeleteFunc(t.links, func(_ string, l link) bool { return !l.static })
}

// Has says whether this tree itself places a frame.
func (t *Tree) Has(frame string) bool {
	_, ok := t.links[frame]
	return ok
}

func (t *Tree) link(frame string) (link, bool) {
	l, ok := t.links[frame]
	if !ok && t.Shared != nil {
		return t.Shared.link(frame)
	}
	return l, ok
}

// Lookup returns the pose of frame in target. Its error names the frames between which a link is missing.
func (t *Tree) Lookup(target, frame string) (Transform, error) {
	if target == frame {
		return Identity(), nil
	}
	frameRoot, frameInRoot := t.climb(frame, target)
	if frameRoot == target {
		return frameInRoot, nil
	}
	targetRoot, targetInRoot := t.climb(target, frameRoot)
	if targetRoot == frameRoot {
		return targetInRoot.inverse().Times(frameInRoot), nil
	}
	if frameRoot != frame {
		return Transform{}, fmt.Errorf("a transform from %.60q to %.60q (TF leads from there only to %.60q)", target, frame, frameRoot)
	}
	return Transform{}, fmt.Errorf("a transform from %.60q to %.60q", target, frame)
}

// climb walks from a frame towards its root, stopping early at until.
func (t *Tree) climb(frame, until string) (top string, pose Transform) {
	pose = Identity()
	for range maxDepth {
		l, ok := t.link(frame)
		if !ok || frame == until {
			break
		}
		frame, pose = l.parent, l.pose.Times(pose)
	}
	return frame, pose
}

// Pulse names the nearest frame at or above the given one whose transform is not static, or returns "".
// That transform's updates are a robot's heartbeat, which those of a link that the fleet shares are not.
func (t *Tree) Pulse(frame string) string {
	for range maxDepth {
		l, ok := t.link(frame)
		if !ok {
			break
		}
		if !l.static {
			return frame
		}
		frame = l.parent
	}
	return ""
}

// Stamp is when a moving transform was made.
type Stamp struct {
	Parent, Child string
	Time          time.Time
}

// Stamps lists those of the transforms from a frame up to target, the nearest first. It leaves out static and unstamped ones.
func (t *Tree) Stamps(target, frame string) (stamps []Stamp) {
	for range maxDepth {
		l, ok := t.link(frame)
		if !ok || frame == target {
			break
		}
		if !l.static && l.stamp != (msgs.Time{}) {
			stamps = append(stamps, Stamp{l.parent, frame, l.stamp.Time()})
		}
		frame = l.parent
	}
	return stamps
}
