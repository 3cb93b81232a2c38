package node_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

func TestEverySourcePlacesTheRobotInTheMapsFrame(t *testing.T) {
	// An odometry frame at (3, 1), a quarter turn round, has its point (2, 1) at (2, 3) of the map.
	inOdom := msgs.NewPose(2, 1, 0)
	for name, c := range map[string]struct {
		source string
		send   func(r *rig)
	}{
		"array": {"array", func(r *rig) {
			r.send("robot_poses", &msgs.PoseArray{Header: inFrame("/odom"), Poses: []msgs.Pose{inOdom}})
			r.sendTF("/tf_static", "map", "odom", 3, 1, math.Pi/2)
		}},
		"amcl": {"amcl_pose", func(r *rig) {
			r.send("a/amcl_pose", &msgs.PoseWithCovarianceStamped{Header: inFrame("map"), Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(2, 3, 0)}})
		}},
		"pose without a frame or a rotation": {"pose", func(r *rig) {
			r.send("a/pose", &msgs.PoseStamped{Pose: msgs.Pose{Position: msgs.Point{X: 2, Y: 3}}})
		}},
		"odometry in the robot's own tree": {"odom", func(r *rig) {
			r.sendTF("/tf", "map", "odom", 0, 0, 0)
			r.sendTF("a/tf", "map", "odom", 3, 1, math.Pi/2)
			r.send("a/odom", &msgs.Odometry{Header: inFrame("odom"), Pose: msgs.PoseWithCovariance{Pose: inOdom}})
		}},
		"shared tree": {"tf", func(r *rig) {
			r.sendTF("/tf", "a/odom", "a/base_link", 2, 1, 0)
			r.sendTF("/tf", "map", "a/odom", 3, 1, math.Pi/2)
		}},
		"own tree": {"tf", func(r *rig) {
			r.sendTF("a/tf", "map", "odom", 3, 1, math.Pi/2)
			r.sendTF("a/tf", "odom", "base_footprint", 2, 1, 0)
			r.sendTF("a/tf_static", "base_footprint", "base_link", 0, 0, 0)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, fleet(c.source, "a"))
			c.send(r)
			r.sendMap(hall(4, 4))
			r.wait(time.Second)
			r.wantEnds("a", orb.Point{2, 3}, orb.Point{2, 3})
		})
	}
}

func TestAMissingTransformIsNamedAndNeverGuessed(t *testing.T) {
	odom := newRig(t, fleet("odom", "a"))
	odom.sendMap(hall(4, 4))
	odom.send("a/odom", &msgs.Odometry{Header: inFrame("a/odom"), Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(1, 1, 0)}})
	odom.wait(time.Minute)
	odom.wantLogged(`waiting for a transform from "map" to "a/odom", to place a`)
	odom.wantCauses()

	shared := newRig(t, fleet("tf", "a", "b"))
	shared.sendMap(hall(4, 4))
	shared.sendTF("/tf", "map", "base_link", 1, 1, 0)
	shared.sendTF("/tf", "b/odom", "b/base_link", 1, 1, 0)
	shared.wait(time.Minute)
	shared.wantLogged(`"a/base_link", to place a`)
	shared.wantLogged(`only to "b/odom"`)
	shared.wantCauses()
}

func TestALinkThatTheFleetSharesKeepsNoRobotAlive(t *testing.T) {
	r := newRig(t, fleet("tf", "a", "b"), func(s *node.Settings) { s.BaseFrames = []string{"first", "second"} })
	r.sendMap(hall(6, 4))
	for i := range 100 {
		r.sendTF("/tf", "map", "world", 0, 0, 0)
		r.sendTF("/tf", "world", "first", 1, 1, 0)
		if i < 20 {
			r.sendTF("/tf", "world", "second", 5, 3, 0)
		}
		r.wait(tick)
	}
	r.wantCauses("first", "b fell silent")
}

func TestEverySourceShowsWhichRobotHasFallenSilent(t *testing.T) {
	for source, send := range map[string]func(r *rig, name string, p orb.Point){
		"odom": func(r *rig, name string, p orb.Point) {
			r.send(name+"/odom", &msgs.Odometry{Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(p[0], p[1], 0)}})
		},
		"amcl_pose": func(r *rig, name string, p orb.Point) {
			r.send(name+"/amcl_pose", &msgs.PoseWithCovarianceStamped{Pose: msgs.PoseWithCovariance{Pose: msgs.NewPose(p[0], p[1], 0)}})
		},
		"tf": func(r *rig, name string, p orb.Point) { r.sendTF("/tf", "map", name+"/base_link", p[0], p[1], 0) },
	} {
		t.Run(source, func(t *testing.T) {
			r := newRig(t, fleet(source, "a", "b"))
			r.sendMap(hall(10, 4))
			for i := range 100 {
				if send(r, "a", orb.Point{1, 1}); i < 20 {
					send(r, "b", orb.Point{9, 3})
				}
				r.wait(tick)
			}
			r.wantCauses("first", "b fell silent")
			r.wantPlanned(box(0, 0, 10, 4), "a")
		})
	}
}

func TestSimulatedTime(t *testing.T) {
	r := startPair(t, func(s *node.Settings) { s.UseSimTime = true })
	r.wantLogged("waiting for the time on /clock")
	setClock := func(seconds int32) { r.send("/clock", &msgs.Clock{Clock: msgs.Time{Sec: seconds}}) }
	setClock(500)
	r.wait(tick)

	delete(r.streamed, "b")
	r.wait(time.Minute)
	r.wantCauses("first")

	r.advance(3, "a")
	before := r.Report().SweptArea
	setClock(1)
	r.streamed["a"] = orb.Point{r.streamed["a"][0] + 0.2, r.streamed["a"][1]}
	r.wait(tick)
	r.wantLogged("the clock jumped back")
	if after := r.Report().SweptArea; after != before || before < 1 {
		t.Errorf("the jump took the swept floor from %g to %g m²", before, after)
	}

	for second := range int32(8) {
		setClock(2 + second)
		r.wait(time.Second)
	}
	r.wantCauses("first", "b fell silent")
	if stamp := r.latest["~/plan"].(*msgs.Plan).Header.Stamp; stamp.Sec != 7 {
		t.Errorf("the plan is stamped %v", stamp)
	}
}

func TestPosesSentOnceServeRobotsThatAreNamedLater(t *testing.T) {
	r := newRig(t, fleet("array", "lone"))
	r.sendMap(hall(6, 4))
	r.sendPoses(orb.Point{1, 1}, orb.Point{5, 3})
	for _, names := range [][]string{{"a", "b"}, {"b", "c"}} {
		r.settings.Robots = names
		if err := r.Configure(r.now, r.settings); err != nil {
			t.Fatal(err)
		}
		r.wait(time.Second)
		r.wantEnds(names[0], orb.Point{1, 1}, orb.Point{1, 1})
		r.wantEnds(names[1], orb.Point{5, 3}, orb.Point{5, 3})
	}
	if len(r.path("a")) > 0 {
		t.Error("the robot that left still has a path")
	}
}

func TestAClockThatStopsIsSpokenOf(t *testing.T) {
	r := newRig(t, func(s *node.Settings) { s.UseSimTime = true })
	r.send("/clock", &msgs.Clock{Clock: msgs.Time{Sec: 1}})
	if r.wait(6 * time.Second); !strings.Contains(r.Report().Waiting, "/clock to go on") {
		t.Errorf("it waits for %q", r.Report().Waiting)
	}
	if r.send("/clock", &msgs.Clock{Clock: msgs.Time{Sec: 2}}); strings.Contains(r.Report().Waiting, "/clock") {
		t.Errorf("it still waits for %q", r.Report().Waiting)
	}
}
