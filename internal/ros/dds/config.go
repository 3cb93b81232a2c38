package dds

import (
	"cmp"
	"fmt"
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
	// BeforeIron is true for Humble and older distributions, and when ROS_DISTRO is unset.
	BeforeIron bool
	// Warnings name variables that are not honoured.
	Warnings []string
}

// ReadEnvironment interprets ROS's variables, and refuses those that cannot be obeyed.
func ReadEnvironment(getenv func(string) string) (Environment, error) {
	var e Environment
	switch getenv("ROS_DISTRO") {
	case "", "foxy", "galactic", "humble":
		e.BeforeIron = true
	}
	if err := cmp.Or(e.readSecurity(getenv), e.readVendor(getenv), e.readDomain(getenv)); err != nil {
		return Environment{}, err
	}
	e.readDiscovery(getenv)
	return e, nil
}

func (e *Environment) readSecurity(getenv func(string) string) error {
	if !strings.EqualFold(getenv("ROS_SECURITY_ENABLE"), "true") {
		return nil
	}
	if strings.EqualFold(getenv("ROS_SECURITY_STRATEGY"), "Enforce") {
		return fmt.Errorf("ROS_SECURITY_STRATEGY=Enforce, but this node does not provide SROS 2 security and will not join unprotected: " +
			"run it in a domain without security, or plan offline with `fleetcover plan`")
	}
	e.Warnings = append(e.Warnings, "ROS_SECURITY_ENABLE is set but not enforced: this node does not provide SROS 2 security and joins unprotected")
	return nil
}

func (e *Environment) readVendor(getenv func(string) string) error {
	switch name := strings.TrimSpace(getenv("RMW_IMPLEMENTATION")); name {
	case "":
	case "rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp":
		e.Vendor = FastDDS
	case "rmw_cyclonedds_cpp":
		e.Vendor = Cyclone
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
	if getenv("ROS_LOCALHOST_ONLY") == "1" {
		e.Range = RangeLocalhost
		if e.BeforeIron {
			e.Range = RangeLoopback
		}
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
		if !e.BeforeIron || len(peers) > 0 {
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
		e.Warnings = append(e.Warnings, fmt.Sprintf(
			"ROS_AUTOMATIC_DISCOVERY_RANGE=%q is not SUBNET, LOCALHOST, OFF or SYSTEM_DEFAULT: using LOCALHOST", name))
	}
	if e.Range == RangeSubnet || e.Range == RangeLocalhost {
		e.StaticPeers = peers
	} else if len(peers) > 0 {
		e.Warnings = append(e.Warnings, "ROS_STATIC_PEERS is ignored unless ROS_AUTOMATIC_DISCOVERY_RANGE is SUBNET or LOCALHOST")
	}
}
