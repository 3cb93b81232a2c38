// Package bulk allocates the arrays of a large floor. It asks for huge pages, where the system gives them only on request:
// with small ones, page faults and address translation take a fifth of a large plan's time.
package bulk

import "unsafe"

// hugePage is the usual size of one, in bytes.
const hugePage = 2 << 20

// Make is make([]T, count).
func Make[T any](count int) []T {
	values := make([]T, count)
	if size := count * int(unsafe.Sizeof(values[0])); size >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	}
	return values
}

// Filled is count copies of a value.
func Filled[T any](count int, value T) []T {
	values := Make[T](count)
	for i := range values {
		values[i] = value
	}
	return values
}

// Empty is make([]T, 0, room).
func Empty[T any](room int) []T { return Make[T](room)[:0] }

// Reuse is count values in the memory of old, if they fit, and then holds whatever that did.
func Reuse[T any](old []T, count int) []T {
	if count <= cap(old) {
		return old[:count]
	}
	return Make[T](count)
}
