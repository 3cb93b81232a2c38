package localizer

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newLocalizer(t *testing.T, source string, names ...string) (l *Localizer, first *fleet.Robot) {
	t.Helper()
	e := envtest.New()
	e.Settings.PoseSource, e.Settings.Robots = source, names
	w := world.New(e.Env)
	must(t, w.ReceiveMap(gridmsg.FromGrid(msgs.Header{}, envtest.Hall(6, 2))))
	f := fleet.New(e.Env, tracker.Ground{CrossesWall: w.CrossesWall, Sweep: func(_, _ orb.Point) {}}, w.IsFree, nil)
	f.SetMembers(names)
	l = New(e.Env, w, f)
	l.Sync(false)
	return l, f.Robots[0]
}

// frameAt puts a frame on the map's x axis.
func frameAt(child string, x float64) *msgs.TFMessage {
	shift := msgs.Transform{Translation: msgs.Vector3{X: x}, Rotation: msgs.NewQuaternion(0)}
	return &msgs.TFMessage{Transforms: []msgs.TransformStamped{{Header: msgs.Header{FrameID: "map"}, ChildFrameID: child, Transform: shift}}}
}

func TestAPoseWaitsForItsTransform(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile func(*Localizer)
		want      orb.Point
	}{
		"and is placed":             {func(*Localizer) {}, orb.Point{3, 1}},
		"unless the clock rewinds":  {(*Localizer).Rewind, orb.Point{}},
		"unless the source changes": {func(l *Localizer) { l.Sync(true) }, orb.Point{}},
	} {
		l, a := newLocalizer(t, settings.SourcePose, "a", "b")
		must(t, l.ReceivePose(a, msgs.Header{FrameID: "odom"}, msgs.NewPose(1, 1, 0)))
		if missing := l.Missing(); len(missing) != 2 || !strings.Contains(missing[0], "odom") || missing[1] != "a pose on b/pose" {
			t.Fatalf("missing %q", missing)
		}
		c.meanwhile(l)
		must(t, l.ReceiveTF(nil, frameAt("odom", 2), false))
		if l.Tick(); a.Place() != c.want {
			t.Errorf("%s: a is at %v, want %v", name, a.Place(), c.want)
		}
	}
}

func TestWhichFrameIsARobots(t *testing.T) {
	for _, c := range []struct {
		name              string
		robots, setFrames []string
		frame             string
		ownTree, want     bool
	}{
		{"prefixed", []string{"a", "b"}, nil, "a/base_link", false, true},
		{"plain, in its own tree", []string{"a", "b"}, nil, "base_link", true, true},
		{"plain, for a lone robot", []string{"a"}, nil, "base_link", false, true},
		{"plain, shared by several", []string{"a", "b"}, nil, "base_link", false, false},
		{"set", []string{"a"}, []string{"chassis"}, "chassis", false, true},
		{"not the one that is set", []string{"a"}, []string{"chassis"}, "a/base_link", false, false},
	} {
		l, a := newLocalizer(t, settings.SourceTF, c.robots...)
		l.env.Settings.BaseFrames = c.setFrames
		l.Sync(false)
		owner := map[bool]*fleet.Robot{true: a}[c.ownTree]
		must(t, l.ReceiveTF(owner, frameAt(c.frame, 1), false))
		l.Tick()
		// Once the frame is known, it moves the robot with no tick.
		must(t, l.ReceiveTF(owner, frameAt(c.frame, 1.25), false))
		if (a.Pose.X == 1.25) != c.want || (a.State == state.Idle) != c.want || (l.Lacks(a) == "") != c.want {
			t.Errorf("%s: a is %s at %v, lacking %q", c.name, a.State, a.Place(), l.Lacks(a))
		}
	}
}

func TestCheckArray(t *testing.T) {
	l, _ := newLocalizer(t, settings.SourceArray, "a", "b")
	good := msgs.NewPose(1, 1, 0)
	for want, poses := range map[string][]msgs.Pose{
		"<nil>": {good, good}, "no poses": nil, "3 poses": slices.Repeat([]msgs.Pose{good}, 3), "pose 2": {good, msgs.NewPose(math.NaN(), 0, 0)},
	} {
		if got := fmt.Sprint(l.CheckArray(&msgs.PoseArray{Poses: poses})); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
