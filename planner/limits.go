package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

func (r *Robot) limits() motion.Limits {
	return motion.Limits{Speed: r.Speed, Acceleration: r.Acceleration, TurnRate: r.TurnRate}
}

// withFleetLimits gives a robot the fleet's limits where it has none of its own.
func (o *Options) withFleetLimits(r Robot) Robot {
	limits := r.limits().Or(motion.Limits{Speed: o.Speed, Acceleration: o.Acceleration, TurnRate: o.TurnRate}).Or(motion.Limits{Speed: 1})
	r.Speed, r.Acceleration, r.TurnRate = limits.Speed, limits.Acceleration, limits.TurnRate
	r.Runtime, r.ChargeTime = cmp.Or(r.Runtime, o.Runtime), cmp.Or(r.ChargeTime, o.ChargeTime)
	return r
}

// timed says that some robot's cost is its driving time.
func (j *job) timed() bool {
	return slices.ContainsFunc(j.fleet, func(m member) bool { return m.limits().Timed() })
}

// turnMetres is what the search charges a robot for a quarter turn. Which corners can be rounded is known only later,
// so it is partway between what a sharp one and a lane change's arc take.
func (j *job) turnMetres(m *member) float64 {
	limits, pitch := m.limits(), j.request.pitch()
	if !limits.Timed() {
		return j.request.TurnCost
	}
	sharpShare, radius := 0.5, min(pitch/2, limits.EasyRadius())
	if j.request.CellMoves || radius < j.request.LeastArc {
		sharpShare = 1
	}
	seconds := sharpShare*limits.CornerSeconds(math.Pi/2, 0) + (1-sharpShare)*limits.CornerSeconds(math.Pi/2, radius)
	// However nimble the robot, every turn leaves scraps.
	return max(seconds*limits.Speed, pitch/2)
}

// priceTurns gives the floor the fleet's mean charge for a turn.
func (j *job) priceTurns() {
	if j.turnCost = j.request.TurnCost; j.timed() {
		if i := slices.IndexFunc(j.fleet, func(m member) bool { return !m.limits().Timed() }); i >= 0 {
			j.warn("robot %q has neither an acceleration nor a turn rate, so unlike the others' its cost is not its driving time; give it one", j.fleet[i].Name)
		}
		j.turnCost = 0
		for i := range j.fleet {
			j.turnCost += j.turnMetres(&j.fleet[i]) / float64(len(j.fleet))
		}
		j.floor = j.floor.Charging(j.turnCost)
	}
}

// searchSpeed is a robot's speed for a search that charges all robots alike for turns: lower if its own are dearer.
func (j *job) searchSpeed(m *member) float64 {
	const pitchesPerTurn = 4
	between := pitchesPerTurn * j.request.pitch()
	return m.Speed * ((between + j.turnCost) / (between + j.turnMetres(m)))
}
