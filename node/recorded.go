package node

import (
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
)

// recorded is the route that a robot in a recording was really given, and its place on it.
type recorded struct {
	route    *polyline.Route
	progress float64
}

// AssumePlan is for replays, whose robots cannot follow new paths. It says that they were given this plan.
// The Mission still makes and publishes its own, but holds the robots to these paths while they keep to them.
// It does nothing with Settings.FollowPath, or for a plan in another frame than the map's.
func (m *Mission) AssumePlan(now time.Time, plan *msgs.Plan) {
	if !m.enter(now) || m.settings.FollowPath || tf.Frame(plan.Header.FrameID) != m.floor.frame {
		return
	}
	// A running job builds on the routes that are about to go.
	m.discardJob()
	for _, a := range plan.Assignments {
		i := slices.IndexFunc(m.robots, func(r *robot) bool { return r.name == a.Name })
		if line, ok := finiteLine(a.Path); i >= 0 && ok {
			m.robots[i].recorded = &recorded{route: polyline.NewRoute(line)}
			m.takeRecorded(m.robots[i])
		}
	}
}

func finiteLine(points []msgs.Point) (line orb.LineString, ok bool) {
	const farthest = 1e7
	for _, p := range points {
		if line = append(line, orb.Point{p.X, p.Y}); !near(orb.Point{p.X, p.Y}, orb.Point{}, farthest) {
			return nil, false
		}
	}
	return line, len(line) > 0
}

// takeRecorded puts a robot that has work on its recorded route, unless it has left that.
func (m *Mission) takeRecorded(r *robot) {
	if r.recorded == nil || r.route == nil {
		return
	}
	way := r.recorded.route
	progress, offset := way.Advance(r.recorded.progress, way.Length(), r.place())
	if offset > m.settings.StrayDistance {
		r.recorded = nil
		return
	}
	r.doneBefore += r.progress - r.recorded.progress
	r.route, r.timed, r.times = way, nil, nil
	r.progress, r.offset, r.recorded.progress = progress, offset, progress
}
