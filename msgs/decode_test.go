package msgs_test

import (
	"bytes"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestUnmarshalReadsBothByteOrdersAndReplacesEveryField(t *testing.T) {
	for _, text := range []string{mixedLittle, mixedBig} {
		got := &mixed{Text: "stale", None: []float64{1}, Longs: []int64{4, 5, 6}}
		payload := fromHex(t, text)
		if err := msgs.Unmarshal(payload, got); err != nil {
			t.Fatal(err)
		}
		clear(payload)
		if !reflect.DeepEqual(got, mixedValue()) {
			t.Errorf("%s gives %+v", text, got)
		}
	}
}

func TestUnmarshalRefusesEveryCut(t *testing.T) {
	payload := fromHex(t, mixedLittle)
	for length := range payload {
		if err := msgs.Unmarshal(payload[:length], new(mixed)); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("the first %d bytes give %v", length, err)
		}
	}
}

func TestUnmarshalNamesAnUnsupportedEncoding(t *testing.T) {
	err := msgs.Unmarshal(fromHex(t, "00070000 01000000 00"), new(msgs.String))
	if err == nil || !strings.Contains(err.Error(), "0x0007") {
		t.Errorf("got %v", err)
	}
}

func TestUnmarshalTakesAStringOfLengthZero(t *testing.T) {
	got := &msgs.String{Data: "stale"}
	if err := msgs.Unmarshal(fromHex(t, "00010000 00000000"), got); err != nil || got.Data != "" {
		t.Errorf("got %q, %v", got.Data, err)
	}
}

func TestUnmarshalAllocatesOnceForAPath(t *testing.T) {
	payload := msgs.Marshal(largeMessages()[1])
	if count := testing.AllocsPerRun(1, func() { _ = msgs.Unmarshal(payload, new(msgs.Path)) }); count > 10 {
		t.Errorf("%v allocations", count)
	}
}

// filled gives every sequence two elements, so that a seed reaches each nested field.
func filled(value reflect.Value) {
	switch value.Kind() {
	case reflect.Struct:
		for _, field := range value.Fields() {
			filled(field)
		}
	case reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 2, 2))
		filled(value.Index(0))
	case reflect.String:
		value.SetString("text")
	}
}

func seeds() (payloads [][]byte) {
	for _, message := range everyType() {
		filled(reflect.ValueOf(message).Elem())
		payloads = append(payloads, msgs.Marshal(message))
	}
	return payloads
}

// checkBounded decodes any bytes, and checks the memory taken and that what was decoded survives a round trip.
func checkBounded(t *testing.T, payload []byte, message msgs.Message) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := msgs.Unmarshal(payload, message)
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 32*uint64(len(payload))+1<<20 {
		t.Fatalf("%d bytes of %s took %d bytes", len(payload), message.TypeName(), taken)
	}
	if err != nil {
		return
	}
	encoded := msgs.Marshal(message)
	if err := msgs.Unmarshal(encoded, message); err != nil || !bytes.Equal(msgs.Marshal(message), encoded) {
		t.Fatalf("%s changes in a round trip (%v)", message.TypeName(), err)
	}
}

func TestUnmarshalTrustsNoCount(t *testing.T) {
	for kind, seed := range seeds() {
		for at := 4; at+4 <= len(seed); at += 4 {
			payload := bytes.Clone(seed)
			copy(payload[at:], "\xff\xff\xff\x00")
			checkBounded(t, payload, everyType()[kind])
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	for kind, seed := range seeds() {
		f.Add(uint8(kind), seed)
	}
	f.Fuzz(func(t *testing.T, kind uint8, payload []byte) {
		types := everyType()
		checkBounded(t, payload, types[int(kind)%len(types)])
	})
}
