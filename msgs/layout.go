package msgs

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// A layout is a Go type flattened into the steps that encode it. Reflection runs once a type;
// after that, a grid or a run of floats is one copy.
type layout struct {
	steps []step
	// size is the Go value's; minWire is the fewest bytes that can encode one.
	size, minWire int
}

type stepKind uint8

const (
	stepNumbers stepKind = iota
	stepBool
	stepString
	stepSequence
	// stepDummy is the byte that ROS puts in a message with no fields.
	stepDummy
)

type step struct {
	kind   stepKind
	offset int
	// A stepNumbers is count adjacent numbers of width bytes each.
	width, count int
	// A stepSequence is a slice of this type, with elements laid out as element.
	slice   reflect.Type
	element *layout
}

// sliceHeader is the memory of any Go slice.
type sliceHeader struct {
	data     unsafe.Pointer
	len, cap int
}

var (
	layouts         sync.Map // reflect.Type to *layout
	hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1
)

// inspect returns the layout and address of the struct that message points to.
func inspect(message Message) (*layout, unsafe.Pointer) {
	value := reflect.ValueOf(message)
	if value.Kind() != reflect.Pointer || value.IsNil() {
		panic(fmt.Sprintf("msgs: %T is not a pointer to a message", message))
	}
	known, ok := layouts.Load(value.Type())
	if !ok {
		known, _ = layouts.LoadOrStore(value.Type(), newLayout(value.Type().Elem()))
	}
	return known.(*layout), value.UnsafePointer()
}

func newLayout(t reflect.Type) *layout {
	l := &layout{size: int(t.Size())}
	l.add(t, 0)
	return l
}

func (l *layout) add(t reflect.Type, offset int) {
	switch t.Kind() {
	case reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64, reflect.Float32,
		reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Float64:
		l.addNumber(int(t.Size()), offset)
	case reflect.Bool:
		l.addStep(step{kind: stepBool, offset: offset}, 1)
	case reflect.String:
		l.addStep(step{kind: stepString, offset: offset}, 4)
	case reflect.Slice:
		l.addStep(step{kind: stepSequence, offset: offset, slice: t, element: newLayout(t.Elem())}, 4)
	case reflect.Array:
		for i := range t.Len() {
			l.add(t.Elem(), offset+i*int(t.Elem().Size()))
		}
	case reflect.Struct:
		if t.NumField() == 0 {
			l.addStep(step{kind: stepDummy}, 1)
		}
		for field := range t.Fields() {
			l.add(field.Type, offset+int(field.Offset))
		}
	default:
		panic(fmt.Sprintf("msgs: %v has no CDR encoding", t))
	}
}

func (l *layout) addStep(s step, minWire int) {
	l.steps = append(l.steps, s)
	l.minWire += minWire
}

// addNumber extends the last run of numbers where memory and wire both continue it.
func (l *layout) addNumber(width, offset int) {
	if len(l.steps) > 0 {
		last := &l.steps[len(l.steps)-1]
		if last.kind == stepNumbers && last.width == width && last.offset+last.count*width == offset {
			last.count++
			l.minWire += width
			return
		}
	}
	l.addStep(step{kind: stepNumbers, offset: offset, width: width, count: 1}, width)
}

// numberWidth is the width of the numbers that a value consists of, or 0 if it holds anything else.
func (l *layout) numberWidth() int {
	if len(l.steps) == 1 && l.steps[0].width*l.steps[0].count == l.size {
		return l.steps[0].width
	}
	return 0
}

// padding is the gap that aligns a position in a payload's body to width, a power of two.
func padding(position, width int) int { return -position & (width - 1) }

func swapBytes(numbers []byte, width int) {
	for ; width > 1 && len(numbers) > 0; numbers = numbers[width:] {
		slices.Reverse(numbers[:width])
	}
}
