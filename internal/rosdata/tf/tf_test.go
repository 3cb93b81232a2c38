package tf

import (
	"math"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func stamped(parent, child string, x, y float64, rotation msgs.Quaternion) msgs.TransformStamped {
	return msgs.TransformStamped{
		Header: msgs.Header{FrameID: parent}, ChildFrameID: child,
		Transform: msgs.Transform{Translation: msgs.Vector3{X: x, Y: y}, Rotation: rotation},
	}
}

func sampleTree(t *testing.T) *Tree {
	tree := &Tree{Shared: new(Tree)}
	for _, err := range []error{
		tree.Shared.Set(stamped("world", "/map", 10, 0, msgs.Quaternion{}), true),
		tree.Shared.Set(stamped("world", "odom", 99, 99, msgs.Quaternion{}), false),
		tree.Set(stamped("world", "odom", 10, 1, msgs.NewQuaternion(math.Pi/2)), false),
		tree.Set(stamped("odom", "base", 2, 0, msgs.Quaternion{W: 3}), false),
		tree.Set(stamped("base", "upside_down", 0, 0, msgs.Quaternion{X: 1}), true),
		tree.Set(stamped("upside_down", "lens", 0, 1, msgs.Quaternion{}), true),
		tree.Set(stamped("hen", "egg", 1, 0, msgs.Quaternion{}), false),
		tree.Set(stamped("egg", "hen", 1, 0, msgs.Quaternion{}), false),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return tree
}

func TestLookup(t *testing.T) {
	for _, c := range []struct {
		target, frame string
		x, y, yaw     float64
	}{
		{"world", "base", 10, 3, math.Pi / 2},
		{"map", "base", 0, 3, math.Pi / 2},
		{"base", "map", -3, 0, -math.Pi / 2},
		{"base", "lens", 0, -1, 0},
		{"nowhere", "nowhere", 0, 0, 0},
	} {
		transform, err := sampleTree(t).Lookup(c.target, c.frame)
		if x, y, yaw := transform.OnFloor(); err != nil || math.Abs(x-c.x)+math.Abs(y-c.y)+math.Abs(yaw-c.yaw) > 1e-9 {
			t.Errorf("%s in %s is %g, %g, %g (%v)", c.frame, c.target, x, y, yaw, err)
		}
	}
}

func TestMissingLinksAndLoopsAreErrors(t *testing.T) {
	tree := sampleTree(t)
	if _, err := tree.Lookup("map", "egg"); err == nil {
		t.Error("a loop was placed in the map")
	}
	tree.ForgetMoving()
	if _, err := tree.Lookup("map", "lens"); err == nil || !strings.Contains(err.Error(), `only to "base"`) {
		t.Errorf("got %v", err)
	}
}

func TestSetRefusesBadTransforms(t *testing.T) {
	for _, bad := range []msgs.TransformStamped{
		stamped("a", "a", 0, 0, msgs.Quaternion{}), stamped("", "a", 0, 0, msgs.Quaternion{}), stamped("b", "a", math.NaN(), 0, msgs.Quaternion{}),
	} {
		if tree := new(Tree); tree.Set(bad, false) == nil || tree.Has("a") {
			t.Errorf("%+v was taken", bad)
		}
	}
}

func TestPulseIsTheNearestMovingFrame(t *testing.T) {
	if tree := sampleTree(t); tree.Pulse("lens") != "base" || tree.Pulse("map") != "" {
		t.Errorf("got %q and %q", tree.Pulse("lens"), tree.Pulse("map"))
	}
}
