package rosmsg

import "github.com/fleetcover/fleetcover/msgs"

// ParameterValue holds one value, in the field that Type picks.
type ParameterValue struct {
	Type     uint8
	Bool     bool
	Integer  int64
	Double   float64
	String   string
	Bytes    []uint8
	Bools    []bool
	Integers []int64
	Doubles  []float64
	Strings  []string
}

// The values of ParameterValue.Type.
const (
	ParameterNotSet uint8 = iota
	ParameterBool
	ParameterInteger
	ParameterDouble
	ParameterString
	ParameterBytes
	ParameterBools
	ParameterIntegers
	ParameterDoubles
	ParameterStrings
)

// Parameter is a named value.
type Parameter struct {
	Name  string
	Value ParameterValue
}

// ParameterDescriptor documents a parameter. Each range holds at most one element.
type ParameterDescriptor struct {
	Name                               string
	Type                               uint8
	Description, AdditionalConstraints string
	ReadOnly, DynamicTyping            bool
	FloatingPointRange                 []FloatingPointRange
	IntegerRange                       []IntegerRange
}

// FloatingPointRange includes both ends. A Step of zero allows any value between.
type FloatingPointRange struct {
	From, To, Step float64
}

// IntegerRange includes both ends.
type IntegerRange struct {
	From, To int64
	Step     uint64
}

// ParameterEvent announces changes on /parameter_events.
type ParameterEvent struct {
	Stamp                 msgs.Time
	Node                  string
	New, Changed, Deleted []Parameter
}

// SetParametersResult says whether a change was made, or why not.
type SetParametersResult struct {
	Successful bool
	Reason     string
}

// The requests and responses of the six parameter services.
type (
	ListParametersRequest struct {
		Prefixes []string
		Depth    uint64
	}
	ListParametersResponse struct{ Names, Prefixes []string }

	GetParametersRequest  struct{ Names []string }
	GetParametersResponse struct{ Values []ParameterValue }

	GetParameterTypesRequest  struct{ Names []string }
	GetParameterTypesResponse struct{ Types []uint8 }

	DescribeParametersRequest  struct{ Names []string }
	DescribeParametersResponse struct{ Descriptors []ParameterDescriptor }

	SetParametersRequest  struct{ Parameters []Parameter }
	SetParametersResponse struct{ Results []SetParametersResult }

	SetParametersAtomicallyRequest  struct{ Parameters []Parameter }
	SetParametersAtomicallyResponse struct{ Result SetParametersResult }
)

func (*ParameterValue) TypeName() string { return "rcl_interfaces/msg/ParameterValue" }

func (*ParameterEvent) TypeName() string { return "rcl_interfaces/msg/ParameterEvent" }

func (*ListParametersRequest) TypeName() string { return "rcl_interfaces/srv/ListParameters_Request" }

func (*ListParametersResponse) TypeName() string { return "rcl_interfaces/srv/ListParameters_Response" }

func (*GetParametersRequest) TypeName() string { return "rcl_interfaces/srv/GetParameters_Request" }

func (*GetParametersResponse) TypeName() string { return "rcl_interfaces/srv/GetParameters_Response" }

func (*GetParameterTypesRequest) TypeName() string {
	return "rcl_interfaces/srv/GetParameterTypes_Request"
}

func (*GetParameterTypesResponse) TypeName() string {
	return "rcl_interfaces/srv/GetParameterTypes_Response"
}

func (*DescribeParametersRequest) TypeName() string {
	return "rcl_interfaces/srv/DescribeParameters_Request"
}

func (*DescribeParametersResponse) TypeName() string {
	return "rcl_interfaces/srv/DescribeParameters_Response"
}

func (*SetParametersRequest) TypeName() string { return "rcl_interfaces/srv/SetParameters_Request" }

func (*SetParametersResponse) TypeName() string { return "rcl_interfaces/srv/SetParameters_Response" }

func (*SetParametersAtomicallyRequest) TypeName() string {
	return "rcl_interfaces/srv/SetParametersAtomically_Request"
}

func (*SetParametersAtomicallyResponse) TypeName() string {
	return "rcl_interfaces/srv/SetParametersAtomically_Response"
}

// NewParameterValue holds a bool, int64, float64, string, []float64 or []string. Anything else is not set.
func NewParameterValue(value any) ParameterValue {
	switch value := value.(type) {
	case bool:
		return ParameterValue{Type: ParameterBool, Bool: value}
	case int64:
		return ParameterValue{Type: ParameterInteger, Integer: value}
	case float64:
		return ParameterValue{Type: ParameterDouble, Double: value}
	case string:
		return ParameterValue{Type: ParameterString, String: value}
	case []float64:
		return ParameterValue{Type: ParameterDoubles, Doubles: value}
	case []string:
		return ParameterValue{Type: ParameterStrings, Strings: value}
	}
	return ParameterValue{}
}
