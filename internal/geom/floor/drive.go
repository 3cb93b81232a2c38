package floor

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// Drive times paths on this floor, slow ground included, for a robot with some limits.
func (f *Floor) Drive(limits motion.Limits) motion.Drive {
	drive := motion.Drive{Limits: limits, Scale: f.Resolution, Reverses: f.Spec.Reverse}
	if f.Terrain != nil {
		drive.Slowness = func(a, b orb.Point) float64 { return f.segmentCost(a, b) / planar.Distance(a, b) }
	}
	return drive
}

// Charging is the floor with another charge, in metres, for a quarter turn.
func (f *Floor) Charging(turnCost float64) *Floor {
	g := *f
	g.TurnCost = turnCost / f.Resolution
	return &g
}
