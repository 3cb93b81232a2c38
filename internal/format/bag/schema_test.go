package bag

import (
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestSchemaListsEachNestedTypeOnce(t *testing.T) {
	want := strings.ReplaceAll(`std_msgs/Header header
geometry_msgs/Polygon polygon
=
MSG: std_msgs/Header
builtin_interfaces/Time stamp
string frame_id
=
MSG: geometry_msgs/Polygon
geometry_msgs/Point32[] points
=
MSG: builtin_interfaces/Time
int32 sec
uint32 nanosec
=
MSG: geometry_msgs/Point32
float32 x
float32 y
float32 z
`, "=", strings.Repeat("=", 80))
	if got := must(schemaOf(new(msgs.PolygonStamped))); got != want {
		t.Errorf("schema:\n%s\nwant:\n%s", got, want)
	}
	for line, message := range map[string]msgs.Message{
		"visualization_msgs/UVCoordinate[] uv_coordinates": new(msgs.MarkerArray),
		"MSG: std_msgs/Header":                             new(msgs.MarkerArray),
		"byte level":                                       new(msgs.DiagnosticArray),
		"MSG: geometry_msgs/Twist":                         new(msgs.Odometry),
		"float64[36] covariance":                           new(msgs.PoseWithCovarianceStamped),
		"fleetcover/Assignment[] assignments":              new(msgs.Plan),
	} {
		if count := strings.Count(must(schemaOf(message)), "\n"+line+"\n"); count != 1 {
			t.Errorf("%s has %q %d times, want once", message.TypeName(), line, count)
		}
	}
}
