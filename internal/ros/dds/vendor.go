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

type transport struct {
	version string
	open    func(Config) (Participant, error)
}

// transports is filled by the files that the build tags select.
var transports = map[Vendor]transport{}

var debianPackages = map[Vendor]string{FastDDS: "libfastrtps-dev", Cyclone: "cyclonedds-dev"}

// Vendors lists the transports in this build, ROS's default first.
func Vendors() []Vendor {
	return slices.DeleteFunc([]Vendor{FastDDS, Cyclone}, func(v Vendor) bool { return transports[v].open == nil })
}

// Version is that of the vendor's library in this build, or empty.
func (v Vendor) Version() string { return transports[v].version }

// Open joins a domain.
func Open(config Config) (Participant, error) {
	if len(transports) == 0 {
		return nil, errors.New("this program was built without DDS: build it with `make build` or colcon, which link the DDS libraries that they find")
	}
	if config.Vendor == "" {
		config.Vendor = Vendors()[0]
	}
	open := transports[config.Vendor].open
	if open == nil {
		return nil, fmt.Errorf("this program was built without %s: unset RMW_IMPLEMENTATION to use %s, or source ROS (or install %s) and build again",
			config.Vendor, Vendors()[0], debianPackages[config.Vendor])
	}
	return open(config)
}
