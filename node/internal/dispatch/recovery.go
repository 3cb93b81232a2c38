package dispatch

import (
	"fmt"
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

const (
	// maxFailures at one spot make a robot stuck.
	maxFailures = 9
	// failureRetry is long enough for a costmap to show what was in the way.
	failureRetry = 700 * time.Millisecond
	// backOff is the metres that a robot moves to get more room, and skip those of its route that it then leaves out.
	backOff, skip = 0.15, 0.15
	nudgeSpeed    = 0.05
)

// fail notes a goal that did not get the robot where it should be. It tries the same again, and from then on
// moves the robot into the open and takes the route up a little further on. It never supposes an obstacle.
func (d *Dispatcher) fail(r *fleet.Robot, c *client, format string, args ...any) {
	if !tracker.Near(r.Place(), c.failedAt, tracker.Departure) {
		c.failures, c.failedAt = 0, r.Place()
	}
	c.failures++
	c.retryAt, c.turns, c.escape, c.escaping = d.env.Now+failureRetry, 0, nil, c.failures > 1
	d.env.Throttled(env.Warn, r.Name+" goal", "%s/follow_path %s", r.Name, fmt.Sprintf(format, args...))
	if c.failures >= maxFailures {
		d.fleet.TakeOut(r, state.Stall)
	}
}

// escape sets about getting a robot more room, with a behaviour of Nav2's if one suits, and otherwise with goals.
// It says whether it has given a command.
func (d *Dispatcher) escape(r *fleet.Robot, c *client, limit float64) (commanded bool) {
	// A vehicle cannot be moved about freely, so it is planned for from where it stands.
	if c.escaping = false; d.world.View.Usable.Spec.IsVehicle() {
		r.Balked = true
		return false
	}
	if c.failures > 2 {
		r.Released = min(limit, r.Progress+skip)
		r.Progress = r.Released
	}
	room := func(turn float64) float64 { return d.roomAt(ahead(r.Place(), r.Pose.Yaw+turn, backOff)) }
	if here := d.roomAt(r.Place()); d.Nudge != nil && c.failures%2 == 0 && max(room(0), room(math.Pi)) > here {
		metres := math.Copysign(backOff, room(0)-room(math.Pi))
		if d.Nudge(d.lastGoal+1, r.Name, metres, nudgeSpeed) {
			d.command(r, c, order{purpose: nudge}, nil)
			return true
		}
	}
	// Turning may be what the controller refuses, so every other try keeps as near the robot's heading as gains room.
	best, bestScore := 0.0, math.Inf(-1)
	for turn := -math.Pi; turn < math.Pi; turn += math.Pi / 12 {
		score := room(turn) - 0.002*math.Abs(turn)
		if c.failures%2 == 1 && room(turn) > d.roomAt(r.Place())+0.02 {
			score = 1 - 0.1*math.Abs(turn)
		}
		if score > bestScore {
			best, bestScore = turn, score
		}
	}
	if room(best) > d.roomAt(r.Place()) {
		route := polyline.NewRoute(orb.LineString{r.Place(), ahead(r.Place(), r.Pose.Yaw+best, backOff)})
		c.escape = &stretch{route: route, to: route.Length(), stops: true}
	}
	return false
}

// roomAt is the distance from a place to the nearest obstacle or other robot, up to as much as any robot needs.
func (d *Dispatcher) roomAt(place orb.Point) float64 {
	options := &d.env.Settings.Planner
	return d.world.View.Usable.Clearance(place, options.RobotRadius+options.Margin+backOff/2)
}
