package msgs_test

import (
	"encoding/hex"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

// The bytes are rclpy's under ROS 2 Humble.
func TestBatteryStateHasTheLayoutOfROS(t *testing.T) {
	payload, _ := hex.DecodeString("000100000000000000000000010000000048a6000000c04100000000000000000000803f00000040000000000000003f010000010100000000008040000000000400000061667400020000003700")
	var b msgs.BatteryState
	err := msgs.Unmarshal(payload, &b)
	if err != nil || b.Voltage != 24 || b.Charge != 1 || b.Capacity != 2 || b.Percentage != 0.5 || b.PowerSupplyStatus != msgs.PowerSupplyCharging ||
		!b.Present || !slices.Equal(b.CellVoltage, []float32{4}) || b.Location != "aft" || b.SerialNumber != "7" {
		t.Errorf("got %+v and %v", b, err)
	}
}
