package msgs_test

import (
	"encoding/binary"
	"math"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestTimeConvertsBothWays(t *testing.T) {
	moment := time.Unix(1_700_000_000, 5)
	if stamp := msgs.NewTime(moment); stamp != (msgs.Time{Sec: 1_700_000_000, Nanosec: 5}) || !stamp.Time().Equal(moment) {
		t.Errorf("got %+v", stamp)
	}
	if stamp := msgs.NewTime(time.Time{}); stamp != (msgs.Time{}) {
		t.Errorf("the zero time gives %+v", stamp)
	}
}

// The bytes are laid out from sensor_msgs/BatteryState's definition, with only the fields that the node reads set.
func TestBatteryStateHasItsFieldsWhereROSDoes(t *testing.T) {
	const header, floats = 16, 7 * 4
	payload := make([]byte, 4+header+floats+4+8+8+5)
	body := payload[4:]
	payload[1], body[8], body[header+floats+12], body[header+floats+20] = 1, 1, 1, 1 // little-endian, and three empty strings
	binary.LittleEndian.PutUint32(body[header+floats-4:], math.Float32bits(0.25))
	body[header+floats], body[header+floats+3] = 4, 1
	var state msgs.BatteryState
	if err := msgs.Unmarshal(payload, &state); err != nil || state.Percentage != 0.25 || state.PowerSupplyStatus != msgs.PowerSupplyFull || !state.Present {
		t.Errorf("got %+v, %v", state, err)
	}
}
