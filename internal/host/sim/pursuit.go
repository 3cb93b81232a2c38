package sim

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

// pursuit behaves like Regulated Pure Pursuit.
type pursuit struct {
	robot *Robot
	// goal loses the poses that the robot has passed.
	goal   goal
	period float64
	nav2.Profile

	// With a lookaheadTime, the look-ahead goes with the speed, from shortest to the profile's.
	lookaheadTime, shortest float64
	searchLength            float64
	// The robot slows on curves tighter than tightRadius and within wallDistance of a wall, but not below leastSpeed.
	tightRadius, leastSpeed           float64
	wallDistance, wallGain, wallDecay float64
	leastApproachSpeed                float64
	foresees                          bool
}

func newPursuit(r *Robot, g goal, period float64) *pursuit {
	given := section{r.Parameters, r.profile.Controller + "."}
	p := &pursuit{
		robot: r, goal: g, period: period, Profile: r.profile,
		searchLength: given.positive("max_robot_pose_search_dist", r.costmap.half),
		leastSpeed:   given.number("regulated_linear_scaling_min_speed", 0.25), leastApproachSpeed: given.number("min_approach_linear_velocity", 0.05),
		foresees: given.flag("use_collision_detection", true),
	}
	if p.Kind != nav2.Pursuit {
		// This stands in for the plugins of which there is no model.
		stock := nav2.Read(StockPursuit(0), "", "")
		stock.GoalTolerance, stock.TurnRate = p.GoalTolerance, cmp.Or(p.TurnRate, stock.TurnRate)
		if m := r.fleet.model; m.TurningRadius > 0 {
			stock.PivotAngle = math.Inf(1)
		}
		stock.Reverses = p.Reverses && r.fleet.model.Reverse
		p.Profile = stock
	}
	if given.flag("use_velocity_scaled_lookahead_dist", false) {
		p.lookaheadTime, p.shortest = given.number("lookahead_time", 1.5), given.number("min_lookahead_dist", 0.3)
	}
	if given.flag("use_regulated_linear_velocity_scaling", true) {
		p.tightRadius = given.number("regulated_linear_scaling_min_radius", 0.9)
	}
	if p.wallDecay = given.number("inflation_cost_scaling_factor", 3); p.wallDecay > 0 && given.flag("use_cost_regulated_linear_velocity_scaling", true) {
		p.wallDistance, p.wallGain = given.number("cost_scaling_dist", 0.6), given.number("cost_scaling_gain", 1)
	}
	return p
}

func (p *pursuit) command() (wanted twist, fault string) {
	r, here := p.robot, p.robot.place()
	p.goal.line = p.goal.line[nearestTo(here, firstMetres(p.goal.line, p.searchLength)):]
	seen := untilBeyond(p.goal.line, here, r.costmap.half)
	if len(seen) == 0 {
		return twist{}, pathOutOfSight
	}
	carrot := p.carrot(seen)
	distance, angle := planar.Distance(here, carrot), bearing(r, carrot)
	switch pivots := !math.IsInf(p.PivotAngle, 1); {
	case pivots && distance < p.GoalTolerance:
		wanted.turn = p.pivot(wrap(p.lastYaw(seen) - r.Pose.Yaw))
	case math.Abs(angle) > p.PivotAngle && (!p.Reverses || !p.goal.backward):
		wanted.turn = p.pivot(angle)
	default:
		curvature := 0.0
		if distance*distance > 0.001 {
			curvature = 2 * math.Sin(angle) / distance
		}
		wanted.forward = p.speed(curvature, seen)
		if p.Reverses && math.Abs(angle) > math.Pi/2 {
			wanted.forward = -wanted.forward
		}
		wanted.turn = wanted.forward * curvature
	}
	if p.foresees && p.collides(wanted, distance) {
		return twist{}, "collision ahead"
	}
	return wanted, ""
}

// lastYaw is that of the last pose in sight. All but the goal's last are taken to face along the path.
func (p *pursuit) lastYaw(seen orb.LineString) float64 {
	if n := len(seen); n < len(p.goal.line) {
		return direction(seen[n-1], p.goal.line[n])
	}
	return p.goal.yaw
}

// carrot is where the path first leaves the circle of the look-ahead, or else its end.
func (p *pursuit) carrot(seen orb.LineString) orb.Point {
	here, radius := p.robot.place(), p.Lookahead
	if p.lookaheadTime > 0 {
		radius = min(max(math.Abs(p.robot.velocity.forward)*p.lookaheadTime, p.shortest), radius)
	}
	n := len(untilBeyond(seen, here, radius))
	if n == 0 || n == len(seen) {
		return seen[max(n-1, 0)]
	}
	inside := seen[n-1]
	sin, cos := math.Sincos(direction(inside, seen[n]))
	along := (here[0]-inside[0])*cos + (here[1]-inside[1])*sin
	along += math.Sqrt(max(radius*radius-planar.DistanceSquared(here, inside)+along*along, 0))
	return orb.Point{inside[0] + along*cos, inside[1] + along*sin}
}

// pivot is the rate at which to turn on the spot through an angle.
func (p *pursuit) pivot(angle float64) float64 {
	rate := approach(p.robot.velocity.turn, math.Copysign(p.TurnRate, angle), p.TurnAcceleration*p.period)
	if stoppable := min(math.Sqrt(2*p.TurnAcceleration*math.Abs(angle)), math.Abs(angle)/p.period); math.Abs(rate) > stoppable {
		return math.Copysign(stoppable, angle)
	}
	return rate
}

func (p *pursuit) speed(curvature float64, seen orb.LineString) float64 {
	r, share := p.robot, 1.0
	if tightness := math.Abs(curvature) * p.tightRadius; tightness > 1 {
		share = 1 / tightness
	}
	if p.wallDistance > 0 {
		// The distance comes from the cost, so a free cell is endlessly far from a wall.
		distance := r.costmap.inner - math.Log(float64(r.costmap.cost(r.place()))/(inscribed-1))/p.wallDecay
		if distance < p.wallDistance {
			share = min(share, p.wallGain*distance/p.wallDistance)
		}
	}
	speed := max(share*r.Speed, p.leastSpeed)
	if planar.Length(seen) < p.Approach {
		speed = min(speed, max(speed*planar.Distance(r.place(), seen[len(seen)-1])/p.Approach, p.leastApproachSpeed))
	}
	return min(speed, r.Speed)
}

// collides tests the present pose, and then the arc of a command a cell at a time, up to the carrot.
func (p *pursuit) collides(wanted twist, carrotDistance float64) bool {
	c, pose := p.robot.costmap, p.robot.Pose
	step := c.resolution / math.Abs(wanted.forward)
	if math.Abs(wanted.forward) < 0.01 && math.Abs(wanted.turn) > 0.01 {
		step = c.resolution / c.outer / math.Abs(wanted.turn)
	}
	for ahead := step; !c.collides(pose); ahead += step {
		sin, cos := math.Sincos(pose.Yaw)
		pose.X, pose.Y, pose.Yaw = pose.X+step*wanted.forward*cos, pose.Y+step*wanted.forward*sin, pose.Yaw+step*wanted.turn
		if ahead >= p.Foresight || planar.Distance(placeOf(pose), p.robot.place()) > carrotDistance {
			return false
		}
	}
	return true
}
