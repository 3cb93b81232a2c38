// Package sim simulates a fleet of differential-drive or steered robots. Fleet is the robots alone;
// Run joins them to a mission in one process, faster than real time.
package sim

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// Model is how the robots behave. The zero value is point robots that follow their paths exactly.
type Model struct {
	// Radius is the body's, in metres.
	Radius float64
	// Footprint, if set, is the body in place of that disc, in Nav2's spelling. Steering limits how it turns.
	Footprint string
	motion.Steering
	// Controller, if set, gives the robots limited acceleration and a model of Nav2's controller server with these
	// parameters. Lookahead and GoalTolerance then count for nothing.
	Controller nav2.Parameters
	// Behaviours gives the robots Nav2's behaviour server.
	Behaviours bool
	// Speed and Acceleration are as in planner.Options. The second binds only robots that keep exactly to their paths.
	Speed, Acceleration float64
	// TurnRate is in radians a second. Zero means that of a robot whose wheels are at its rim and turn at full speed,
	// or 1.8 with a Controller.
	TurnRate float64
	// Lookahead, if positive, makes the robots steer for a point that many metres ahead, and stop within
	// GoalTolerance of the end, as Nav2's controllers do. Otherwise they keep exactly to their paths.
	Lookahead, GoalTolerance float64
	// PoseNoise is the standard deviation, in metres and radians, of the error in each reported pose.
	PoseNoise float64
	// DelayChance is the chance, each second, that a driving robot halts for up to five seconds.
	DelayChance float64
	Seed        uint64
	// Runtime and ChargeTime are as in planner.Options. Batteries drain faster than stated by the share ExtraDrain.
	Runtime, ChargeTime, ExtraDrain float64

	// These come from the mission's settings.
	controllerID, goalCheckerID string
	legend                      *floor.Legend
}

func (m Model) profile() nav2.Profile {
	return nav2.Read(m.Controller, m.controllerID, m.goalCheckerID)
}

// Caveat says what the simulator cannot do of what the model asks, or is empty.
func (m Model) Caveat() string {
	if p := m.profile(); p.Known() && p.Kind == nav2.Unknown {
		return fmt.Sprintf("the simulator has no model of %.100q, so the robots steer like Regulated Pure Pursuit", p.Plugin)
	}
	return ""
}

// In so short a time a robot goes straight, near enough to find contacts and obstacles. The second divides Nav2's cycle.
const idealSlice, nav2Slice = 20 * time.Millisecond, 25 * time.Millisecond

// grace is the overlap that is no touch, so that a plan may pass at exactly the body's radius.
const grace = 0.005

// Fleet is robots on a map. It is not safe for use by several goroutines.
type Fleet struct {
	// Robots are in the order given.
	Robots []*Robot
	// Contacts counts the times that two bodies have come to overlap. Robots drive on through each other.
	Contacts int
	// Bumps counts the times that a body has come to touch a wall or a box.
	Bumps int
	// Elapsed is the sum of the steps.
	Elapsed time.Duration

	model    Model
	grid     *planner.Grid
	world    *world
	touching map[[2]int]bool
	// body is the footprint less the grace, and core what of it a box stops. Both are nil for discs.
	body, core *motion.Body
}

// NewFleet puts robots on a map. A robot without a speed drives at its controller's, or else at 1 m/s.
func NewFleet(grid *planner.Grid, robots []planner.Robot, model Model) *Fleet {
	f := &Fleet{model: model, grid: grid, world: newWorld(grid, model.legend), touching: map[[2]int]bool{}}
	if body, _ := motion.ParseFootprint(model.Footprint); body != nil {
		f.body, f.core, f.model.Radius = shrunk(body, grace), shrunk(body, grid.Resolution), body.Inner
	} else {
		f.model.Footprint = ""
	}
	for i, given := range robots {
		f.Robots = append(f.Robots, newRobot(f, given, uint64(i)))
	}
	return f
}

// Start is when every simulation begins: a second after the epoch, because a zero stamp means "none" in ROS.
var Start = time.Unix(1, 0)

// Frame is the frame of the simulated map and poses.
const Frame = "map"

// Now is the simulated time.
func (f *Fleet) Now() time.Time { return Start.Add(f.Elapsed) }

// Header is that of a message sent now.
func (f *Fleet) Header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(f.Now()), FrameID: Frame}
}

// Robot finds a robot by name, or returns nil.
func (f *Fleet) Robot(name string) *Robot {
	if i := slices.IndexFunc(f.Robots, func(r *Robot) bool { return r.Name == name }); i >= 0 {
		return f.Robots[i]
	}
	return nil
}

// Map is the map with the mapped obstacles that are on the floor. Each change makes a new one.
func (f *Fleet) Map() *planner.Grid { return f.grid }

// AddObstacle puts a box on the floor, unless a robot is in the way just now. Robots stop short of it.
func (f *Fleet) AddObstacle(o Obstacle) (added bool) {
	// The room left lets a robot beside the box find a way out on the map's pixels.
	room := f.model.Radius + 2*f.grid.Resolution
	if slices.ContainsFunc(f.Robots, func(r *Robot) bool { return distanceTo(o.Box, r.place()) < room }) {
		return false
	}
	f.setBoxes(append(f.world.boxes, o), o)
	return true
}

// RemoveObstacle takes a box away again.
func (f *Fleet) RemoveObstacle(o Obstacle) {
	f.setBoxes(slices.DeleteFunc(slices.Clone(f.world.boxes), func(other Obstacle) bool { return other == o }), o)
}

func (f *Fleet) setBoxes(boxes []Obstacle, changed Obstacle) {
	if f.world.setBoxes(boxes); !changed.Unmapped {
		f.grid = f.world.mapped()
	}
}

// Ending is the end of a robot's path.
type Ending struct {
	Robot *Robot
	// Fault says why the robot gave up, and is empty if it arrived.
	Fault string
}

// Step lets time pass, and lists the paths that ended.
func (f *Fleet) Step(duration time.Duration) []Ending {
	slice := idealSlice
	if f.model.Controller != nil {
		slice = nav2Slice
	}
	var endings []Ending
	before := make([]orb.Point, len(f.Robots))
	for ; duration > 0; duration -= slice {
		f.Elapsed += min(duration, slice)
		for i, r := range f.Robots {
			pose := r.Pose
			before[i] = r.place()
			if ending, ended := r.step(min(duration, slice).Seconds()); ended {
				endings = append(endings, ending)
			}
			r.usePower(min(duration, slice).Seconds(), pose)
		}
		f.countContacts(before)
	}
	return endings
}

func (f *Fleet) countContacts(before []orb.Point) {
	least := 2*f.model.Radius - grace
	for i, a := range f.Robots {
		for k, b := range f.Robots[:i] {
			was := orb.Point{before[i][0] - before[k][0], before[i][1] - before[k][1]}
			now := orb.Point{a.Pose.X - b.Pose.X, a.Pose.Y - b.Pose.Y}
			if f.body == nil && (was == now || min(math.Abs(was[0]), math.Abs(now[0])) > 4*least+1) {
				continue
			}
			pair, apart := [2]int{k, i}, planar.DistanceFromSegment(was, now, orb.Point{})
			if apart >= least && (f.body == nil || apart > 2*f.body.Outer || !f.body.Overlaps(poseOf(a.Pose), poseOf(b.Pose))) {
				delete(f.touching, pair)
			} else if !f.touching[pair] {
				f.touching[pair] = true
				f.Contacts++
			}
		}
	}
}
