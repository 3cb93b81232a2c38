package msgs_test

import (
	"math"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestYaw(t *testing.T) {
	for name, c := range map[string]struct {
		turn msgs.Quaternion
		want float64
	}{
		"made from a yaw": {msgs.NewPose(1, 2, -2.5).Orientation, -2.5},
		"not normalised":  {msgs.Quaternion{Z: 3, W: 3}, math.Pi / 2},
		"negated":         {msgs.Quaternion{Z: -1, W: -1}, math.Pi / 2},
		"left unset":      {msgs.Quaternion{}, 0},
	} {
		if got := c.turn.Yaw(); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
