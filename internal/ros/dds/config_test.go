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

func TestReadEnvironment(t *testing.T) {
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
		{"ROS_DISTRO=jazzy", Config{Range: RangeSubnet}, ""},
		{"ROS_STATIC_PEERS=a;b;", Config{Range: RangeSubnet, StaticPeers: []string{"a", "b"}}, ""},
		{rangeIs + "LOCALHOST ROS_STATIC_PEERS=a", Config{Range: RangeLocalhost, StaticPeers: []string{"a"}}, ""},
		{rangeIs + "OFF ROS_STATIC_PEERS=a", Config{Range: RangeOff}, "ROS_STATIC_PEERS is ignored"},
		{rangeIs + "SYSTEM_DEFAULT ROS_DISTRO=jazzy", Config{}, ""},
		{rangeIs + "subnet", Config{Range: RangeLocalhost}, "using LOCALHOST"},
		{"ROS_SECURITY_STRATEGY=Enforce", Config{}, ""},
		{"ROS_SECURITY_ENABLE=true ROS_SECURITY_STRATEGY=Permissive", Config{}, "unprotected"},
	} {
		got, err := ReadEnvironment(environment(c.variables))
		warnings := strings.Join(got.Warnings, "\n")
		if err != nil || !reflect.DeepEqual(got.Config, c.want) || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%q gives %+v, %v", c.variables, got, err)
		}
	}
}

func TestOnlyOldDistributionsAreBeforeIron(t *testing.T) {
	for distribution, want := range map[string]bool{"": true, "humble": true, "iron": false, "jazzy": false, "rolling": false} {
		if got, _ := ReadEnvironment(environment("ROS_DISTRO=" + distribution)); got.BeforeIron != want {
			t.Errorf("%q gives %v", distribution, got.BeforeIron)
		}
	}
}

func TestReadEnvironmentRefuses(t *testing.T) {
	for variables, want := range map[string]string{
		"ROS_DOMAIN_ID=233":                "from 0 to 232",
		"ROS_DOMAIN_ID=-1":                 "from 0 to 232",
		"ROS_DOMAIN_ID=lab":                "from 0 to 232",
		"RMW_IMPLEMENTATION=rmw_zenoh_cpp": "use rmw_fastrtps_cpp or rmw_cyclonedds_cpp",

		"ROS_SECURITY_ENABLE=true ROS_SECURITY_STRATEGY=Enforce": "will not join unprotected",
	} {
		if _, err := ReadEnvironment(environment(variables)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", variables, err)
		}
	}
}
