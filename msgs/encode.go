package msgs

import (
	"encoding/binary"
	"unsafe"
)

// The encapsulation header is a zero, the byte order, and two bytes of options.
const (
	headerSize   = 4
	bigEndian    = 0
	littleEndian = 1
)

// Marshal returns message as little-endian CDR, encapsulation header included: the bytes that ROS 2
// sends and records. It panics on a nil message or a field type that ROS lacks.
func Marshal(message Message) []byte {
	l, value := inspect(message)
	e := encoder{payload: make([]byte, headerSize+l.measure(value, 0))}
	e.payload[1] = littleEndian
	e.value(l, value)
	return e.payload
}

// measure returns the position in the body at which value ends, if it starts at position.
func (l *layout) measure(value unsafe.Pointer, position int) int {
	for i := range l.steps {
		s := &l.steps[i]
		switch s.kind {
		case stepNumbers:
			position += padding(position, s.width) + s.width*s.count
		case stepBool, stepDummy:
			position++
		case stepString:
			position += padding(position, 4) + 4 + len(*(*string)(unsafe.Add(value, s.offset))) + 1
		case stepSequence:
			position = s.element.measureSequence((*sliceHeader)(unsafe.Add(value, s.offset)), position)
		}
	}
	return position
}

func (l *layout) measureSequence(slice *sliceHeader, position int) int {
	position += padding(position, 4) + 4
	if width := l.numberWidth(); width > 0 && slice.len > 0 {
		return position + padding(position, width) + slice.len*l.size
	}
	for i := range slice.len {
		position = l.measure(unsafe.Add(slice.data, i*l.size), position)
	}
	return position
}

// encoder fills a zeroed payload of the right size, so padding and NULs need only be skipped.
type encoder struct {
	payload  []byte
	position int
}

func (e *encoder) next(size, alignment int) []byte {
	e.position += padding(e.position, alignment) + size
	return e.payload[headerSize+e.position-size : headerSize+e.position]
}

func (e *encoder) value(l *layout, value unsafe.Pointer) {
	for i := range l.steps {
		s := &l.steps[i]
		field := unsafe.Add(value, s.offset)
		switch s.kind {
		case stepNumbers:
			e.numbers(field, s.width*s.count, s.width)
		case stepBool:
			e.numbers(field, 1, 1)
		case stepDummy:
			e.position++
		case stepString:
			text := *(*string)(field)
			e.length(len(text) + 1)
			copy(e.next(len(text)+1, 1), text)
		case stepSequence:
			e.sequence(s.element, (*sliceHeader)(field))
		}
	}
}

func (e *encoder) length(n int) { binary.LittleEndian.PutUint32(e.next(4, 4), uint32(n)) }

func (e *encoder) numbers(first unsafe.Pointer, size, width int) {
	out := e.next(size, width)
	copy(out, unsafe.Slice((*byte)(first), size))
	if hostIsBigEndian {
		swapBytes(out, width)
	}
}

func (e *encoder) sequence(element *layout, slice *sliceHeader) {
	e.length(slice.len)
	if width := element.numberWidth(); width > 0 && slice.len > 0 {
		e.numbers(slice.data, slice.len*element.size, width)
		return
	}
	for i := range slice.len {
		e.value(element, unsafe.Add(slice.data, i*element.size))
	}
}
