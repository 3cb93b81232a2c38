//go:build cgo && cyclone

package dds

// #cgo LDFLAGS: -lddsc
// #include "shim.h"
import "C"

import "os"

func init() {
	transports[Cyclone] = func(config Config) (Participant, error) {
		return openShim(&C.fc_cyclone, config, cycloneXML(config, os.Getenv("CYCLONEDDS_URI")))
	}
}
