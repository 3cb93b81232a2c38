package msgs

// MarkerArray is visualization_msgs/MarkerArray.
type MarkerArray struct {
	Markers []Marker
}

// Marker is visualization_msgs/Marker.
type Marker struct {
	Header                   Header
	NS                       string
	ID                       int32
	Type                     int32
	Action                   int32
	Pose                     Pose
	Scale                    Vector3
	Color                    ColorRGBA
	Lifetime                 Duration
	FrameLocked              bool
	Points                   []Point
	Colors                   []ColorRGBA
	TextureResource          string
	Texture                  CompressedImage
	UVCoordinates            []UVCoordinate
	Text                     string
	MeshResource             string
	MeshFile                 MeshFile
	MeshUseEmbeddedMaterials bool
}

// Values of Marker.Type.
const (
	MarkerArrow     int32 = 0
	MarkerLineStrip int32 = 4
	MarkerLineList  int32 = 5
	MarkerText      int32 = 9
)

// Values of Marker.Action.
const (
	MarkerAdd       int32 = 0
	MarkerDeleteAll int32 = 3
)

// ColorRGBA is std_msgs/ColorRGBA.
type ColorRGBA struct {
	R, G, B, A float32
}

// CompressedImage is sensor_msgs/CompressedImage.
type CompressedImage struct {
	Header Header
	Format string
	Data   []uint8
}

// UVCoordinate is visualization_msgs/UVCoordinate.
type UVCoordinate struct {
	U, V float32
}

// MeshFile is visualization_msgs/MeshFile.
type MeshFile struct {
	Filename string
	Data     []uint8
}

// TypeName implements Message.
func (*Marker) TypeName() string { return "visualization_msgs/msg/Marker" }

// TypeName implements Message.
func (*MarkerArray) TypeName() string { return "visualization_msgs/msg/MarkerArray" }
