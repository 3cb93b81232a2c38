package live

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/host/simnode"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

const coverAction = "/" + nodeName + "/cover"

// coverRig is a node that awaits a job, a simulated robot with a battery in a yard of two rooms, and a client.
type coverRig struct {
	t        *testing.T
	peer     rostest.Node
	feedback *[]*rosmsg.CoverFeedback
	poses    *[]*msgs.PoseStamped
	tool     *[]*msgs.Bool
}

func newCoverRig(t *testing.T, vendor dds.Vendor) *coverRig {
	dir := t.TempDir()
	write := func(name, text string) string {
		rostest.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	write("yard.pgm", "P5 60 30 255\n"+strings.Repeat("\xfe", 60*30))
	yard := write("yard.yaml", "image: yard.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n")
	rooms := write("rooms.geojson", `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "properties": {"name": "near"}, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [3, 0], [3, 3], [0, 3]]]}},
		{"type": "Feature", "properties": {"name": "<far>"}, "geometry": {"type": "Polygon", "coordinates": [[[3, 0], [6, 0], [6, 3], [3, 3]]]}}]}`)
	const battery = " -p runtime:=22.0 -p charge_time:=3.0"
	fleet := write("fleet.yaml", "format: 1\nrobots:\n  - {name: a, start: [0.5, 1.5]}\n")
	world := rostest.NewNode(t, vendor, "world", strings.Fields("-p time_scale:=10.0 -p map:="+yard+" -p fleet:="+fleet+battery)...)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- simnode.Run(ctx, world.Node, io.Discard) }()
	t.Cleanup(func() {
		cancel()
		rostest.Must(t, <-ended)
	})
	r := &coverRig{t: t, peer: rostest.NewNode(t, vendor, "peer")}
	startNode(t, vendor, "-p robots:=[a] -p follow_path:=true -p use_sim_time:=true -p await_job:=true -p rooms_file:="+rooms+battery)
	r.feedback = rostest.Collect[rosmsg.CoverFeedback](t, r.peer, coverAction+rosmsg.FeedbackTopic)
	r.poses, r.tool = rostest.Collect[msgs.PoseStamped](t, r.peer, "/a/pose"), rostest.Collect[msgs.Bool](t, r.peer, "/a/tool_state")
	return r
}

// call gives a service of the action, by the name of its type.
func (r *coverRig) call(service, part string, request, response msgs.Message) {
	r.t.Helper()
	client, err := r.peer.NewClient(coverAction+service, rosmsg.Named(rosmsg.CoverAction+part+"_Request"), rosmsg.Named(rosmsg.CoverAction+part+"_Response"))
	rostest.Must(r.t, err)
	rostest.CallWith(r.t, client, request, response, r.peer)
}

func (r *coverRig) send(goal rosmsg.CoverGoalRequest) {
	r.t.Helper()
	var response rosmsg.FollowPathGoalResponse
	if r.call(rosmsg.GoalService, "_SendGoal", &goal, &response); !response.Accepted {
		r.t.Fatalf("the goal %+v was rejected", goal)
	}
}

func (r *coverRig) wantResult(id byte, status rosmsg.Status, outcome, message string) (report reportfile.Report) {
	r.t.Helper()
	var result rosmsg.CoverResultResponse
	r.call(rosmsg.ResultService, "_GetResult", &rosmsg.FollowPathResultRequest{ID: rosmsg.UUID{id}}, &result)
	if result.Status != status || result.Outcome != outcome || !strings.Contains(result.Message, message) {
		r.t.Fatalf("goal %d ended as %d, %s: %s; want %d, %s: %s", id, result.Status, result.Outcome, result.Message, status, outcome, message)
	}
	if outcome != refused {
		rostest.Must(r.t, json.Unmarshal([]byte(result.Report), &report))
	}
	return report
}

func (r *coverRig) awaitShare(id byte, share float64) {
	r.t.Helper()
	rostest.Await(r.t, "the job gets on", func() bool {
		return slices.ContainsFunc(*r.feedback, func(f *rosmsg.CoverFeedback) bool { return f.ID[0] == id && f.ShareDone >= share })
	}, r.peer)
}

func TestCoverRunsAJobOfRoomsToItsReport(t *testing.T) {
	r := newCoverRig(t, rostest.Vendors(t)[0])
	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{1}, Rooms: []string{"<far>"}})
	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{2}, Rooms: []string{"Near"}})
	r.wantResult(2, rosmsg.StatusAborted, refused, `did you mean "near"?`)
	r.awaitShare(1, 0.9)
	report := r.wantResult(1, rosmsg.StatusSucceeded, reportfile.Complete, "the job is done")
	if report.Rooms[0].JobArea != 0 || report.Rooms[1].SweptFraction < 0.95 || report.Robots[0].Recharges == 0 {
		t.Errorf("the report has the rooms %+v and the robots %+v", report.Rooms, report.Robots)
	}
	if first := slices.IndexFunc(*r.tool, func(on *msgs.Bool) bool { return on.Data }); first < 0 || (*r.tool)[len(*r.tool)-1].Data {
		t.Errorf("the tool was first on in message %d of %d, and must end off", first, len(*r.tool))
	}
}

func TestACoverGoalThatIsCutShortSaysWhy(t *testing.T) {
	vendors := rostest.Vendors(t)
	r := newCoverRig(t, vendors[len(vendors)-1])
	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{1}})
	r.awaitShare(1, 0.05)
	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{2}, Zone: msgs.Polygon{Points: []msgs.Point32{{}, {X: 4}, {X: 4, Y: 3}, {Y: 3}}}, Passes: 9})
	r.wantResult(1, rosmsg.StatusAborted, reportfile.Unfinished, "a new job took its place")

	r.awaitShare(2, 0.02)
	rostest.Call(t, coverAction+rosmsg.CancelService, &rosmsg.CancelGoalRequest{Info: rosmsg.GoalInfo{ID: rosmsg.UUID{2}}}, &rosmsg.CancelGoalResponse{}, r.peer)
	if report := r.wantResult(2, rosmsg.StatusCanceled, reportfile.Unfinished, "it was cancelled"); report.JobArea < 11 || report.JobArea > 12 {
		t.Errorf("the zone of 12 m² made a job of %v", report.JobArea)
	}
	rostest.Spin(200*time.Millisecond, r.peer)
	*r.poses = nil
	rostest.Await(t, "some seconds pass", func() bool { return len(*r.poses) > 30 }, r.peer)
	if first, last := (*r.poses)[0].Pose, (*r.poses)[len(*r.poses)-1].Pose; first != last {
		t.Errorf("the robot went on from %v to %v", first, last)
	}

	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{3}, Zone: msgs.Polygon{Points: []msgs.Point32{{X: 20}, {X: 24}, {X: 24, Y: 3}}}})
	r.wantResult(3, rosmsg.StatusAborted, reportfile.Unfinished, "there is no plan: ")

	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{4}, Passes: 9})
	setParameters(t, r.peer, nodeName, rosmsg.Parameter{Name: "rooms", Value: rosmsg.NewParameterValue([]string{"near"})})
	r.wantResult(4, rosmsg.StatusAborted, reportfile.Unfinished, replaced)

	r.send(rosmsg.CoverGoalRequest{ID: rosmsg.UUID{5}, Passes: 9})
	zone := &msgs.PolygonStamped{Polygon: msgs.Polygon{Points: []msgs.Point32{{}, {X: 1}, {X: 1, Y: 3}}}}
	rostest.Must(t, r.peer.Publish("/"+nodeName+"/zone", zone, true))
	r.wantResult(5, rosmsg.StatusAborted, reportfile.Unfinished, replaced)
}
