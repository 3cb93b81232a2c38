package msgs

import (
	"fmt"
	"reflect"
	"unsafe"
)

// Unmarshal decodes CDR of either byte order into message, replacing every field. It ignores padding and
// surplus bytes, keeps no reference to payload, and allocates at most a small multiple of its length,
// whatever it holds. After an error, message is partly filled. Empty sequences become nil.
func Unmarshal(payload []byte, message Message) error {
	l, value := inspect(message)
	if len(payload) < headerSize {
		return fmt.Errorf("%s of %d bytes is cut short: it has no CDR header", message.TypeName(), len(payload))
	}
	if payload[0] != 0 || payload[1] != bigEndian && payload[1] != littleEndian {
		return fmt.Errorf("%s has encoding %#x: only plain CDR, ROS 2's default, is supported", message.TypeName(), payload[:2])
	}
	d := decoder{body: payload[headerSize:], swap: (payload[1] == bigEndian) != hostIsBigEndian}
	if !d.value(l, value) {
		return fmt.Errorf("%s of %d bytes is cut short or of another type: the field at byte %d runs past the end",
			message.TypeName(), len(payload), headerSize+d.position)
	}
	return nil
}

// decoder's methods report whether the body held enough bytes.
type decoder struct {
	body     []byte
	position int
	swap     bool
	// lastString is reused when it recurs, as the frame does in every pose of a path.
	lastString string
}

func (d *decoder) next(size, alignment int) ([]byte, bool) {
	start := d.position + padding(d.position, alignment)
	if size > len(d.body)-start {
		return nil, false
	}
	d.position = start + size
	return d.body[start:d.position], true
}

func (d *decoder) value(l *layout, value unsafe.Pointer) bool {
	for i := range l.steps {
		s := &l.steps[i]
		field := unsafe.Add(value, s.offset)
		var ok bool
		switch s.kind {
		case stepNumbers:
			ok = d.numbers(field, s.width*s.count, s.width)
		case stepBool:
			var flag uint8
			ok = d.numbers(unsafe.Pointer(&flag), 1, 1)
			*(*bool)(field) = flag != 0
		case stepDummy:
			_, ok = d.next(1, 1)
		case stepString:
			ok = d.string((*string)(field))
		case stepSequence:
			ok = d.sequence(s, (*sliceHeader)(field))
		}
		if !ok {
			return false
		}
	}
	return true
}

func (d *decoder) numbers(first unsafe.Pointer, size, width int) bool {
	in, ok := d.next(size, width)
	if !ok {
		return false
	}
	out := unsafe.Slice((*byte)(first), size)
	copy(out, in)
	if d.swap {
		swapBytes(out, width)
	}
	return true
}

// length reads a count, and refuses one that the rest of the body could not hold.
func (d *decoder) length(minElementSize int) (int, bool) {
	var n uint32
	if !d.numbers(unsafe.Pointer(&n), 4, 4) {
		return 0, false
	}
	return int(n), uint64(n)*uint64(minElementSize) <= uint64(len(d.body)-d.position)
}

func (d *decoder) string(out *string) bool {
	n, ok := d.length(1)
	if !ok {
		return false
	}
	text, _ := d.next(n, 1)
	if n > 0 && text[n-1] == 0 {
		text = text[:n-1]
	}
	if string(text) != d.lastString {
		d.lastString = string(text)
	}
	*out = d.lastString
	return true
}

func (d *decoder) sequence(s *step, slice *sliceHeader) bool {
	*slice = sliceHeader{}
	element := s.element
	n, ok := d.length(element.minWire)
	if !ok || n == 0 {
		return ok
	}
	*slice = sliceHeader{data: reflect.MakeSlice(s.slice, n, n).UnsafePointer(), len: n, cap: n}
	if width := element.numberWidth(); width > 0 {
		return d.numbers(slice.data, n*element.size, width)
	}
	for i := range n {
		if !d.value(element, unsafe.Add(slice.data, i*element.size)) {
			return false
		}
	}
	return true
}
