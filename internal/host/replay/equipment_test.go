package replay

import (
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestARecordedToolThatIsOffSweepsNothing(t *testing.T) {
	swept := map[bool]float64{}
	for _, isOn := range []bool{true, false} {
		messages := []recorded{on("/map", grid("map", 6)), on("/a/tool_state", &msgs.Bool{Data: isOn})}
		for tenths := range 30 {
			messages = append(messages, recorded{float64(tenths) / 10, "/a/pose", stamped("map", 1+float64(tenths)/10, 1)})
		}
		script, err := prepare(t, Choices{}, messages...)
		check(t, err)
		result, err := script.Play(t.Context(), quickSettings(), Hooks{})
		check(t, err)
		swept[isOn] = result.SweptArea
	}
	if swept[true] < 1 || swept[false] != 0 {
		t.Errorf("swept %v m², by whether the tool is on", swept)
	}
}
