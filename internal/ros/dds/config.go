package dds

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxDomain is the last domain whose ports fit in 16 bits.
const maxDomain = 232

// Config says how to join a domain. The vendor's own XML configuration applies as well.
type Config struct {
	// Vendor, if empty, is the first of Vendors.
	Vendor Vendor
	Domain int
	Range  Range
	// StaticPeers are hosts to look for besides those in Range.
	StaticPeers []string
	// Enclave is the SROS 2 name under which the participant announces itself. Empty means the root.
	Enclave string
	// Keys, if set, is the folder of the enclave's files, with which the participant is secured.
	Keys string
	// WriterFound, if set, is a callback for each writer discovered.
	WriterFound func(topic string)
}

// Range is how far discovery reaches.
type Range int

// The ranges. Their numbers are those of enum fc_range.
const (
	// RangeSystemDefault leaves discovery to the vendor and its XML.
	RangeSystemDefault Range = iota
	// RangeSubnet finds peers by multicast.
	RangeSubnet
	// RangeLocalhost looks only on this machine, but answers a static peer on any interface.
	RangeLocalhost
	// RangeLoopback uses no interface but loopback.
	RangeLoopback
	// RangeOff finds no other process.
	RangeOff
)

// Environment is what ROS's environment variables ask for.
type Environment struct {
	Config
	Release Release
	// Warnings name variables that are not honoured.
	Warnings []string
}

// ReadEnvironment interprets ROS's variables, and refuses those that cannot be obeyed.
// The enclave is the one named on the command line, if any.
func ReadEnvironment(getenv func(string) string, enclave string) (Environment, error) {
	e := Environment{Release: releaseNamed(getenv("ROS_DISTRO"))}
	if err := cmp.Or(e.readVendor(getenv), e.readDomain(getenv), e.readSecurity(getenv, enclave)); err != nil {
		return Environment{}, err
	}
	e.readDiscovery(getenv)
	e.checkVendorsOwn(getenv)
	return e, nil
}

func (e *Environment) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}

func (e *Environment) readVendor(getenv func(string) string) error {
	switch name := strings.TrimSpace(getenv("RMW_IMPLEMENTATION")); name {
	case "":
		if e.Release != Unsourced && slices.Equal(Vendors(), []Vendor{Cyclone}) {
			e.warnf("this build lacks Fast DDS, which is ROS's default, so `ros2 param` and `ros2 service call` will hang: " +
				"source ROS and build again, or set RMW_IMPLEMENTATION=rmw_cyclonedds_cpp everywhere")
		}
	case "rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp":
		e.Vendor = FastDDS
	case "rmw_cyclonedds_cpp":
		e.Vendor = Cyclone
	case "rmw_zenoh_cpp":
		return errors.New("RMW_IMPLEMENTATION=rmw_zenoh_cpp is not supported, as this node speaks only DDS: " +
			"use rmw_fastrtps_cpp or rmw_cyclonedds_cpp here and on the nodes that it must reach, with zenoh-bridge-ros2dds if Zenoh must link the machines; " +
			"or keep Zenoh, plan with `fleetcover plan` and send the paths from a node of your own")
	default:
		return fmt.Errorf("RMW_IMPLEMENTATION=%q is not supported: use rmw_fastrtps_cpp or rmw_cyclonedds_cpp, here and on the nodes that it must reach", name)
	}
	return nil
}

func (e *Environment) readDomain(getenv func(string) string) error {
	text := strings.TrimSpace(getenv("ROS_DOMAIN_ID"))
	if text == "" {
		return nil
	}
	domain, err := strconv.Atoi(text)
	if err != nil || domain < 0 || domain > maxDomain {
		return fmt.Errorf("ROS_DOMAIN_ID=%q is not a domain: use a whole number from 0 to %d", text, maxDomain)
	}
	e.Domain = domain
	return nil
}

func (e *Environment) readDiscovery(getenv func(string) string) {
	switch {
	case getenv("ROS_LOCALHOST_ONLY") != "1":
	case e.Release >= Kilted:
		if getenv("ROS_AUTOMATIC_DISCOVERY_RANGE") != "LOCALHOST" {
			e.warnf("ROS_LOCALHOST_ONLY is ignored from Kilted on, here as in ROS: set ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST")
		}
	case e.Release == Jazzy:
		e.Range = RangeLocalhost
		return
	default:
		e.Range = RangeLoopback
		return
	}
	var peers []string
	for peer := range strings.SplitSeq(getenv("ROS_STATIC_PEERS"), ";") {
		if peer = strings.TrimSpace(peer); peer != "" {
			peers = append(peers, peer)
		}
	}
	switch name := getenv("ROS_AUTOMATIC_DISCOVERY_RANGE"); name {
	case "":
		if e.Release >= Jazzy || len(peers) > 0 {
			e.Range = RangeSubnet
		}
	case "SUBNET":
		e.Range = RangeSubnet
	case "LOCALHOST":
		e.Range = RangeLocalhost
	case "OFF":
		e.Range = RangeOff
	case "SYSTEM_DEFAULT":
	default:
		e.Range = RangeLocalhost
		e.warnf("ROS_AUTOMATIC_DISCOVERY_RANGE=%q is not SUBNET, LOCALHOST, OFF or SYSTEM_DEFAULT: using LOCALHOST", name)
	}
	if e.Range == RangeSubnet || e.Range == RangeLocalhost {
		e.StaticPeers = peers
	} else if len(peers) > 0 {
		e.warnf("ROS_STATIC_PEERS is ignored unless ROS_AUTOMATIC_DISCOVERY_RANGE is SUBNET or LOCALHOST")
	}
	if e.Release == Humble && (e.Range > RangeSubnet || len(e.StaticPeers) > 0) {
		e.warnf("this node obeys ROS_AUTOMATIC_DISCOVERY_RANGE and ROS_STATIC_PEERS, but Humble's own nodes do not: unset them to reach what those reach")
	}
}

// checkVendorsOwn warns of variables that a library reads by itself, if the one in use does not.
func (e *Environment) checkVendorsOwn(getenv func(string) string) {
	if len(Vendors()) == 0 {
		return
	}
	vendor := cmp.Or(e.Vendor, Vendors()[0])
	ignored := func(variable, cure string) {
		if getenv(variable) != "" {
			e.warnf("%s is ignored by %s %s: %s", variable, vendor, vendor.Version(), cure)
		}
	}
	switch {
	case vendor == Cyclone:
		const cure = "set RMW_IMPLEMENTATION=rmw_fastrtps_cpp, or name the other machines in ROS_STATIC_PEERS"
		ignored("ROS_DISCOVERY_SERVER", cure)
		ignored("ROS2_EASY_MODE", cure)
	case strings.HasPrefix(vendor.Version(), "2."):
		ignored("ROS2_EASY_MODE", "build against Fast DDS 3.2 or later, or use ROS_DISCOVERY_SERVER")
		if getenv("FASTRTPS_DEFAULT_PROFILES_FILE") == "" {
			ignored("FASTDDS_DEFAULT_PROFILES_FILE", "name the file in FASTRTPS_DEFAULT_PROFILES_FILE")
		}
	}
}
