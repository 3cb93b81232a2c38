package floor

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// toolSlack is a hair short of half a pixel, so that a row which rounding could take away is not claimed.
const toolSlack = 0.49

// toolStroke is the floor that a tool sweeps between two points in world metres: within half its width and half a pixel.
func toolStroke(p raster.Placement, a, b orb.Point, width float64) raster.Stroke {
	return raster.NewStroke(p.ToPixels(a), p.ToPixels(b), min(width/2/p.Resolution, float64(p.Width+p.Height))+toolSlack)
}

// ToolStroke is the floor that the tool sweeps between two points in pixels, as Sweep counts it.
func (f *Floor) ToolStroke(a, b orb.Point) raster.Stroke {
	return raster.NewStroke(a, b, f.Tool+toolSlack)
}

// Sweep adds to a mask what a tool passes over along a line in world metres. A lone point sweeps nothing.
func Sweep(m *raster.Mask, p raster.Placement, line orb.LineString, width float64) {
	for i := 1; i < len(line); i++ {
		m.AddStroke(toolStroke(p, line[i-1], line[i], width))
	}
}

// ToolStretches joins the steps of a path that need the tool into ranges of its points, across gaps that are
// not worth switching it off for. The tool's width is in the path's unit.
func ToolStretches(path orb.LineString, on []bool, width float64) [][2]int {
	const shortestTransit = 4
	ranges, off := [][2]int{}, math.Inf(1)
	for step, isOn := range on {
		switch {
		case !isOn:
			off += planar.Distance(path[step], path[step+1])
			continue
		case off < shortestTransit*width:
			ranges[len(ranges)-1][1] = step + 1
		default:
			ranges = append(ranges, [2]int{step, step + 1})
		}
		off = 0
	}
	return ranges
}
