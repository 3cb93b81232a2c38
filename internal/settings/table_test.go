package settings

import (
	"reflect"
	"testing"
)

func TestUpdateIsAllOrNothing(t *testing.T) {
	values, table := newSample()
	for _, refused := range []Change{{"count", 0}, {"frame", "world"}, {"nothing", 1}} {
		if table.Update(Change{"lane_width", 2}, Change{"source", "odom"}, Change{"lane_width", 3}, refused) == nil {
			t.Errorf("%v was accepted", refused)
		}
		if fresh, _ := newSample(); !reflect.DeepEqual(values, fresh) {
			t.Errorf("refusing %v left %+v", refused, values)
		}
	}
	if err := table.Update(Change{"lane_width", 2}, Change{"count", 3}); err != nil || values.width != 2 || values.count != 3 {
		t.Errorf("got %+v, %v", values, err)
	}
}
