package dds

import (
	"errors"
	"fmt"
	"slices"
)

// Vendor is a DDS implementation.
type Vendor string

// The vendors that have a transport.
const (
	FastDDS Vendor = "Fast DDS"
	Cyclone Vendor = "Cyclone DDS"
)

// transports is filled by the files that the build tags select.
var transports = map[Vendor]func(Config) (Participant, error){}

var debianPackages = map[Vendor]string{FastDDS: "libfastrtps-dev", Cyclone: "cyclonedds-dev"}

// Vendors lists the transports in this build, ROS's default first.
func Vendors() []Vendor {
	return slices.DeleteFunc([]Vendor{FastDDS, Cyclone}, func(v Vendor) bool { return transports[v] == nil })
}

// Open joins a domain.
func Open(config Config) (Participant, error) {
	if len(transports) == 0 {
		return nil, errors.New("this program was built without DDS: build it with `make build` or colcon, which link the DDS libraries that they find")
	}
	if config.Vendor == "" {
		config.Vendor = Vendors()[0]
	}
	open := transports[config.Vendor]
	if open == nil {
		return nil, fmt.Errorf("this program was built without %s: unset RMW_IMPLEMENTATION to use %s, or source ROS (or install %s) and build again",
			config.Vendor, Vendors()[0], debianPackages[config.Vendor])
	}
	return open(config)
}
