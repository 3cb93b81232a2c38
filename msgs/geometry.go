package msgs

import "math"

// Point is geometry_msgs/Point.
type Point struct {
	X, Y, Z float64
}

// Point32 is geometry_msgs/Point32.
type Point32 struct {
	X, Y, Z float32
}

// Vector3 is geometry_msgs/Vector3.
type Vector3 struct {
	X, Y, Z float64
}

// Quaternion is geometry_msgs/Quaternion. No rotation is W = 1, which is not the zero value.
type Quaternion struct {
	X, Y, Z, W float64
}

// NewQuaternion returns a turn of yaw radians about the z axis.
func NewQuaternion(yaw float64) Quaternion {
	sin, cos := math.Sincos(yaw / 2)
	return Quaternion{Z: sin, W: cos}
}

// Yaw is the heading of the rotated x axis, in radians. The quaternion need not have unit length;
// the zero value gives 0.
func (q Quaternion) Yaw() float64 {
	return math.Atan2(2*(q.W*q.Z+q.X*q.Y), q.W*q.W+q.X*q.X-q.Y*q.Y-q.Z*q.Z)
}

// Pose is geometry_msgs/Pose.
type Pose struct {
	Position    Point
	Orientation Quaternion
}

// NewPose returns a pose on the floor, from metres and radians.
func NewPose(x, y, yaw float64) Pose {
	return Pose{Position: Point{X: x, Y: y}, Orientation: NewQuaternion(yaw)}
}

// PoseStamped is geometry_msgs/PoseStamped.
type PoseStamped struct {
	Header Header
	Pose   Pose
}

// PoseArray is geometry_msgs/PoseArray.
type PoseArray struct {
	Header Header
	Poses  []Pose
}

// PoseWithCovariance is geometry_msgs/PoseWithCovariance.
type PoseWithCovariance struct {
	Pose       Pose
	Covariance [36]float64
}

// PoseWithCovarianceStamped is geometry_msgs/PoseWithCovarianceStamped.
type PoseWithCovarianceStamped struct {
	Header Header
	Pose   PoseWithCovariance
}

// Twist is geometry_msgs/Twist.
type Twist struct {
	Linear, Angular Vector3
}

// TwistWithCovariance is geometry_msgs/TwistWithCovariance.
type TwistWithCovariance struct {
	Twist      Twist
	Covariance [36]float64
}

// Polygon is geometry_msgs/Polygon.
type Polygon struct {
	Points []Point32
}

// PolygonStamped is geometry_msgs/PolygonStamped.
type PolygonStamped struct {
	Header  Header
	Polygon Polygon
}

// Transform is geometry_msgs/Transform.
type Transform struct {
	Translation Vector3
	Rotation    Quaternion
}

// TransformStamped is geometry_msgs/TransformStamped: the pose of ChildFrameID in Header.FrameID.
type TransformStamped struct {
	Header       Header
	ChildFrameID string
	Transform    Transform
}

// TFMessage is tf2_msgs/TFMessage.
type TFMessage struct {
	Transforms []TransformStamped
}

// TypeName implements Message.
func (*PoseStamped) TypeName() string { return "geometry_msgs/msg/PoseStamped" }

// TypeName implements Message.
func (*PoseArray) TypeName() string { return "geometry_msgs/msg/PoseArray" }

// TypeName implements Message.
func (*PoseWithCovarianceStamped) TypeName() string {
	return "geometry_msgs/msg/PoseWithCovarianceStamped"
}

// TypeName implements Message.
func (*PolygonStamped) TypeName() string { return "geometry_msgs/msg/PolygonStamped" }

// TypeName implements Message.
func (*TFMessage) TypeName() string { return "tf2_msgs/msg/TFMessage" }
