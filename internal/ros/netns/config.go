package netns

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Loopback is the address to which Run confines DDS.
const Loopback = "127.0.0.1"

const cycloneConfig = `<CycloneDDS><Domain Id="any">
<General>
  <Interfaces><NetworkInterface address="%[1]s"/></Interfaces>
  <AllowMulticast>false</AllowMulticast>
</General>
<Discovery>
  <ParticipantIndex>auto</ParticipantIndex>
  <MaxAutoParticipantIndex>32</MaxAutoParticipantIndex>
  <Peers><Peer address="%[2]s"/></Peers>
</Discovery>
</Domain></CycloneDDS>
`

// The built-in transports are off because they include shared memory, which crosses network namespaces.
// Delivery within a process is off because Fast DDS 2.6 can crash in it once one of a test's participants has closed.
const fastDDSProfiles = `<?xml version="1.0" encoding="UTF-8"?>
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
<library_settings><intraprocess_delivery>OFF</intraprocess_delivery></library_settings>
<transport_descriptors><transport_descriptor>
  <transport_id>confined</transport_id>
  <type>UDPv4</type>
  <interfaceWhiteList><address>%[1]s</address></interfaceWhiteList>
  <maxInitialPeersRange>32</maxInitialPeersRange>
</transport_descriptor></transport_descriptors>
<participant profile_name="confined" is_default_profile="true"><rtps>
  <userTransports><transport_id>confined</transport_id></userTransports>
  <useBuiltinTransports>false</useBuiltinTransports>
  <builtin>
    <metatrafficUnicastLocatorList><locator><udpv4><address>%[1]s</address></udpv4></locator></metatrafficUnicastLocatorList>
    <initialPeersList><locator><udpv4><address>%[2]s</address></udpv4></locator></initialPeersList>
  </builtin>
</rtps></participant>
</profiles>
`

// overridingVariables would widen discovery, clash with the configuration or change what a test sees.
var overridingVariables = []string{
	"ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_SUPER_CLIENT",
	"ROS2_EASY_MODE", "FASTDDS_BUILTIN_TRANSPORTS", "FASTDDS_ENVIRONMENT_FILE",
	"ROS_SECURITY_ENABLE", "ROS_SECURITY_STRATEGY", "ROS_SECURITY_KEYSTORE", "ROS_SECURITY_ENCLAVE_OVERRIDE",
}

// Environment returns NAME=value pairs that make Cyclone DDS and Fast DDS use only the interface with
// the address local, without multicast, and look for others only at the address peer.
// It writes the configuration files that they name into dir.
func Environment(dir, local, peer string) ([]string, error) {
	cyclone := filepath.Join(dir, "cyclonedds.xml")
	if err := os.WriteFile(cyclone, fmt.Appendf(nil, cycloneConfig, local, peer), 0o644); err != nil {
		return nil, err
	}
	fastDDS := filepath.Join(dir, "fastdds.xml")
	if err := os.WriteFile(fastDDS, fmt.Appendf(nil, fastDDSProfiles, local, peer), 0o644); err != nil {
		return nil, err
	}
	return []string{"CYCLONEDDS_URI=file://" + cyclone, "FASTRTPS_DEFAULT_PROFILES_FILE=" + fastDDS, "FASTDDS_DEFAULT_PROFILES_FILE=" + fastDDS}, nil
}

// configureLoopback puts the loopback configuration into this process's environment.
func configureLoopback() (cleanUp func(), err error) {
	dir, err := os.MkdirTemp("", "fleetcover-dds-")
	if err != nil {
		return nil, err
	}
	cleanUp = func() { _ = os.RemoveAll(dir) }
	pairs, err := Environment(dir, Loopback, Loopback)
	if err != nil {
		cleanUp()
		return nil, err
	}
	// These calls fail only for malformed names.
	for _, name := range overridingVariables {
		_ = os.Unsetenv(name)
	}
	for _, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		_ = os.Setenv(name, value)
	}
	return cleanUp, nil
}
