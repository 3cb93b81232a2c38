package live

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func writeRooms(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "rooms.json")
	rostest.Must(t, os.WriteFile(path, []byte(`{"type": "Feature", "properties": {"name": "lab"},
		"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 9]]]}}`), 0o600))
	return path
}

func TestTheNodeReportsAJobThatEndsAndOneThatItCutsShort(t *testing.T) {
	vendor, path := rostest.Vendors(t)[0], filepath.Join(t.TempDir(), "job.json")
	peer := rostest.NewNode(t, vendor, "peer")
	stop := startNode(t, vendor, "-p tool_width:=1.0 -p max_speed:=50.0 -p report_file:="+path+" -p rooms_file:="+writeRooms(t))
	paths := rostest.Collect[msgs.Path](t, peer, "/robot1/coverage_path")
	place := func(pose msgs.Pose) {
		rostest.Must(t, peer.Publish("/robot_poses", &msgs.PoseArray{Header: rostest.MapHeader, Poses: []msgs.Pose{pose}}, true))
	}
	var report reportfile.Report
	isWritten := func() bool {
		text, err := os.ReadFile(path)
		return err == nil && json.Unmarshal(text, &report) == nil
	}
	// drive follows a share of the next path, at the pace of the node's reports.
	fleet := watchFleet(t, peer)
	drive := func(share float64) {
		rostest.Await(t, "a path comes", func() bool { return len(*paths) > 0 && len((*paths)[len(*paths)-1].Poses) > 20 }, peer)
		poses := (*paths)[len(*paths)-1].Poses
		for i, pose := range poses[:int(share*float64(len(poses)))] {
			if place(pose.Pose); i%4 == 0 {
				clear(fleet)
				rostest.Await(t, "the node ticks", func() bool { return len(fleet) > 0 }, peer)
			}
		}
	}
	rostest.Must(t, peer.Publish("/map", rostest.Room(50), true))
	place(msgs.NewPose(1, 1, 0))
	drive(1)
	rostest.Await(t, "the report is written", isWritten, peer)
	if report.Outcome != reportfile.Complete || len(report.Rooms) != 1 || report.Rooms[0].SweptFraction < 0.9 || report.Robots[0].SweptArea != report.SweptArea {
		t.Fatalf("the report is %+v", report)
	}

	first := report.Robots[0].Driven
	*paths = nil
	rostest.Call(t, nodeName+"/reset", &rosmsg.TriggerRequest{}, &rosmsg.TriggerResponse{}, peer)
	drive(0.3)
	if stop(); !isWritten() || report.Outcome != reportfile.Unfinished || report.Robots[0].Driven > first/2 || len(report.Plans) != 1 {
		t.Errorf("after %g m in the first job, the report of the second is %+v", first, report)
	}
}

func TestAReportThatCouldNotBeWrittenStopsTheStart(t *testing.T) {
	rooms := writeRooms(t)
	for args, want := range map[string]string{
		"-p report_file:=job.pdf":                                ".json or .html",
		"-p report_file:=" + filepath.Join(rooms, "job.html"):    "report_file: ",
		"-p report_file:=" + rooms + " -p rooms_file:=" + rooms:  "its own name",
		"-p report_file:=job.html -p rooms_file:=absent.geojson": "rooms_file: absent.geojson",
	} {
		n := rostest.NewNode(t, rostest.Vendors(t)[0], nodeName, strings.Fields(args)...)
		if err := newHost(n.Node).start(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}
