package replay

import (
	"fmt"
	"strings"
	"testing"
)

func TestChoiceOfRobots(t *testing.T) {
	for name, test := range map[string]struct {
		choices  Choices
		messages []recorded
		// want gives each robot's name and start.
		want, warning string
	}{
		"pose array": {messages: []recorded{on("/robot_poses", array(1, 2)), on("/particlecloud", array(3))}, want: "robot1@1,1 robot2@2,1"},
		"named array on any topic": {
			choices: Choices{Names: []string{"a", "b"}}, messages: []recorded{on("/fleet/where", array(1, 2))}, want: "a@1,1 b@2,1",
		},
		"own topics over starts sent once": {messages: []recorded{on("/robot_poses", array(1)), on("/a/pose", stamped("map", 2, 2))}, want: "a@2,2"},
		"a stream of arrays over own topics": {
			messages: []recorded{on("/robot_poses", array(1)), on("/robot_poses", array(1)), on("/a/pose", stamped("map", 2, 2))}, want: "robot1@1,1",
		},
		"amcl, in natural order": {messages: []recorded{on("/r10/amcl_pose", amcl(1, 1)), on("r2/amcl_pose", amcl(2, 2))}, want: "r2@2,2 r10@1,1"},
		"amcl over odometry that leads nowhere": {
			messages: []recorded{on("/a/odom", odom("a/odom", 0, 0)), on("/a/amcl_pose", amcl(2, 2))}, want: "a@2,2",
		},
		"one robot with many estimates": {messages: []recorded{
			on("/tf", link("map", "odom", 1, 1)), on("/tf", link("odom", "base_footprint", 1, 0)),
			on("/tf_static", link("base_footprint", "base_link", 0, 0)), on("/tf", link("base_link", "arm_base_link", 1, 0)),
			on("/amcl_pose", amcl(2.5, 1)), on("/odom", odom("odom", 3, 0)), on("/odometry/filtered", odom("odom", 3, 1)),
			on("/husky_velocity_controller/odom", odom("odom", 3, 2)), on("/odom_rf2o", odom("odom", 2, 2)),
			on("/goal_pose", stamped("map", 5, 3)), on("/initialpose", amcl(5, 2)), on("/aruco/pose", stamped("base_link", 2, 0)),
		}, want: "robot@2,1"},
		"shared TF with prefixes": {messages: []recorded{
			on("/tf_static", link("/map", "/a/odom", 1, 1)), on("/tf", link("/a/odom", "/a/base_link", 1, 0)),
			on("/tf", link("map", "b_base_footprint", 3, 3)), on("/tf_old", link("map", "c/base_link", 4, 3)),
			on("/tf_static", link("map", "charger/base_link", 5, 3)),
		}, want: "a@2,1 b@3,3"},
		"one TF tree a robot": {messages: []recorded{
			on("/a/tf", link("map", "odom", 1, 1)), on("/a/tf", link("odom", "base_link", 1, 0)),
			on("/b/tf_static", link("map", "odom", 3, 3)), on("/b/odom", odom("odom", 1, 0)),
		}, want: "a@2,1 b@4,3"},
		"all under one namespace": {messages: []recorded{
			on("/sim/tf", link("map", "a/base_link", 1, 1)), on("/sim/tf", link("map", "b/odom", 3, 3)), on("/sim/b/odom", odom("b/odom", 1, 0)),
		}, want: "sim/a@1,1 sim/b@4,3"},
		"prefix and namespace differ": {messages: []recorded{on("/tf", link("map", "tb0/base_link", 1, 1)), on("/first/amcl_pose", amcl(1.1, 1))}, want: "first@1,1"},
		"names in the topic":          {messages: []recorded{on("/r1_odom", odom("map", 1, 1)), on("/odom/r2", odom("map", 2, 2))}, want: "r1@1,1 r2@2,2"},
		"numbered controllers":        {messages: []recorded{on("/r1_base/odom", odom("map", 1, 1)), on("/r2_base/odom", odom("map", 2, 2))}, want: "r1_base@1,1 r2_base@2,2"},
		"frames of any name": {messages: []recorded{
			on("/tf", link("map", "7-up", 1, 1)), on("/tf", link("7-up", "wheel", 1, 0)), on("/tf", link("map", "odom", 3, 3)),
		}, want: "robot7_up@1,1"},
		"a robot that cannot be placed": {
			messages: []recorded{on("/a/pose", stamped("", 1, 1)), on("/b/odom", odom("b/odom", 2, 2))},
			want:     "a@1,1", warning: `/b/odom (1 message) needs a transform from "map" to "b/odom"`,
		},
		"source chosen": {
			choices:  Choices{PoseSource: "odom"},
			messages: []recorded{on("/robot_poses", array(1, 2)), on("/a/amcl_pose", amcl(1, 1)), on("/a/odom", odom("map", 2, 2))}, want: "a@2,2",
		},
		"robots picked": {
			choices: Choices{Names: []string{"b"}}, messages: []recorded{on("/a/amcl_pose", amcl(1, 1)), on("/b/amcl_pose", amcl(2, 2))}, want: "b@2,2",
		},
		"topics and frames named": {
			choices: Choices{PoseTopics: []string{"z=/goal_pose", "odom"}, BaseFrames: []string{"y=/mast"}},
			messages: []recorded{
				on("/goal_pose", stamped("map", 1, 1)), on("/odom", odom("map", 2, 2)),
				on("/tf", link("map", "base_link", 3, 3)), on("/tf_static", link("base_link", "mast", 1, 0)),
			},
			want: "z@1,1 robot@2,2 y@4,3",
		},
		"starts over poses": {choices: Choices{Starts: oneStart}, messages: []recorded{on("/robot_poses", array(2, 3))}, want: "a@1,1"},
	} {
		t.Run(name, func(t *testing.T) {
			script, result := replayed(t, test.choices, append(test.messages, on("/map", grid("map", 6)))...)
			var got []string
			for _, a := range result.Plan.Assignments {
				got = append(got, fmt.Sprintf("%s@%g,%g", a.Name, a.Start.X, a.Start.Y))
			}
			if strings.Join(got, " ") != test.want {
				t.Errorf("robots = %q by %q, want %s", got, script.Notes, test.want)
			}
			wantWarning(t, script, test.warning)
		})
	}
}

func TestUnclearRobotsAreLeftToTheUser(t *testing.T) {
	oneRobot := []recorded{on("/a/amcl_pose", amcl(1, 1))}
	for want, test := range map[string]struct {
		choices  Choices
		messages []recorded
	}{
		"give the starts with --robot":         {messages: []recorded{on("/goal_pose", stamped("map", 1, 1))}},
		`a transform from "map" to "odom"`:     {messages: []recorded{on("/odom", odom("odom", 1, 1))}},
		"both /x and /y may hold the robots":   {messages: []recorded{on("/x", array(1)), on("/y", array(2))}},
		"no robot poses for --pose-source tf":  {Choices{PoseSource: "tf"}, oneRobot},
		`--robots: the bag has no robot "b"`:   {Choices{Names: []string{"b"}}, oneRobot},
		"--pose-topic /map: the bag has no":    {Choices{PoseTopics: []string{"/map"}}, oneRobot},
		"--base-frame hull: no TF in the bag ": {Choices{BaseFrames: []string{"hull"}}, oneRobot},
	} {
		_, err := prepare(t, test.choices, append(test.messages, on("/map", grid("map", 6)))...)
		wantChoiceError(t, err, want)
	}
}
