package bag

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/msgs"
)

// nestedTypes says which ROS package owns each type that occurs only inside messages.
var nestedTypes = map[string][]string{
	"builtin_interfaces": {"Time", "Duration"},
	"diagnostic_msgs":    {"DiagnosticStatus", "KeyValue"},
	"fleetcover":         {"Assignment", "MissedArea", "Shape"},
	"geometry_msgs": {
		"Point", "Point32", "Polygon", "Pose", "PoseWithCovariance", "Quaternion", "Transform",
		"TransformStamped", "Twist", "TwistWithCovariance", "Vector3",
	},
	"nav_msgs":           {"MapMetaData"},
	"sensor_msgs":        {"CompressedImage"},
	"std_msgs":           {"ColorRGBA", "Header"},
	"visualization_msgs": {"MeshFile", "UVCoordinate"},
}

// wordBreak matches across the start of a word in CamelCase, as in "eID" or "VCo".
var wordBreak = pattern.Lazy(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)

// schemaOf describes a message in MCAP's ros2msg encoding. It comes from the Go type, so that it cannot
// differ from what is encoded.
func schemaOf(message msgs.Message) (string, error) {
	var text strings.Builder
	types := []reflect.Type{reflect.TypeOf(message).Elem()}
	for i := 0; i < len(types); i++ {
		if i > 0 {
			fmt.Fprintf(&text, "%s\nMSG: %s\n", strings.Repeat("=", 80), rosName(types[i]))
		}
		for field := range types[i].Fields() {
			element, suffix := field.Type, ""
			switch element.Kind() {
			case reflect.Slice:
				element, suffix = element.Elem(), "[]"
			case reflect.Array:
				element, suffix = element.Elem(), fmt.Sprintf("[%d]", element.Len())
			}
			name := rosName(element)
			switch {
			case name == "":
				return "", fmt.Errorf("the ROS package of %v is not known", element)
			case types[i] == reflect.TypeFor[msgs.DiagnosticStatus]() && field.Name == "Level":
				name = "byte"
			case element.Kind() == reflect.Struct && !slices.Contains(types, element):
				types = append(types, element)
			}
			snake := strings.ToLower(wordBreak().ReplaceAllString(field.Name, "$1${3}_$2$4"))
			fmt.Fprintf(&text, "%s%s %s\n", name, suffix, snake)
		}
	}
	return text.String(), nil
}

// rosName is a type as a .msg file names it, or "" if its package is unknown.
func rosName(t reflect.Type) string {
	if t.Kind() != reflect.Struct {
		return t.Kind().String()
	}
	if message, ok := reflect.TypeAssert[msgs.Message](reflect.New(t)); ok {
		return strings.Replace(message.TypeName(), "/msg/", "/", 1)
	}
	for owner, names := range nestedTypes {
		if slices.Contains(names, t.Name()) {
			return owner + "/" + t.Name()
		}
	}
	return ""
}
