package settings

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner"
)

// MaxSeed is the largest whole number that every reader of JSON and YAML keeps exactly.
const MaxSeed = 1<<53 - 1

// longestCharge bounds runtimes and charge times, in seconds.
const longestCharge = 1e7

// Planner declares the settings of a plan, bound to options.
func Planner(options *planner.Options) Table {
	return Table{
		Float("tool_width", &options.ToolWidth, "m", 0.001, 1000, "width of the strip that a robot sweeps"),
		Float("robot_radius", &options.RobotRadius, "m", 0, 1000, "radius of a robot's body"),
		Footprint("footprint", &options.Footprint, "outline of the body as Nav2 writes it, [[x, y], ...] in metres with x forward; it replaces robot_radius"),
		Float("turning_radius", &options.TurningRadius, "m", 0, 1000, "radius of the robots' tightest turn; 0 if they turn on the spot"),
		Bool("reverse", &options.Reverse, "let robots with a footprint or a turning radius drive backwards"),
		Float("overlap", &options.Overlap, "", 0, 0.9, "fraction of the tool width that neighbouring lanes share"),
		Float("margin", &options.Margin, "m", 0, 1000, "clearance beyond the body, for tracking error"),
		limit("speed", &options.Speed, "m/s", "top speed of the robots; 0 for their Nav2 controllers', or else 1"),
		limit("acceleration", &options.Acceleration, "m/s²", "how fast the robots speed up and slow down; with this or a turn rate, plans minimise driving time"),
		limit("turn_rate", &options.TurnRate, "rad/s", "how fast the robots turn; with this or an acceleration, plans minimise driving time"),
		Float("turn_cost", &options.TurnCost, "m", 0, 1000, "distance charged for each quarter turn, for robots with neither an acceleration nor a turn rate"),
		Float("runtime", &options.Runtime, "s", 0, longestCharge, "driving time on one charge, after which a robot must be back at its dock; 0 for no limit"),
		Float("charge_time", &options.ChargeTime, "s", 0, longestCharge, "time that a recharge takes"),
		Float("reserve", &options.Reserve, "", 0, 0.9, "share of a charge that each trip leaves unused"),
		laneAngle("lane_angle", options, "direction of all lanes from the x axis, in radians or as in 20deg; auto gives each area its own"),
		Choice("edges", &options.Edges, []Option[planner.Edges]{{"none", planner.EdgesNone}, {"first", planner.EdgesFirst}, {"last", planner.EdgesLast}},
			"follow every wall and obstacle, before or after the lanes"),
		bindAs(Int("passes", &options.Passes, "", 1, planner.MaxPasses, "times to sweep the floor, each across the last"),
			func() int64 { return int64(cmp.Or(options.Passes, 1)) }, func(passes int64) { options.Passes = int(passes) }),
		Bool("in_order", &options.InOrder, "hand the rooms out in the order in which they are named, and not in the quickest"),
		Choice("effort", &options.Effort, []Option[planner.Effort]{
			{"none", planner.EffortNone}, {"fast", planner.EffortFast},
			{"default", planner.EffortDefault}, {"best", planner.EffortBest},
		}, "how hard to search: the bare tree cover, balanced tours, polished, or polished for long"),
		norm("norm", &options.Norm, "what to minimise: every norm of the robots' costs at once, the largest, the sum, or the P-norm"),
		Bool("open", &options.Open, "let robots finish anywhere instead of returning to their starts"),
		Bool("schedule", &options.Schedule, "time every path so that no two robots touch"),
		Bool("inflated", &options.Inflated, "the map is a Nav2 costmap that already allows for the body"),
		Float("free_threshold", &options.FreeThreshold, "", 0, floor.MostFree, "on a map of probabilities, such as Cartographer's, the highest that is free floor"),
		Float("occupied_threshold", &options.OccupiedThreshold, "", 0, 1, "on a map of probabilities, the lowest that is a wall; those between the two are unknown"),
		Int("despeckle", &options.Despeckle, "pixels", 0, 10_000, "take blobs of obstacle or unknown up to this size, lying in free floor, for noise"),
		Int("seed", &options.Seed, "", 0, MaxSeed, "seed of the search; equal input and seed give an equal plan"),
		Seconds("time_limit", &options.TimeLimit, 0, 24*time.Hour, "stop searching after this long and keep the best plan so far; 0 for no limit"),
	}
}

// limit is a Float that is either 0, for none, or in the range of speeds.
func limit(name string, variable *float64, unit, help string) Setting {
	setting := Float(name, variable, unit, 0, fastest, help)
	setting.least = slowest
	return setting
}

// Footprint declares a text that holds a polygon, or nothing.
func Footprint(name string, variable *string, help string) Setting {
	setting := String(name, variable, help)
	setting.check = func(text string) error {
		_, err := motion.ParseFootprint(text)
		return err
	}
	return setting
}

// Used is Planner without the settings of vehicles that are not in use, for what is written about a plan.
func Used(options *planner.Options) Table {
	unused := map[string]bool{"footprint": options.Footprint == "", "turning_radius": options.TurningRadius == 0, "reverse": !options.Reverse}
	return slices.DeleteFunc(Planner(options), func(s Setting) bool { return unused[s.Name] })
}

// laneAngle is a Choice that also takes an angle.
func laneAngle(name string, options *planner.Options, help string) Setting {
	setting := Setting{Name: name, Type: TypeString, Unit: "rad", Help: help, Choices: []string{"auto"}, TakesNumber: true, Range: &Range{-6.3, 6.3}}
	return bindAs(setting, func() string {
		if options.FixLanes {
			return formatNumber(options.LaneAngle)
		}
		return "auto"
	}, func(text string) { options.LaneAngle, options.FixLanes = setting.numberIn(text) })
}

// norm is a Choice that also takes the p of a p-norm.
func norm(name string, variable *planner.Norm, help string) Setting {
	named := Choice(name, variable, []Option[planner.Norm]{
		{"all", planner.NormAll}, {"max", planner.Norm(math.Inf(1))}, {"sum", 1},
	}, help)
	setting := named
	setting.TakesNumber, setting.Range = true, &Range{1, 1000}
	return bindAs(setting, func() string {
		if word := named.String(); word != "" {
			return word
		}
		return formatNumber(float64(*variable))
	}, func(text string) {
		if p, err := strconv.ParseFloat(text, 64); err == nil {
			*variable = planner.Norm(p)
		} else {
			named.set(text)
		}
	})
}
