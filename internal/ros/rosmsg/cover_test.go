package rosmsg

import (
	"encoding/hex"
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

// The bytes are rclpy's under ROS 2 Humble, from msgs/action/Cover.action.
func TestCoverHasTheLayoutThatROSGenerates(t *testing.T) {
	for text, want := range map[string]msgs.Message{
		"00010000070000000000000000000000000000000200000002000000610000000500000068616c6c0001c100010000000000803f000000400000000003000000": &CoverGoalRequest{
			UUID{7}, []string{"a", "hall"}, true, msgs.Polygon{Points: []msgs.Point32{{X: 1, Y: 2}}}, 3,
		},
		"00010000067f0000080000007265667573656400030000006e6f001b000000000000f03f000000000000e03f0000000000000040030000007b7d00": &CoverResultResponse{
			StatusAborted, "refused", "no", 1, 0.5, 2, "{}",
		},
		"00010000070000000000000000000000000000000800000072756e6e696e670003000000676f000030fac200000000000000e03f0000000000000040": &CoverFeedback{
			UUID{7}, "running", "go", 0.5, 2,
		},
	} {
		payload, _ := hex.DecodeString(text)
		got := reflect.New(reflect.TypeOf(want).Elem()).Interface().(msgs.Message)
		if err := msgs.Unmarshal(payload, got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v and %v, want %+v", got, err, want)
		}
	}
}
