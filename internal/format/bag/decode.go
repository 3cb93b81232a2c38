package bag

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"unsafe"

	"github.com/fleetcover/fleetcover/msgs"
)

// Decodable reports whether Message.Decode understands the topic's encoding.
func (t Topic) Decodable() bool {
	return t.Encoding == EncodingCDR || t.Encoding == EncodingROS1
}

// Decode fills into from a ROS 2 or ROS 1 payload. Into shares no memory with the message.
func (m Message) Decode(into msgs.Message) error {
	switch m.Topic.Encoding {
	case EncodingCDR:
		return msgs.Unmarshal(m.Data, into)
	case EncodingROS1:
		payload := fields{rest: m.Data}
		if decodeROS1(&payload, reflect.ValueOf(into).Elem()); payload.short {
			return errors.New("the payload is too short for " + m.Topic.Type)
		}
		return nil
	}
	return fmt.Errorf("unknown message encoding %.40q", m.Topic.Encoding)
}

// decodeROS1 reads the ROS 1 form of a ROS 2 type: the same fields, unaligned, with a counter before each header.
func decodeROS1(in *fields, v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[msgs.Header]() {
			in.bytes(4)
		}
		for i := range v.NumField() {
			decodeROS1(in, v.Field(i))
		}
	case reflect.Array:
		for i := range v.Len() {
			decodeROS1(in, v.Index(i))
		}
	case reflect.Slice:
		decodeROS1Sequence(in, v)
	case reflect.String:
		v.SetString(string(in.counted()))
	case reflect.Float64:
		v.SetFloat(math.Float64frombits(in.uint(8)))
	case reflect.Float32:
		v.SetFloat(float64(math.Float32frombits(uint32(in.uint(4)))))
	case reflect.Bool:
		v.SetBool(in.uint(1) != 0)
	case reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		v.SetInt(int64(in.uint(uint64(v.Type().Size()))))
	default:
		v.SetUint(in.uint(uint64(v.Type().Size())))
	}
}

func decodeROS1Sequence(in *fields, v reflect.Value) {
	if cells, ok := reflect.TypeAssert[*[]int8](v.Addr()); ok {
		raw := in.counted()
		*cells = append([]int8(nil), unsafe.Slice((*int8)(unsafe.Pointer(unsafe.SliceData(raw))), len(raw))...)
		return
	}
	// The slice grows as items arrive, so a false count allocates nothing.
	v.SetZero()
	for i, count := 0, in.uint(4); uint64(i) < count && !in.short; i++ {
		v.Grow(1)
		v.SetLen(i + 1)
		decodeROS1(in, v.Index(i))
	}
}
