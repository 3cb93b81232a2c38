package planner

import "github.com/paulmach/orb"

// Result is a plan and its certificate.
type Result struct {
	// Assignments holds one entry a robot, in the request's order.
	Assignments []Assignment
	// Owner holds one entry a pixel of the map: the index of the robot whose region it is in, or -1.
	Owner []int16
	// Makespan and Total are the largest cost and the sum of the costs.
	Makespan, Total float64
	// LowerBounds[j-1] is at most the sum of the j largest costs of any tours of the cell graph.
	// Where straightening made the paths cheaper than their tours, it is lowered by the same factor.
	LowerBounds []float64
	// AllNormRatio is how far, at most, the costs are from the best in every monotone symmetric norm.
	AllNormRatio float64
	// SweptFraction is the share of the sweepable floor that the paths sweep, measured on pixels.
	// Floor marked in Request.Swept counts as swept.
	SweptFraction float64
	// Missed is the free floor left out, largest first, but for specks of 0.01 square metres or less.
	Missed []MissedArea
	// Warnings are one-line notes for the user, such as a start that had to be led out from a wall.
	Warnings []string
}

// Assignment is one robot's share of a plan.
type Assignment struct {
	Name  string
	Start Pose
	// Speed is in metres a second.
	Speed float64
	// Path is a polyline in world metres that begins at Start. It holds only corners, and for an idle robot only Start.
	Path orb.LineString
	// Times holds, under Options.Schedule, the second at which the robot is at each point of Path.
	Times []float64
	// Length is the path's, in metres.
	Length float64
	// Cost is the length with terrain, turns and Robot.Busy charged, over Speed.
	Cost float64
	// Region is the floor that this robot answers for. Regions do not overlap.
	Region orb.MultiPolygon
}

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
)
