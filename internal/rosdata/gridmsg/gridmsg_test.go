package gridmsg

import (
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

func TestAGridComesBackWithItsResolutionExact(t *testing.T) {
	g := &planner.Grid{Width: 2, Height: 1, Resolution: 0.05, Origin: planner.Pose{X: -1.1, Y: 3}, Data: []int8{0, -1}}
	if got, err := ToGrid(FromGrid(msgs.Header{}, g)); err != nil || !reflect.DeepEqual(got, g) {
		t.Errorf("got %+v, %v", got, err)
	}
}
