package msgs

import "time"

// Time is builtin_interfaces/Time: the time since the Unix epoch, or since a simulation began.
type Time struct {
	Sec     int32
	Nanosec uint32
}

// NewTime converts t. Go's zero time becomes the zero stamp.
func NewTime(t time.Time) Time {
	if t.IsZero() {
		return Time{}
	}
	return Time{Sec: int32(t.Unix()), Nanosec: uint32(t.Nanosecond())}
}

// Time converts t. The zero stamp becomes the Unix epoch.
func (t Time) Time() time.Time { return time.Unix(int64(t.Sec), int64(t.Nanosec)) }

// Duration is builtin_interfaces/Duration.
type Duration struct {
	Sec     int32
	Nanosec uint32
}

// Header is std_msgs/Header.
type Header struct {
	Stamp   Time
	FrameID string
}

// String is std_msgs/String.
type String struct {
	Data string
}

// Bool is std_msgs/Bool.
type Bool struct {
	Data bool
}

// Clock is rosgraph_msgs/Clock.
type Clock struct {
	Clock Time
}

// DiagnosticArray is diagnostic_msgs/DiagnosticArray.
type DiagnosticArray struct {
	Header Header
	Status []DiagnosticStatus
}

// DiagnosticStatus is diagnostic_msgs/DiagnosticStatus.
type DiagnosticStatus struct {
	Level      uint8
	Name       string
	Message    string
	HardwareID string
	Values     []KeyValue
}

// The values of DiagnosticStatus.Level.
const (
	DiagnosticOK uint8 = iota
	DiagnosticWarn
	DiagnosticError
	DiagnosticStale
)

// KeyValue is diagnostic_msgs/KeyValue.
type KeyValue struct {
	Key, Value string
}

// TypeName implements Message.
func (*Bool) TypeName() string { return "std_msgs/msg/Bool" }

// TypeName implements Message.
func (*String) TypeName() string { return "std_msgs/msg/String" }

// TypeName implements Message.
func (*Clock) TypeName() string { return "rosgraph_msgs/msg/Clock" }

// TypeName implements Message.
func (*DiagnosticArray) TypeName() string { return "diagnostic_msgs/msg/DiagnosticArray" }
