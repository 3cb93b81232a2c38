package sim

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// nudge is the BackUp and DriveOnHeading of Humble's behaviour server, at their defaults.
type nudge struct {
	robot *Robot
	from  orb.Point
	// velocity is negative for backing up.
	length, velocity float64
	// due is the seconds until the next cycle.
	due float64
}

// Nudge drives the robot straight ahead, or backwards for negative metres, in place of any path, if it has a behaviour server.
func (r *Robot) Nudge(metres, speed float64) (offered bool) {
	if r.fleet.model.Behaviours {
		r.follower = &nudge{robot: r, from: r.place(), length: math.Abs(metres), velocity: math.Copysign(speed, metres)}
	}
	return r.fleet.model.Behaviours
}

func (n *nudge) left() float64 { return max(n.length-planar.Distance(n.from, n.robot.place()), 0) }

// steer tests the present pose along with those ahead, so a robot whose footprint touches a lethal cell is not moved.
func (n *nudge) steer(seconds float64) (ended bool, fault string) {
	const period, foresight = 0.1, 2
	if n.due -= seconds; n.due > 1e-9 {
		return false, ""
	}
	if n.velocity == 0 {
		return true, "the speed is zero"
	}
	r, left := n.robot, n.left()
	sin, cos := math.Sincos(r.Pose.Yaw)
	for t := 0.0; t < foresight && t*math.Abs(n.velocity) < left; t += period {
		pose := r.Pose
		if pose.X, pose.Y = pose.X+t*n.velocity*cos, pose.Y+t*n.velocity*sin; r.costmap.collides(pose) {
			return true, "collision ahead"
		}
	}
	n.due, r.wanted = period, twist{forward: n.velocity}
	return left == 0, ""
}
