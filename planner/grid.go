package planner

import (
	"math"

	"github.com/paulmach/orb"
)

// Pose is a position in world metres and a heading in radians.
type Pose struct {
	X, Y, Yaw float64
}

// Grid is a raster laid out as a ROS OccupancyGrid.
type Grid struct {
	Width, Height int
	// Resolution is a pixel's side in metres.
	Resolution float64
	// Origin is the pose of the outer corner of pixel (0, 0).
	Origin Pose
	// Data holds the rows from the bottom up: 0 is free, 100 occupied, -1 unknown, and 1 to 99 graded.
	Data []int8
}

// ToWorld turns pixel coordinates, in which centres are whole numbers, into world metres.
func (g *Grid) ToWorld(col, row float64) orb.Point {
	sin, cos := math.Sincos(g.Origin.Yaw)
	x, y := (col+0.5)*g.Resolution, (row+0.5)*g.Resolution
	return orb.Point{g.Origin.X + x*cos - y*sin, g.Origin.Y + x*sin + y*cos}
}

// ToPixel is the inverse of ToWorld.
func (g *Grid) ToPixel(p orb.Point) (col, row float64) {
	sin, cos := math.Sincos(g.Origin.Yaw)
	x, y := p[0]-g.Origin.X, p[1]-g.Origin.Y
	return (x*cos+y*sin)/g.Resolution - 0.5, (y*cos-x*sin)/g.Resolution - 0.5
}
