package planner

import (
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

// Request is one planning job. Plan changes nothing that it points to.
type Request struct {
	// Map is the floor. Robots drive only on its free pixels.
	Map *Grid
	// Robots are the fleet. Leave it empty to use Count.
	Robots []Robot
	// Count asks for this many regions, each with a suggested start, when there are no Robots.
	Count int
	// Keepout, if set, keeps the whole body off its pixels of value 100, and makes those from 1 to 99 slow ground as
	// in Terrain. It has its own size, resolution and origin.
	Keepout *Grid
	// Boundary, if set, keeps the whole body within its polygons, and Exclusions keep it out of theirs.
	// Both are in world metres, and are kept to exactly, whatever the map's resolution.
	Boundary, Exclusions orb.MultiPolygon
	// Terrain, if set, marks slow ground with values from 1 to 100: a metre on value v costs 1 + v/25.
	// It has its own size, resolution and origin.
	Terrain *Grid
	// Zone, if set, is the only floor to sweep, in world metres. Robots may cross the rest.
	Zone orb.MultiPolygon
	// Rooms, if set, divide the floor. Where it costs little, each goes to one robot, which finishes it before it moves on.
	Rooms []Room
	// RoomNames, if set, are the only ones of the Rooms to sweep.
	RoomNames []string
	// Swept, if set, holds one flag a pixel of Map, true where the floor needs no more sweeping.
	// The lanes are the same as without it. If nothing is left, the paths only lead to the docks.
	Swept []bool
	// Pass, if set, asks for just that one of the passes, counting from 1. Swept applies to the first that is planned,
	// and then alone says which rooms need no more.
	Pass int
	// Progress, if set, is told the share of the search that is done, from 0 to 1, by one goroutine at a time.
	Progress func(done float64)

	Options
}

// Robot is one member of the fleet.
type Robot struct {
	// Name must be unique. Empty means robot1, robot2 and so on, by position.
	Name  string
	Start Pose
	// Dock is where the path ends, in world metres. Nil means at Start, or anywhere under Options.Open.
	// If there is no way to it, the path ends as near as it can, with a warning.
	Dock *orb.Point
	// Speed, Acceleration and TurnRate are as in Options. Zero means the fleet's.
	Speed, Acceleration, TurnRate float64
	// Runtime and ChargeTime are as in Options. Zero means the fleet's. The robot recharges at Dock, or without one at Start.
	Runtime, ChargeTime float64
	// Spent is the share of a full charge, from 0 to 1, that the robot lacks at Start.
	Spent float64
	// Busy is the distance in metres that the robot must still drive before it reaches Start.
	// It counts towards the robot's share of the work.
	Busy float64
}

// Options say how to plan. Start from DefaultOptions or CellOptions.
type Options struct {
	// ToolWidth is the diameter of the swept disc, in metres.
	ToolWidth float64
	// RobotRadius is the body's radius, in metres.
	RobotRadius float64
	// Footprint, if set, is the body's outline in Nav2's spelling, as in "[[0.5, 0.3], [0.5, -0.3], [-0.2, -0.3], [-0.2, 0.3]]":
	// metres from the point that the path is for, with x forward. Its inner radius then takes the place of RobotRadius.
	Footprint string
	// TurningRadius, if set, is that of the robots' tightest turn, in metres. Without it they turn on the spot.
	TurningRadius float64
	// Reverse lets robots with a Footprint or a TurningRadius drive backwards.
	Reverse bool
	// Overlap is the share of ToolWidth that neighbouring lanes have in common.
	Overlap float64
	// Margin is clearance beyond RobotRadius, in metres.
	Margin float64
	// Speed is the robots' top speed in metres a second. Zero means 1.
	Speed float64
	// Acceleration, in metres a second squared, and TurnRate, in radians a second, limit the robots' motion.
	// With either, a robot's cost is its driving time, and its path has arcs. Without an Acceleration speed
	// changes at once, and without a TurnRate the Acceleration also limits it sideways.
	Acceleration, TurnRate float64
	// Runtime, if set, is the seconds of driving on one charge. Paths are then trips that end at the dock, even under Open,
	// with ChargeTime seconds between them. Each trip leaves the share Reserve of a charge unused.
	Runtime, ChargeTime, Reserve float64
	// LeastArc is the radius, in metres, of the tightest arc that the robots' controllers can follow. Tighter corners stay sharp.
	LeastArc float64
	// TurnCost is the metres charged for a quarter turn to a robot with neither an Acceleration nor a TurnRate.
	TurnCost float64
	// FixLanes makes all lanes run at LaneAngle, in radians from the world's x axis.
	// Otherwise each room, wing and corridor gets the direction that suits it.
	FixLanes  bool
	LaneAngle float64
	// Edges adds a pass along every wall and obstacle, before or after the lanes.
	Edges Edges
	// Passes is how many times the floor is swept, each time across the last. Zero means 1.
	Passes int
	// InOrder hands the rooms out in the order of Request.RoomNames, or without those of Request.Rooms.
	InOrder bool
	// Inflated says that Map is a Nav2 costmap that already includes the body:
	// the robot's centre may stand on any value from 0 to 98. It is ignored, with a warning, if Map's values show otherwise.
	Inflated bool
	// FreeThreshold and OccupiedThreshold apply to a Map of probabilities, as from Cartographer. A pixel is free
	// up to the first, which is at most 0.49, occupied from the second, and unknown between.
	FreeThreshold, OccupiedThreshold float64
	// Despeckle makes floor of each blob of obstacle or unknown that has at most this many pixels and lies in free floor.
	Despeckle int
	// CellMoves makes every free pixel a cell, and every move a step to one of its four neighbours.
	// The tool and the body then play no part in the paths.
	CellMoves bool
	// Open lets robots without a Dock end anywhere.
	Open bool
	// Schedule gives every path point a time at which no two bodies overlap.
	Schedule bool
	Effort   Effort
	Norm     Norm
	Seed     uint64
	// TimeLimit, if positive, ends the search early with the best plan so far. A first plan is always finished,
	// with a warning if that takes much longer.
	// Without it, equal requests give equal results on any number of cores.
	TimeLimit time.Duration
}

const defaultReserve = 0.02

// DefaultOptions suit a cleaning robot on a map of a building.
func DefaultOptions() Options {
	return Options{ToolWidth: 0.5, RobotRadius: 0.2, TurnCost: 0.4, Passes: 1, Reserve: defaultReserve, FreeThreshold: floor.SaverFree, OccupiedThreshold: floor.SaverOccupied}
}

// CellOptions suit a benchmark grid of 1 m cells.
func CellOptions() Options {
	return Options{ToolWidth: 1, CellMoves: true, Passes: 1, Reserve: defaultReserve, FreeThreshold: floor.SaverFree, OccupiedThreshold: floor.SaverOccupied}
}

// Edges says when the robots follow the walls.
type Edges int

// The times for a pass along the walls.
const (
	EdgesNone Edges = iota
	EdgesFirst
	EdgesLast
)

// Effort is how hard Plan searches.
type Effort int

// The levels of effort. Their order is not a ranking.
const (
	// EffortDefault polishes the balanced tours.
	EffortDefault Effort = iota
	// EffortNone gives the paper's tree cover with its tours.
	EffortNone
	// EffortFast gives balanced spanning-tree tours.
	EffortFast
	// EffortBest polishes for long.
	EffortBest
)

// Norm is the p of the p-norm of the robots' costs that Plan minimises: 1 or more, math.Inf(1)
// for the longest, or NormAll.
type Norm float64

// NormAll minimises the ratio of the cell graph's tours to their lower bounds, which holds in every norm at once.
// It alone keeps the tree cover's constant-factor guarantee, and only if all speeds are equal.
const NormAll Norm = 0
