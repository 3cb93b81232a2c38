package msgs

// Plan is fleetcover/Plan. msg/Plan.msg describes its fields.
type Plan struct {
	Header        Header
	ToolWidth     float64
	RobotRadius   float64
	Assignments   []Assignment
	Makespan      float64
	Total         float64
	LowerBounds   []float64
	AllNormRatio  float64
	SweptFraction float64
	Missed        []MissedArea
	Warnings      []string
}

// Assignment is fleetcover/Assignment: one robot's share of a Plan.
type Assignment struct {
	Name   string
	Start  Pose
	Speed  float64
	Path   []Point
	Times  []float64
	Length float64
	Cost   float64
	Region []Shape
}

// MissedArea is fleetcover/MissedArea: free floor that no path sweeps.
type MissedArea struct {
	Area    float64
	Outline Shape
	Reason  string
}

// Shape is fleetcover/Shape: an outer boundary, then the boundary of each hole.
type Shape struct {
	Rings []Polygon
}

// TypeName implements Message.
func (*Plan) TypeName() string { return "fleetcover/msg/Plan" }
