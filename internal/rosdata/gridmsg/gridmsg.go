// Package gridmsg converts between the planner's grids and OccupancyGrid messages. The two share their values.
package gridmsg

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// FromGrid makes a message.
func FromGrid(header msgs.Header, g *planner.Grid) *msgs.OccupancyGrid {
	return &msgs.OccupancyGrid{Header: header, Data: g.Data, Info: msgs.MapMetaData{
		MapLoadTime: header.Stamp, Resolution: float32(g.Resolution), Width: uint32(g.Width), Height: uint32(g.Height),
		Origin: msgs.NewPose(g.Origin.X, g.Origin.Y, g.Origin.Yaw),
	}}
}

// ToGrid checks a message and gives its grid, in the message's own frame.
func ToGrid(message *msgs.OccupancyGrid) (*planner.Grid, error) {
	return ToGridIn(message, tf.Identity())
}

// ToGridIn is ToGrid for another frame, in which the message's frame has the given pose.
func ToGridIn(message *msgs.OccupancyGrid, frame tf.Transform) (*planner.Grid, error) {
	info := message.Info
	pixels := uint64(info.Width) * uint64(info.Height)
	origin, err := tf.FromPose(info.Origin)
	switch {
	case pixels == 0:
		return nil, fmt.Errorf("it is %d x %d pixels; send a grid with some", info.Width, info.Height)
	case pixels > planner.MaxPixels:
		return nil, fmt.Errorf("%d x %d pixels are past the limit of %d; crop it or use a coarser resolution", info.Width, info.Height, planner.MaxPixels)
	case uint64(len(message.Data)) != pixels:
		return nil, fmt.Errorf("it has %d values for %d x %d pixels; data must hold width x height", len(message.Data), info.Width, info.Height)
	case !(info.Resolution >= 1e-4 && info.Resolution <= 1e4):
		return nil, fmt.Errorf("its resolution is %g; give the metres a pixel, from 0.0001 to 10000", info.Resolution)
	case err != nil:
		return nil, fmt.Errorf("its origin is no good: %w; give a finite pose", err)
	}
	x, y, yaw := frame.Times(origin).OnFloor()
	if max(math.Abs(x), math.Abs(y)) > 1e9 {
		return nil, fmt.Errorf("its origin lies at (%g, %g); check the transforms", x, y)
	}
	return &planner.Grid{
		Width: int(info.Width), Height: int(info.Height), Resolution: AsWritten(info.Resolution),
		Origin: planner.Pose{X: x, Y: y, Yaw: yaw}, Data: message.Data,
	}, nil
}

// Raster is a grid as the floor model takes it. The two share their values.
func Raster(g *planner.Grid) *raster.Grid {
	return &raster.Grid{Placement: raster.Placement{Width: g.Width, Height: g.Height, Resolution: g.Resolution, Origin: raster.Pose(g.Origin)}, Data: g.Data}
}

// Patched is a copy of a grid with an update applied, or the grid itself if that changes nothing.
func Patched(g *planner.Grid, update *msgs.OccupancyGridUpdate) (*planner.Grid, error) {
	x, y, width, height := int(update.X), int(update.Y), int(update.Width), int(update.Height)
	switch {
	case x < 0 || y < 0 || x+width > g.Width || y+height > g.Height:
		return nil, fmt.Errorf("%d x %d pixels at (%d, %d) do not fit the %d x %d map; send the whole map when its size changes",
			width, height, x, y, g.Width, g.Height)
	case len(update.Data) != width*height:
		return nil, fmt.Errorf("it has %d values for %d x %d pixels; data must hold width x height", len(update.Data), width, height)
	}
	patched := g
	for row := range height {
		start, values := (y+row)*g.Width+x, update.Data[row*width:][:width]
		if patched == g && !slices.Equal(g.Data[start:][:width], values) {
			patched = new(*g)
			patched.Data = slices.Clone(g.Data)
		}
		if patched != g {
			copy(patched.Data[start:], values)
		}
	}
	return patched, nil
}

// AsWritten widens 0.05 to 0.05 and not to 0.0500000007, so that a map plans the same from a message as from its file.
func AsWritten(value float32) float64 {
	wide, _ := strconv.ParseFloat(strconv.FormatFloat(float64(value), 'g', -1, 32), 64)
	return wide
}

// FromRaster is the inverse of Raster.
func FromRaster(g *raster.Grid) *planner.Grid {
	return &planner.Grid{Width: g.Width, Height: g.Height, Resolution: g.Resolution, Origin: planner.Pose(g.Origin), Data: g.Data}
}

// Legend is how a plan with some options reads a grid's values.
func Legend(o planner.Options) floor.Legend {
	return floor.Legend{Inflated: o.Inflated, FreeThreshold: o.FreeThreshold, OccupiedThreshold: o.OccupiedThreshold, Despeckle: o.Despeckle}
}
