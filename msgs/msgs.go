// Package msgs holds the ROS 2 messages that fleetcover reads and publishes, and their CDR encoding.
//
// Each type has the fields of its ROS namesake, in wire order, with snake_case turned into CamelCase.
// Layouts are the same from Humble to Jazzy.
package msgs

// Message is a pointer to a struct that mirrors a ROS type.
//
// Fields may be bool, sized integers and floats, strings, and arrays, slices and structs of those.
type Message interface {
	// TypeName is the ROS name, such as "nav_msgs/msg/Path".
	TypeName() string
}

// New returns an empty message of the named ROS type, or nil if no topic type here has that name.
func New(typeName string) Message {
	for _, message := range topicTypes() {
		if message.TypeName() == typeName {
			return message
		}
	}
	return nil
}

func topicTypes() []Message {
	return []Message{
		new(String), new(Clock), new(PoseStamped), new(PoseArray), new(PolygonStamped),
		new(PoseWithCovarianceStamped), new(TFMessage), new(OccupancyGrid), new(OccupancyGridUpdate),
		new(Path), new(Odometry), new(Marker), new(MarkerArray), new(DiagnosticArray), new(Plan),
		new(Bool), new(BatteryState),
	}
}
