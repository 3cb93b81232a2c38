package planner

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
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
func (g *Grid) ToWorld(col, row float64) orb.Point { return g.projection()(orb.Point{col, row}) }

// ToPixel is the inverse of ToWorld.
func (g *Grid) ToPixel(p orb.Point) (col, row float64) {
	pixel := g.pixelPoint(p)
	return pixel[0], pixel[1]
}

func (g *Grid) pixelPoint(world orb.Point) orb.Point { return g.raster().ToPixels(world) }

func (g *Grid) projection() orb.Projection { return g.raster().ToWorld() }

// raster is the grid as the floor model takes it. The two share their values.
func (g *Grid) raster() *raster.Grid {
	if g == nil {
		return nil
	}
	return &raster.Grid{Placement: raster.Placement{Width: g.Width, Height: g.Height, Resolution: g.Resolution, Origin: raster.Pose(g.Origin)}, Data: g.Data}
}
