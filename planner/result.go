package planner

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

// Result is a plan and its certificate.
type Result struct {
	// Assignments holds one entry a robot, in the request's order.
	Assignments []Assignment
	// Owner holds one entry a pixel of the map: the index of the robot whose region it is in, or -1.
	Owner []int16
	// Makespan and Total are the largest cost and the sum of the costs.
	Makespan, Total float64
	// LowerBounds[j-1] is at most the sum of the j largest costs of any plan for these robots that sweeps the same
	// floor, or even 95 % of it, along whatever curves. Under Options.CellMoves it is of any that visits every cell.
	// It is empty, with a warning, if the plan itself disproves a bound.
	LowerBounds []float64
	// AllNormRatio is how many times, at most, the costs are those of the best such plan, in every monotone symmetric norm.
	// It is 0 if no ratio is proved, as when the robots drive although the bounds are 0.
	AllNormRatio float64
	// TourRatio is the same for the tours of the cell graph that were straightened into the paths, against all tours of
	// that graph. It tells how well the search did, and proves nothing about paths. It is 0 under Options.CellMoves.
	TourRatio float64
	// SweptFraction is the share of the sweepable floor that the paths sweep, measured on pixels.
	// Floor marked in Request.Swept counts as swept.
	SweptFraction float64
	// FloorFraction is the same share of all the free floor that was asked for, whether or not it can be reached.
	FloorFraction float64
	// MarginArea is the square metres that the robots could sweep but for Options.Margin.
	MarginArea float64
	// Pinches are, when much of the floor is out of reach, the few gaps with the most of it behind them, by that area.
	Pinches []Pinch
	// Missed is the free floor left out, largest first, but for specks of 0.01 square metres or less.
	Missed []MissedArea
	// Warnings are one-line notes for the user, such as a start that had to be led out from a wall.
	Warnings []string
}

// Assignment is one robot's share of a plan.
type Assignment struct {
	Name  string
	Start Pose
	// Speed, Acceleration and TurnRate are the robot's, as in Options.
	Speed, Acceleration, TurnRate float64
	// Path is a polyline in world metres that begins at Start. It holds only corners, and for an idle robot only Start.
	Path orb.LineString
	// Times holds, under Options.Schedule, the second at which the robot is at each point of Path.
	Times []float64
	// Recharges holds the indices in Path at which the robot is at its dock and recharges. Under Options.Schedule it waits there.
	Recharges []int
	// Sweeping holds the first and last index in Path of each stretch with the tool on. The rest is transit. Nil means all of Path.
	Sweeping [][2]int
	// Reverse holds the first and last index in Path of each stretch that is driven backwards.
	Reverse [][2]int
	// Length is the path's, in metres.
	Length float64
	// Seconds is the time that driving the path takes, without waits, within the robot's limits and on its terrain.
	Seconds float64
	// Cost is Seconds, with Robot.Busy and the recharges charged. For a robot with neither an Acceleration nor a TurnRate, Options.TurnCost is too.
	Cost float64
	// Region is the floor that this robot answers for. Regions do not overlap.
	Region orb.MultiPolygon
}

// Pinch is a gap that is too narrow for the body with its margin, on the widest way to floor that is out of reach.
type Pinch struct {
	// At is its middle, in world metres.
	At orb.Point
	// Width is in metres. Area is the square metres to sweep behind it, those behind any further pinch included.
	Width, Area float64
}

// String words the pinch for a log.
func (p Pinch) String() string { return floor.Pinch(p).String() }

// MissedArea is a connected piece of free floor that no path sweeps.
type MissedArea struct {
	// Area is in square metres.
	Area    float64
	Outline orb.Polygon
	Reason  MissReason
}

// MissReason says why floor was left out.
type MissReason string

// The reasons for leaving floor out.
const (
	// MissTooNarrow is floor that the tool cannot touch from anywhere that the body fits.
	MissTooNarrow MissReason = "too narrow"
	// MissUnreachable is floor that no robot has a way to.
	MissUnreachable MissReason = "no robot can reach it"
	// MissNotWorthDetour is a scrap that would cost more to fetch than it is worth.
	MissNotWorthDetour MissReason = "not worth a detour"
	// MissTooFar is floor that no robot can get to and back from on one charge.
	MissTooFar MissReason = "too far for one charge"
	// MissNoManoeuvre is floor that a disc could sweep, but which the vehicle cannot get to, or could not leave again.
	MissNoManoeuvre MissReason = "no room to manoeuvre"
)
