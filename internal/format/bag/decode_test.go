package bag

import (
	"math"
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func ros1Grid() []byte {
	b := builder{}.u32(77).u32(5).u32(6).text("map").u64(0).u32(math.Float32bits(0.5)).u32(3).u32(1)
	for _, value := range []float64{-1, 2, 0, 0, 0, 0, 1} {
		b = b.u64(math.Float64bits(value))
	}
	return b.text("\x00\x64\xff")
}

func TestDecodeGivesTheSameFromBothEncodings(t *testing.T) {
	want := &msgs.OccupancyGrid{
		Header: msgs.Header{Stamp: msgs.Time{Sec: 5, Nanosec: 6}, FrameID: "map"},
		Info:   msgs.MapMetaData{Resolution: 0.5, Width: 3, Height: 1, Origin: msgs.NewPose(-1, 2, 0)},
		Data:   []int8{0, 100, -1},
	}
	for encoding, payload := range map[string][]byte{EncodingROS1: ros1Grid(), EncodingCDR: msgs.Marshal(want)} {
		topic, got := &Topic{Encoding: encoding}, new(msgs.OccupancyGrid)
		if err := (Message{Topic: topic, Data: payload[:len(payload)-4]}).Decode(got); err == nil {
			t.Errorf("%s: a short payload was decoded", encoding)
		}
		err := Message{Topic: topic, Data: payload}.Decode(got)
		if clear(payload); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", encoding, got, err, want)
		}
	}
	if err := (Message{Topic: &Topic{Encoding: "json"}}).Decode(new(msgs.String)); err == nil {
		t.Error("JSON was decoded")
	}
}

func FuzzDecodeROS1(f *testing.F) {
	f.Add(ros1Grid())
	f.Add([]byte(builder{}.u32(math.MaxUint32)))
	f.Fuzz(func(t *testing.T, payload []byte) {
		message := Message{Topic: &Topic{Encoding: EncodingROS1}, Data: payload}
		var grid msgs.OccupancyGrid
		var tf msgs.TFMessage
		_, _ = message.Decode(&grid), message.Decode(&tf)
		if len(grid.Data) > len(payload) || len(tf.Transforms) > len(payload)/76+1 {
			t.Errorf("%d bytes gave %d cells and %d transforms", len(payload), len(grid.Data), len(tf.Transforms))
		}
	})
}
