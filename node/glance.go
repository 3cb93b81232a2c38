package node

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/planner"
)

// Glance is what a display needs besides the topics that a Mission publishes. What it points to never changes,
// so another goroutine may read it.
type Glance struct {
	// Map, Keepout, Zone and Options are as in Report.
	Map, Keepout *planner.Grid
	Zone         orb.MultiPolygon
	Options      planner.Options
	// Plan is the one in force, or nil. Its Owner is on the map that it was made for.
	Plan   *planner.Result
	Paused bool
	// Robots names the fleet, and Poses holds the latest of each in the map's frame, or nil before its first.
	Robots []string
	Poses  []*planner.Pose
}

// Glance takes time in proportion to the fleet's size only.
func (m *Mission) Glance() Glance {
	w, asked := m.world, m.world.Asked()
	glance := Glance{Map: w.Map, Keepout: w.Keepout, Zone: asked.Zone, Options: asked.Options, Paused: m.job.Paused}
	if plan := m.replanner.Plan; plan != nil {
		glance.Plan = plan.Result
	}
	for _, r := range m.fleet.Robots {
		var pose *planner.Pose
		if r.State != state.Unlocated {
			pose = new(r.Pose)
		}
		glance.Robots, glance.Poses = append(glance.Robots, r.Name), append(glance.Poses, pose)
	}
	return glance
}
