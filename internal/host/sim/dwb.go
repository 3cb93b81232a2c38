package sim

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	// trajectorySteps is how many poses a trajectory has, besides its start.
	trajectorySteps = 12
	mostSamples     = 50
)

// dwb behaves like DWB with its standard critics: it tries velocities, and takes the one whose trajectory ends best.
type dwb struct {
	robot *Robot
	// goal loses the poses that have dropped out of sight behind the robot.
	goal goal

	leastSpeed, speedSamples, turnSamples float64
	behind                                float64
	// These weigh the critics. The noses are how far ahead of the robot the two that align it measure.
	pathDist, goalDist, pathAlign, goalAlign, obstacle, rotate float64
	pathNose, goalNose                                         float64
	checksFootprint                                            bool

	// Once within window of the end the robot is arriving, and must slow down. Below stopped it is turning, and may only do that.
	window, stopped, slowing float64
	arriving, turning        bool
	dither                   dither

	// The rest lasts for one cycle: the cells of the path in sight, the ones made for, and the distances to the path.
	path            []raster.Pixel
	target, aligned raster.Pixel
	fromPath        map[raster.Pixel]int
}

func newDWB(r *Robot, g goal) *dwb {
	given := section{r.Parameters, r.profile.Controller + "."}
	critics, _ := r.Parameters[given.prefix+"critics"].([]string)
	weight := func(critic string) float64 {
		if !slices.Contains(critics, critic) {
			return 0
		}
		return given.number(critic+".scale", 1)
	}
	perCell := r.costmap.resolution / 2
	return &dwb{
		robot: r, goal: g, leastSpeed: given.number("min_vel_x", 0), behind: min(r.costmap.half, given.positive("prune_distance", 2)),
		speedSamples: given.number("vx_samples", 20), turnSamples: given.number("vtheta_samples", 20),
		pathDist: perCell * weight("PathDist"), goalDist: perCell * weight("GoalDist"),
		pathAlign: perCell * weight("PathAlign"), goalAlign: perCell * weight("GoalAlign"),
		obstacle: weight("BaseObstacle"), rotate: weight("RotateToGoal"), checksFootprint: weight("ObstacleFootprint") > 0,
		pathNose: given.number("PathAlign.forward_point_distance", 0.325), goalNose: given.number("GoalAlign.forward_point_distance", 0.325),
		window: given.number("xy_goal_tolerance", 0.25), stopped: given.number("trans_stopped_velocity", 0.25),
		slowing: given.number("RotateToGoal.slowing_factor", 5), dither: dither{watched: weight("Oscillation") > 0},
		fromPath: map[raster.Pixel]int{},
	}
}

// sample is one speed or rate of turn to try, with what it comes to at each step of a trajectory.
type sample struct {
	wanted float64
	// moves are the steps' lengths or angles. For turns, facing holds the direction before each step and after the last.
	moves  [trajectorySteps]float64
	facing [trajectorySteps + 1]orb.Point
	sum    float64
}

// samples spans the velocities that can be reached in a time, and zero if that lies among them.
func samples(now, least, most, acceleration, seconds, count float64) (all []sample) {
	from := min(max(now, least), most)
	least, most = approach(from, least, acceleration*seconds), approach(from, most, acceleration*seconds)
	count = min(max(math.Floor(count), 2), mostSamples)
	all = make([]sample, 0, int(count)+1)
	for i := range int(count) {
		wanted := least + (most-least)*float64(i)/(count-1)
		if i > 0 && all[len(all)-1].wanted < 0 && wanted > 0 {
			all = append(all, sample{})
		}
		all = append(all, sample{wanted: wanted})
	}
	step := seconds / trajectorySteps
	for i := range all {
		s, velocity := &all[i], now
		for k := range s.moves {
			velocity = approach(velocity, s.wanted, acceleration*step)
			s.moves[k], s.sum = velocity*step, s.sum+velocity*step
		}
	}
	return all
}

func (d *dwb) command() (best twist, fault string) {
	r, p := d.robot, &d.robot.profile
	if !d.look() {
		return twist{}, pathOutOfSight
	}
	speeds := samples(r.velocity.forward, d.leastSpeed, r.Speed, p.Acceleration, p.Foresight, d.speedSamples)
	turns := samples(r.velocity.turn, -p.TurnRate, p.TurnRate, p.TurnAcceleration, p.Foresight, d.turnSamples)
	for i := range turns {
		t, yaw := &turns[i], r.Pose.Yaw
		for k := range t.facing {
			t.facing[k][1], t.facing[k][0] = math.Sincos(yaw)
			yaw += t.moves[min(k, trajectorySteps-1)]
		}
	}
	least := math.Inf(1)
	var trajectory [trajectorySteps + 1]orb.Point
	trajectory[0] = r.place()
	for i := range speeds {
		for k := range turns {
			speed, turn := &speeds[i], &turns[k]
			wanted := twist{speed.wanted, turn.wanted}
			if !d.allows(wanted) {
				continue
			}
			for step, length := range speed.moves {
				trajectory[step+1] = ahead(trajectory[step], turn.facing[step], length)
			}
			if score := d.score(wanted, trajectory[trajectorySteps], turn, least); score < least && d.clear(trajectory[:], turn) {
				least, best = score, wanted
			}
		}
	}
	if d.dither.note(best, r.Pose); math.IsInf(least, 1) {
		return twist{}, "no trajectory is legal"
	}
	return best, ""
}

func ahead(from, facing orb.Point, length float64) orb.Point {
	return orb.Point{from[0] + length*facing[0], from[1] + length*facing[1]}
}

// look finds the path in sight, which includes what the robot has passed. Its last pose is the target, however the path gets there.
func (d *dwb) look() (seesPath bool) {
	r, c, here, end := d.robot, d.robot.costmap, d.robot.place(), d.goal.end()
	near := firstMetres(d.goal.line, d.behind)
	first := slices.IndexFunc(near, func(p orb.Point) bool { return planar.Distance(here, p) < d.behind })
	if first < 0 {
		first = min(len(near), len(d.goal.line)-1)
	}
	d.goal.line = d.goal.line[first:]
	seen := untilBeyond(d.goal.line, here, min(r.profile.Lookahead, c.half))
	if len(seen) == 0 {
		return false
	}
	clear(d.fromPath)
	d.path = append(d.path[:0], c.cellAt(seen[0]))
	for i, to := range seen[1:] {
		from := seen[i]
		steps := max(math.Floor(planar.Distance(from, to)/c.resolution), 1)
		for step := 1.0; step <= steps; step++ {
			d.path = append(d.path, c.cellAt(ahead(from, orb.Point{to[0] - from[0], to[1] - from[1]}, step/steps)))
		}
	}
	sin, cos := math.Sincos(direction(here, end))
	beyond := ahead(seen[len(seen)-1], orb.Point{cos, sin}, d.goalNose)
	for axis := range beyond {
		beyond[axis] = min(max(beyond[axis], here[axis]-c.half), here[axis]+c.half)
	}
	d.target, d.aligned = d.path[len(d.path)-1], c.cellAt(beyond)
	d.arriving = d.arriving || d.rotate > 0 && planar.Distance(here, end) <= d.window
	d.turning = d.turning || d.arriving && math.Abs(r.velocity.forward) <= d.stopped
	return true
}

// allows is false for standing still, so a robot with nothing better to do creeps or turns.
func (d *dwb) allows(wanted twist) bool {
	switch {
	case wanted == twist{} || d.dither.forbids(wanted):
		return false
	case d.turning:
		return wanted.forward == 0
	}
	return !d.arriving || math.Abs(wanted.forward) < math.Abs(d.robot.velocity.forward)
}

// score judges a trajectory by its end, and gives up once it cannot beat another.
func (d *dwb) score(wanted twist, end orb.Point, turn *sample, toBeat float64) float64 {
	r, c, facing := d.robot, d.robot.costmap, turn.facing[trajectorySteps]
	cell := c.cellAt(end)
	score := d.goalDist*float64(blocksApart(cell, d.target)) + d.goalAlign*float64(blocksApart(c.cellAt(ahead(end, facing, d.goalNose)), d.aligned))
	if d.arriving {
		score += d.rotate * (d.slowing*wanted.forward*wanted.forward + math.Abs(wrap(d.goal.yaw-r.Pose.Yaw-turn.sum)))
	}
	if score >= toBeat {
		return score
	}
	score += d.obstacle*float64(c.cost(end)) + d.pathDist*d.offPath(cell)
	if score < toBeat && planar.Distance(r.place(), d.goal.end()) > d.pathNose {
		score += d.pathAlign * d.offPath(c.cellAt(ahead(end, facing, d.pathNose)))
	}
	return score
}

// blocksApart is the Manhattan distance, which like DWB's takes no notice of walls.
func blocksApart(a, b raster.Pixel) int { return max(a.X-b.X, b.X-a.X) + max(a.Y-b.Y, b.Y-a.Y) }

func (d *dwb) offPath(cell raster.Pixel) float64 {
	least, known := d.fromPath[cell]
	if !known {
		least = math.MaxInt
		for _, on := range d.path {
			least = min(least, blocksApart(cell, on))
		}
		d.fromPath[cell] = least
	}
	return float64(least)
}

// clear says that a trajectory, its start included, stays on the costmap and keeps the robot's centre out of inscribed cells.
func (d *dwb) clear(trajectory []orb.Point, turn *sample) bool {
	c, start := d.robot.costmap, trajectory[0]
	for i, p := range trajectory {
		if max(math.Abs(p[0]-start[0]), math.Abs(p[1]-start[1])) > c.half || d.obstacle > 0 && c.cost(p) >= inscribed ||
			d.checksFootprint && c.collides(planner.Pose{X: p[0], Y: p[1], Yaw: direction(orb.Point{}, turn.facing[i])}) {
			return false
		}
	}
	return true
}

// dither is the Oscillation critic: a slow robot that has reversed its turn may not reverse it again until it has moved.
type dither struct {
	watched  bool
	lastTurn float64
	// bound says that the turn was reversed, at the pose from.
	bound bool
	from  planner.Pose
}

func (o *dither) forbids(wanted twist) bool { return o.bound && wanted.turn*o.lastTurn < 0 }

func (o *dither) note(chosen twist, pose planner.Pose) {
	const slow, farEnough, turnedEnough = 0.05, 0.05, 0.2
	if o.watched && math.Abs(chosen.forward) <= slow && chosen.turn != 0 {
		if chosen.turn*o.lastTurn < 0 {
			o.bound, o.from = true, pose
		}
		o.lastTurn = chosen.turn
	}
	if o.bound && (planar.Distance(placeOf(pose), placeOf(o.from)) > farEnough || math.Abs(pose.Yaw-o.from.Yaw) > turnedEnough) {
		o.bound, o.lastTurn = false, 0
	}
}
