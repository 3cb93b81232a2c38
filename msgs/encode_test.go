package msgs_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

// mixed has every kind of field, placed so that each needs padding.
type mixed struct {
	Flag   bool
	Short  int16
	Text   string
	None   []float64
	Empty  struct{}
	Longs  []int64
	Pair   [2]float32
	Nested []struct {
		Byte uint8
		Word uint32
	}
}

func (*mixed) TypeName() string { return "test/msg/Mixed" }

func mixedValue() *mixed {
	m := &mixed{Flag: true, Short: -2, Text: "ab", Longs: []int64{3}, Pair: [2]float32{1, -2}}
	m.Nested = append(m.Nested, struct {
		Byte uint8
		Word uint32
	}{7, 8})
	return m
}

const (
	mixedLittle = "00010000 01 00 feff 03000000 616200 00 00000000 00 000000 01000000 0300000000000000 0000803f 000000c0 01000000 07 000000 08000000"
	// The padding here is not zero, and surplus bytes follow.
	mixedBig = "00000000 01 ee fffe 00000003 616200 ee 00000000 ee eeeeee 00000001 0000000000000003 3f800000 c0000000 00000001 07 eeeeee 00000008 eeee"
)

func fromHex(t testing.TB, text string) []byte {
	t.Helper()
	payload, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return payload
}

func TestMarshalAlignsEveryField(t *testing.T) {
	if got, want := msgs.Marshal(mixedValue()), fromHex(t, mixedLittle); !bytes.Equal(got, want) {
		t.Errorf("got\n%x\nwant\n%x", got, want)
	}
}

func largeMessages() []msgs.Message {
	path := &msgs.Path{Poses: make([]msgs.PoseStamped, 100_000)}
	for i := range path.Poses {
		path.Poses[i] = msgs.PoseStamped{Header: msgs.Header{FrameID: "map"}, Pose: msgs.NewPose(float64(i), 1, 2)}
	}
	return []msgs.Message{&msgs.OccupancyGrid{Data: make([]int8, 2000*2000)}, path}
}

// BenchmarkCodec times a 2000 x 2000 grid and a path of 100,000 poses, beside a plain copy of their bytes.
func BenchmarkCodec(b *testing.B) {
	for _, message := range largeMessages() {
		payload := msgs.Marshal(message)
		for name, work := range map[string]func(){
			"copy":      func() { payload = bytes.Clone(payload) },
			"marshal":   func() { msgs.Marshal(message) },
			"unmarshal": func() { _ = msgs.Unmarshal(payload, message) },
		} {
			b.Run(fmt.Sprintf("%T/%s", message, name), func(b *testing.B) {
				b.SetBytes(int64(len(payload)))
				for b.Loop() {
					work()
				}
			})
		}
	}
}
