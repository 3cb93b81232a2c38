package dds

import (
	"reflect"
	"strings"
	"testing"
)

// environment turns "A=1 B=2" into a getenv.
func environment(pairs string) func(string) string {
	return func(name string) string {
		for pair := range strings.FieldsSeq(pairs) {
			if value, found := strings.CutPrefix(pair, name+"="); found {
				return value
			}
		}
		return ""
	}
}

// pretendBuilt makes the build seem to have these versions of the vendors' libraries, and no others.
func pretendBuilt(t *testing.T, versions map[Vendor]string) {
	built := transports
	t.Cleanup(func() { transports = built })
	transports = map[Vendor]transport{}
	for vendor, version := range versions {
		transports[vendor] = transport{version, func(Config) (Participant, error) { return nil, nil }}
	}
}

func hasOnlyWarning(e Environment, want string) bool {
	return len(e.Warnings) == 0 && want == "" || len(e.Warnings) == 1 && want != "" && strings.Contains(e.Warnings[0], want)
}

func TestReadEnvironment(t *testing.T) {
	pretendBuilt(t, map[Vendor]string{FastDDS: "3.6.2", Cyclone: "11.0.1"})
	const rangeIs = "ROS_AUTOMATIC_DISCOVERY_RANGE="
	for _, c := range []struct {
		variables string
		want      Config
		warning   string
	}{
		{"", Config{}, ""},
		{"ROS_DOMAIN_ID=232 RMW_IMPLEMENTATION=rmw_cyclonedds_cpp", Config{Vendor: Cyclone, Domain: 232}, ""},
		{"RMW_IMPLEMENTATION=rmw_fastrtps_dynamic_cpp", Config{Vendor: FastDDS}, ""},
		{"ROS_LOCALHOST_ONLY=0", Config{}, ""},
		{"ROS_DISTRO=humble ROS_LOCALHOST_ONLY=1", Config{Range: RangeLoopback}, ""},
		{"ROS_DISTRO=jazzy ROS_LOCALHOST_ONLY=1 ROS_STATIC_PEERS=a " + rangeIs + "SUBNET", Config{Range: RangeLocalhost}, ""},
		{"ROS_DISTRO=kilted ROS_LOCALHOST_ONLY=1", Config{Range: RangeSubnet}, "ignored from Kilted on"},
		{"ROS_DISTRO=lyrical ROS_LOCALHOST_ONLY=1 ROS_STATIC_PEERS=a " + rangeIs + "LOCALHOST", Config{Range: RangeLocalhost, StaticPeers: []string{"a"}}, ""},
		{"ROS_DISTRO=humble", Config{}, ""},
		{"ROS_DISTRO=humble " + rangeIs + "LOCALHOST", Config{Range: RangeLocalhost}, "Humble's own nodes do not"},
		{"ROS_DISTRO=jazzy", Config{Range: RangeSubnet}, ""},
		{"ROS_STATIC_PEERS=a;b;", Config{Range: RangeSubnet, StaticPeers: []string{"a", "b"}}, ""},
		{rangeIs + "LOCALHOST ROS_STATIC_PEERS=a", Config{Range: RangeLocalhost, StaticPeers: []string{"a"}}, ""},
		{rangeIs + "OFF ROS_STATIC_PEERS=a", Config{Range: RangeOff}, "ROS_STATIC_PEERS is ignored"},
		{rangeIs + "SYSTEM_DEFAULT ROS_DISTRO=jazzy", Config{}, ""},
		{rangeIs + "subnet", Config{Range: RangeLocalhost}, "using LOCALHOST"},
	} {
		got, err := ReadEnvironment(environment(c.variables), "")
		if err != nil || !reflect.DeepEqual(got.Config, c.want) || !hasOnlyWarning(got, c.warning) {
			t.Errorf("%q gives %+v, %v", c.variables, got, err)
		}
	}
}

func TestReleases(t *testing.T) {
	for distribution, want := range map[string]Release{
		"": Unsourced, "humble": Humble, "iron": Jazzy, "jazzy": Jazzy, "kilted": Kilted, "lyrical": Lyrical, "rolling": Lyrical,
	} {
		if got, _ := ReadEnvironment(environment("ROS_DISTRO="+distribution), ""); got.Release != want {
			t.Errorf("%q gives %v", distribution, got.Release)
		}
	}
}

func TestWarningsThatDependOnTheBuild(t *testing.T) {
	older, newer, cycloneOnly := map[Vendor]string{FastDDS: "2.14.6"}, map[Vendor]string{FastDDS: "3.2.5", Cyclone: "0.10.5"}, map[Vendor]string{Cyclone: "11.0.1"}
	for _, c := range []struct {
		built              map[Vendor]string
		variables, warning string
	}{
		{cycloneOnly, "ROS_DISTRO=kilted", "this build lacks Fast DDS"},
		{cycloneOnly, "ROS_DISTRO=kilted RMW_IMPLEMENTATION=rmw_cyclonedds_cpp", ""},
		{cycloneOnly, "", ""},
		{cycloneOnly, "ROS_DISCOVERY_SERVER=a", "ROS_DISCOVERY_SERVER is ignored by Cyclone DDS 11.0.1"},
		{newer, "ROS2_EASY_MODE=a RMW_IMPLEMENTATION=rmw_cyclonedds_cpp", "ROS2_EASY_MODE is ignored by Cyclone DDS"},
		{newer, "ROS2_EASY_MODE=a ROS_DISCOVERY_SERVER=a FASTDDS_DEFAULT_PROFILES_FILE=a", ""},
		{older, "ROS2_EASY_MODE=a", "ROS2_EASY_MODE is ignored by Fast DDS 2.14.6"},
		{older, "FASTDDS_DEFAULT_PROFILES_FILE=a", "name the file in FASTRTPS_DEFAULT_PROFILES_FILE"},
		{older, "ROS_DISCOVERY_SERVER=a FASTDDS_DEFAULT_PROFILES_FILE=a FASTRTPS_DEFAULT_PROFILES_FILE=a", ""},
	} {
		pretendBuilt(t, c.built)
		if got, err := ReadEnvironment(environment(c.variables), ""); err != nil || !hasOnlyWarning(got, c.warning) {
			t.Errorf("%v with %q gives %q, %v", c.built, c.variables, got.Warnings, err)
		}
	}
}

func TestReadEnvironmentRefuses(t *testing.T) {
	for variables, want := range map[string]string{
		"ROS_DOMAIN_ID=233":                 "from 0 to 232",
		"ROS_DOMAIN_ID=-1":                  "from 0 to 232",
		"ROS_DOMAIN_ID=lab":                 "from 0 to 232",
		"RMW_IMPLEMENTATION=rmw_connextdds": "use rmw_fastrtps_cpp or rmw_cyclonedds_cpp",
		"RMW_IMPLEMENTATION=rmw_zenoh_cpp":  "zenoh-bridge-ros2dds if Zenoh must link the machines; or keep Zenoh, plan with `fleetcover plan`",
	} {
		if _, err := ReadEnvironment(environment(variables), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", variables, err)
		}
	}
}
