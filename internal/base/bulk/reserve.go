package bulk

import (
	"runtime"
	"runtime/debug"
)

// Reserve asks for huge pages for the next so many bytes of the whole heap, small objects included.
// It takes address space and no memory, but runs the collector, so it is for a program to call and not a library.
//
// The runtime maps its heap as it grows, and advice holds only for what is mapped. So this grows it, by an array that is
// never touched, and frees that for reuse.
func Reserve(bytes int) {
	// A collection that began with the array would find it in use, and put the next off until the heap was twice its size.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	runtime.KeepAlive(Make[byte](bytes))
	runtime.GC()
}
