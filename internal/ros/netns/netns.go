// Package netns keeps the DDS traffic of tests and the demo off the real network.
//
// DDS discovers peers by multicast, so a careless test would talk to every robot on the LAN.
// Two guards prevent that: a configuration that names only the loopback address, and, wherever
// the system allows one, a network namespace that has no other interface.
package netns

import (
	"fmt"
	"os"
)

// Main is the whole TestMain of a package whose tests use DDS:
//
//	func TestMain(m *testing.M) { netns.Main(m) }
func Main(tests interface{ Run() int }) {
	os.Exit(Run(tests.Run))
}

// Run calls program confined to loopback and returns its exit code. Processes that program starts
// inherit the confinement. The executable is started again inside the namespace, so call Run
// before doing anything that must happen only once.
func Run(program func() int) int {
	if !Isolated() {
		code, err := rerunIsolated()
		if err == nil {
			return code
		}
		fmt.Fprintf(os.Stderr, "no network namespace (%v): DDS is kept on loopback by configuration alone\n", err)
	}
	cleanUp, err := configureLoopback()
	if err != nil {
		fmt.Fprintf(os.Stderr, "cannot configure DDS for loopback: %v\n", err)
		return 1
	}
	defer cleanUp()
	return program()
}
