package ros

import (
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
)

func TestResolve(t *testing.T) {
	for _, c := range []struct{ rules, name, want string }{
		{"", "map", "/map"},
		{"", "~/plan", "/planner/plan"},
		{"-r __ns:=/a/b", "r1/odom", "/a/b/r1/odom"},
		{"-r __ns:=/a", "/tf", "/tf"},
		{"-r __ns:=/a -r __node:=n", "~/plan", "/a/n/plan"},
		{"-r __name:=first -r __node:=second", "~", "/first"},
		{"-r other:__node:=x -r planner:__node:=n -r n:__ns:=/a", "~", "/a/n"},
		{"-r __ns:=/a -r map:=/map", "map", "/map"},
		{"-r __ns:=/a -r /tf:=tf", "/tf", "/a/tf"},
		{"-r __ns:=/a -r /map:=x", "map", "/a/map"},
		{"-r /planner/plan:={node}_plan", "~/plan", "/planner_plan"},
		{"-r map:=b -r b:=c -r map:=d", "map", "/b"},
		{"-r other:map:=b -r rosservice://map:=c -r planner:rostopic://map:=d", "map", "/d"},
	} {
		got, err := newNaming("planner", mustParse(t, "--ros-args "+c.rules).remaps).resolve(c.name, topicName)
		if got != c.want || err != nil {
			t.Errorf("%s with %q gives %q, %v; want %q", c.name, c.rules, got, err, c.want)
		}
	}
}

func TestResolveRefusesWhatROSWould(t *testing.T) {
	for _, name := range []string{"", "/", "1st/path", "a b", "a//b", "a/", "~plan", "é", "a\x00b", "a\n", strings.Repeat("a", 250)} {
		if got, err := newNaming("planner", nil).resolve(name, topicName); err == nil {
			t.Errorf("%q gives %q", name, got)
		}
	}
}

func TestTypeNames(t *testing.T) {
	const want = "std_srvs::srv::dds_::Trigger_Request_"
	if got := ddsType(&rosmsg.TriggerRequest{}); got != want || rosType(got) != "std_srvs/srv/Trigger_Request" {
		t.Errorf("got %s and %s", got, rosType(got))
	}
}
