package msgs

// MapMetaData is nav_msgs/MapMetaData.
type MapMetaData struct {
	MapLoadTime   Time
	Resolution    float32
	Width, Height uint32
	Origin        Pose
}

// OccupancyGrid is nav_msgs/OccupancyGrid. Decoding does not check Data against the size in Info.
type OccupancyGrid struct {
	Header Header
	Info   MapMetaData
	Data   []int8
}

// OccupancyGridUpdate is map_msgs/OccupancyGridUpdate.
type OccupancyGridUpdate struct {
	Header        Header
	X, Y          int32
	Width, Height uint32
	Data          []int8
}

// Path is nav_msgs/Path.
type Path struct {
	Header Header
	Poses  []PoseStamped
}

// Odometry is nav_msgs/Odometry.
type Odometry struct {
	Header       Header
	ChildFrameID string
	Pose         PoseWithCovariance
	Twist        TwistWithCovariance
}

// TypeName implements Message.
func (*OccupancyGrid) TypeName() string { return "nav_msgs/msg/OccupancyGrid" }

// TypeName implements Message.
func (*Path) TypeName() string { return "nav_msgs/msg/Path" }

// TypeName implements Message.
func (*Odometry) TypeName() string { return "nav_msgs/msg/Odometry" }

// TypeName implements Message.
func (*OccupancyGridUpdate) TypeName() string { return "map_msgs/msg/OccupancyGridUpdate" }
