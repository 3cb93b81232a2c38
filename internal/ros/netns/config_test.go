package netns

import (
	"encoding/xml"
	"os"
	"strings"
	"testing"
)

func TestLoopbackConfigurationReplacesTheUsers(t *testing.T) {
	t.Setenv("ROS_STATIC_PEERS", "robot.invalid")
	t.Setenv("CYCLONEDDS_URI", "site.xml")
	t.Setenv("FASTRTPS_DEFAULT_PROFILES_FILE", "site.xml")
	cleanUp, err := configureLoopback()
	if err != nil {
		t.Fatal(err)
	}
	defer cleanUp()

	if peers, isSet := os.LookupEnv("ROS_STATIC_PEERS"); isSet {
		t.Errorf("ROS_STATIC_PEERS is still %q", peers)
	}
	for _, name := range []string{"CYCLONEDDS_URI", "FASTRTPS_DEFAULT_PROFILES_FILE"} {
		text, err := os.ReadFile(strings.TrimPrefix(os.Getenv(name), "file://"))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if err := xml.Unmarshal(text, new(struct{})); err != nil || !strings.Contains(string(text), Loopback) {
			t.Errorf("%s is not XML that names %s (%v):\n%s", name, Loopback, err, text)
		}
	}
}
