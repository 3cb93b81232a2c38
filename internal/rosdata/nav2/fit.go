package nav2

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner"
)

// steeringReserve widens a steered robot's turns. At full lock, a controller has nothing left to correct with.
const steeringReserve = 1.25

// Fit gives the options for a fleet with these controllers, on a map of the given resolution. Unless it was given, the body
// is the polygon round all the footprints or, if some robot is round, the largest circle. The margin grows so that all of it
// is room beyond what Nav2 calls a collision. Arcs are no tighter than all can follow, and there is no reversing unless all can.
func Fit(options planner.Options, bodyGiven bool, resolution float64, profiles ...Profile) planner.Options {
	body, collision, beyond, round := 0.0, 0.0, 0.0, false
	var corners []orb.Point
	if slices.ContainsFunc(profiles, func(p Profile) bool { return p.Known() && p.Kind != Exact }) {
		options.TurningRadius *= steeringReserve
	}
	for _, p := range profiles {
		if p.Known() {
			options.LeastArc, options.Reverse = max(options.LeastArc, p.LeastArc()), options.Reverse && p.Reverses
		}
		if p.Radius == 0 {
			continue
		}
		// Plans measure to a pixel's centre. Nav2 measures to the far side of a costmap cell that samples that pixel.
		sampling := (resolution + p.CostmapResolution) / 2
		body, collision = max(body, p.Radius), max(collision, p.Radius+p.Padding+sampling)
		// Nav2 pads along both axes, so further on the diagonals.
		beyond = max(beyond, math.Sqrt2*p.Padding+sampling)
		if polygon, _ := motion.ParseFootprint(p.Footprint); polygon != nil {
			corners = append(corners, polygon.Corners...)
		} else {
			round = true
		}
	}
	if body == 0 || options.CellMoves {
		return options
	}
	given, _ := motion.ParseFootprint(options.Footprint)
	switch {
	case given != nil:
	case !bodyGiven && !round:
		options.Footprint = motion.NewBody(corners).String()
	case !bodyGiven:
		options.RobotRadius = body
		fallthrough
	default:
		beyond = max(collision-options.RobotRadius, 0)
	}
	// A costmap that serves as the map has allowed for all this.
	if !options.Inflated {
		options.Margin = math.Round((options.Margin+beyond)*1e6) / 1e6
	}
	return options
}
