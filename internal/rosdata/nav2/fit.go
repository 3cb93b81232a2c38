package nav2

import (
	"math"

	"github.com/fleetcover/fleetcover/planner"
)

// Fit gives the options for a fleet with these controllers, on a map of the given resolution. The body is the largest
// footprint, unless it was given. The margin grows so that all of it is room beyond what Nav2 calls a collision,
// and arcs are no tighter than all can follow.
func Fit(options planner.Options, bodyGiven bool, resolution float64, profiles ...Profile) planner.Options {
	body, collision := 0.0, 0.0
	for _, p := range profiles {
		if p.Known() {
			options.LeastArc = max(options.LeastArc, p.LeastArc())
		}
		if p.Radius > 0 {
			// Plans measure to a pixel's centre. Nav2 measures to the far side of a costmap cell that samples that pixel.
			body, collision = max(body, p.Radius), max(collision, p.Radius+p.Padding+(resolution+p.CostmapResolution)/2)
		}
	}
	if body == 0 || options.CellMoves {
		return options
	}
	if !bodyGiven {
		options.RobotRadius = body
	}
	// A costmap that serves as the map has allowed for all this.
	if !options.Inflated {
		options.Margin = math.Round((options.Margin+max(collision-options.RobotRadius, 0))*1e6) / 1e6
	}
	return options
}
