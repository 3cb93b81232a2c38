package interop

import (
	"encoding/base64"
	"encoding/json"
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// decodedGoal is what follow-path.js makes of a goal.
type decodedGoal struct {
	ID   rosmsg.UUID `json:"goal_id"`
	Path struct {
		Poses []struct{ Pose msgs.Pose }
	}
	Controller      string `json:"controller_id"`
	GoalChecker     string `json:"goal_checker_id"`
	ProgressChecker string `json:"progress_checker_id"`
	PathHandler     string `json:"path_handler_id"`
}

// TestFollowPathInEachLayout has an independent codec read the goal that the node sends, and answer it, as each Nav2 would.
func TestFollowPathInEachLayout(t *testing.T) {
	need(t, "npm's @foxglove/rosmsg2-serialization", "node", "-e", "require.resolve('@foxglove/rosmsg2-serialization')")
	id, header, pose := rosmsg.UUID{1, 2, 3, 15: 16}, msgs.Header{FrameID: "map"}, msgs.NewPose(3, -4, 0.5)
	goal := &rosmsg.FollowPathGoalRequestLyrical{PathHandlerID: "handler"}
	goal.SetID(id)
	goal.Path = msgs.Path{Header: header, Poses: []msgs.PoseStamped{{Header: header}, {Header: header, Pose: pose}}}
	goal.ControllerID, goal.GoalCheckerID, goal.ProgressCheckerID = "drive", "arrival", "progress"

	aborted := rosmsg.FollowPathResultResponse{Status: rosmsg.StatusAborted}
	withCode := &rosmsg.FollowPathResultResponseJazzy{FollowPathResultResponse: aborted, ErrorCode: 105, ErrorMsg: "no progress"}
	brief := &rosmsg.FollowPathFeedback{ID: id, DistanceToGoal: 2.5, Speed: 0.5}
	stamped := msgs.Header{Stamp: msgs.Time{Sec: 7, Nanosec: 8}, FrameID: "odom"}
	tracking := &rosmsg.FollowPathFeedbackLyrical{
		ID: id, Header: stamped, PositionError: 0.125, HeadingError: -0.25, PathIndex: 9,
		Pose: msgs.PoseStamped{Header: stamped, Pose: msgs.NewPose(1, 2, 0)}, DistanceToGoal: 2.5, Speed: 0.5, RemainingLength: 3.5,
	}
	for _, c := range []struct {
		release, progressChecker, pathHandler string
		result, feedback                      msgs.Message
	}{
		{"humble", "", "", &aborted, brief},
		{"jazzy", "progress", "", withCode, brief},
		{"lyrical", "progress", "handler", withCode, tracking},
	} {
		t.Run(c.release, func(t *testing.T) {
			var answer struct {
				Goal             decodedGoal
				Result, Feedback []byte
			}
			if err := json.Unmarshal(runPeer(t, "node", "follow-path.js", c.release, base64.StdEncoding.EncodeToString(msgs.Marshal(goal))), &answer); err != nil {
				t.Fatal(err)
			}
			want := decodedGoal{ID: id, Controller: "drive", GoalChecker: "arrival", ProgressChecker: c.progressChecker, PathHandler: c.pathHandler}
			want.Path.Poses = []struct{ Pose msgs.Pose }{{}, {pose}}
			if !reflect.DeepEqual(answer.Goal, want) {
				t.Errorf("the goal reads %+v, want %+v", answer.Goal, want)
			}
			checkReads(t, answer.Result, c.result)
			checkReads(t, answer.Feedback, c.feedback)

			// The node is not told a robot's release. It reads the status first, and then a code if there is one.
			checkReads(t, answer.Result, &aborted)
			checkReads(t, answer.Feedback, &rosmsg.AnyFollowPathFeedback{ID: id})
			if err := msgs.Unmarshal(answer.Result, new(rosmsg.FollowPathResultResponseJazzy)); (err == nil) != (c.result == withCode) {
				t.Errorf("looking for a code gives %v", err)
			}
		})
	}
}

func checkReads(t *testing.T, payload []byte, want msgs.Message) {
	t.Helper()
	got := reflect.New(reflect.TypeOf(want).Elem()).Interface().(msgs.Message)
	if err := msgs.Unmarshal(payload, got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%x reads as %+v (%v), want %+v", payload, got, err, want)
	}
}
