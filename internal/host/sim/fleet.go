// Package sim simulates a fleet of differential-drive robots. Fleet is the robots alone;
// Run joins them to a mission in one process, faster than real time.
package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// Model is how the robots behave. The zero value is point robots that follow their paths exactly.
type Model struct {
	// Radius is the body's, in metres.
	Radius float64
	// TurnRate is in radians a second. Zero means that of a robot whose wheels are at its rim and turn at full speed.
	TurnRate float64
	// Lookahead, if positive, makes the robots steer for a point that many metres ahead, and stop within
	// GoalTolerance of the end, as Nav2's controllers do. Otherwise they turn on the spot at every corner.
	Lookahead, GoalTolerance float64
	// PoseNoise is the standard deviation, in metres and radians, of the error in each reported pose.
	PoseNoise float64
	// DelayChance is the chance, each second, that a driving robot halts for up to five seconds.
	DelayChance float64
	Seed        uint64
}

// Fleet is robots on a map. It is not safe for use by several goroutines.
type Fleet struct {
	// Robots are in the order given.
	Robots []*Robot
	// Contacts counts the times that two bodies have come to overlap. Robots drive on through each other.
	Contacts int
	// Elapsed is the sum of the steps.
	Elapsed time.Duration

	model     Model
	grid      *planner.Grid
	obstacles []orb.Bound
	touching  map[[2]int]bool
}

// NewFleet puts robots on a map. A robot without a speed drives at 1 m/s.
func NewFleet(grid *planner.Grid, robots []planner.Robot, model Model) *Fleet {
	f := &Fleet{model: model, grid: grid, touching: map[[2]int]bool{}}
	for i, given := range robots {
		r := &Robot{Name: given.Name, Start: given.Start, Pose: given.Start, Speed: cmp.Or(given.Speed, 1), fleet: f}
		r.turnRate = cmp.Or(model.TurnRate, r.Speed/max(model.Radius, 0.1))
		// Separate streams keep the delays the same whether or not there is noise.
		r.noise, r.delays = rand.New(rand.NewPCG(model.Seed, uint64(2*i))), rand.New(rand.NewPCG(model.Seed, uint64(2*i+1)))
		r.Track = orb.LineString{r.place()}
		f.Robots = append(f.Robots, r)
	}
	return f
}

// Robot finds a robot by name, or returns nil.
func (f *Fleet) Robot(name string) *Robot {
	if i := slices.IndexFunc(f.Robots, func(r *Robot) bool { return r.Name == name }); i >= 0 {
		return f.Robots[i]
	}
	return nil
}

// Map is the map with the mapped obstacles that have been added. Each AddObstacle makes a new one.
func (f *Fleet) Map() *planner.Grid { return f.grid }

// AddObstacle puts a box on the floor, unless a robot is in the way just now. Robots stop short of it.
func (f *Fleet) AddObstacle(o Obstacle) (added bool) {
	// The room left lets a robot beside the box find a way out on the map's pixels.
	room := f.model.Radius + 2*f.grid.Resolution
	if slices.ContainsFunc(f.Robots, func(r *Robot) bool { return distanceTo(o.Box, r.place()) < room }) {
		return false
	}
	f.obstacles = append(f.obstacles, o.Box)
	if o.Unmapped {
		return true
	}
	// Every pixel that the box touches is occupied.
	mask := floor.Inside(gridmsg.Raster(f.grid).Placement, o.Box.Pad(0.499*f.grid.Resolution).ToPolygon())
	f.grid = new(*f.grid)
	f.grid.Data = slices.Clone(f.grid.Data)
	raster.Fill(f.grid.Data, mask, floor.Occupied)
	return true
}

func distanceTo(box orb.Bound, p orb.Point) float64 {
	return math.Hypot(max(box.Min[0]-p[0], p[0]-box.Max[0], 0), max(box.Min[1]-p[1], p[1]-box.Max[1], 0))
}

// blocks says whether a short move takes a body into an added obstacle.
func (f *Fleet) blocks(from, to orb.Point) bool {
	// A plan keeps its distance from the centres of pixels, which lie up to this far inside the box.
	reach := max(f.model.Radius-f.grid.Resolution, 1e-3)
	return slices.ContainsFunc(f.obstacles, func(box orb.Bound) bool {
		return distanceTo(box, to) < min(reach, distanceTo(box, from))
	})
}

// Ending is the end of a robot's path.
type Ending struct {
	Robot *Robot
	// Blocked says that the robot met an obstacle and did not arrive.
	Blocked bool
}

// Step lets time pass, and lists the paths that ended.
func (f *Fleet) Step(duration time.Duration) []Ending {
	// In so short a time a robot goes straight, near enough to find contacts and obstacles.
	const slice = 20 * time.Millisecond
	var endings []Ending
	before := make([]orb.Point, len(f.Robots))
	for ; duration > 0; duration -= slice {
		f.Elapsed += min(duration, slice)
		for i, r := range f.Robots {
			before[i] = r.place()
			if ending, ended := r.step(min(duration, slice).Seconds()); ended {
				endings = append(endings, ending)
			}
		}
		f.countContacts(before)
	}
	return endings
}

func (f *Fleet) countContacts(before []orb.Point) {
	// Bodies that a schedule lets pass at exactly two radii do not touch.
	const grace = 0.005
	least := 2*f.model.Radius - grace
	for i, a := range f.Robots {
		for k, b := range f.Robots[:i] {
			was := orb.Point{before[i][0] - before[k][0], before[i][1] - before[k][1]}
			now := orb.Point{a.Pose.X - b.Pose.X, a.Pose.Y - b.Pose.Y}
			if was == now || min(math.Abs(was[0]), math.Abs(now[0])) > 4*least+1 {
				continue
			}
			pair := [2]int{k, i}
			if planar.DistanceFromSegment(was, now, orb.Point{}) >= least {
				delete(f.touching, pair)
			} else if !f.touching[pair] {
				f.touching[pair] = true
				f.Contacts++
			}
		}
	}
}

// Robot is one simulated robot. Only its methods should change it.
type Robot struct {
	Name string
	// Start and Pose are true poses.
	Start, Pose planner.Pose
	Speed       float64
	// Track is the way driven, and Driven its length.
	Track  orb.LineString
	Driven float64
	// StoppedAt is the fleet's Elapsed time when the robot last moved.
	StoppedAt time.Duration
	// Stalled robots no longer move. Silent ones no longer report their poses either.
	Stalled, Silent bool

	fleet         *Fleet
	turnRate      float64
	noise, delays *rand.Rand
	follower      follower
	haltedFor     float64
}

func (r *Robot) place() orb.Point { return orb.Point{r.Pose.X, r.Pose.Y} }

// Follow starts the robot on a path, in place of any other. It refuses an empty path or one with a number that is not finite.
func (r *Robot) Follow(path *msgs.Path) (accepted bool) {
	line := make(orb.LineString, len(path.Poses))
	for i, pose := range path.Poses {
		line[i] = orb.Point{pose.Pose.Position.X, pose.Pose.Position.Y}
		if !(math.Abs(line[i][0])+math.Abs(line[i][1]) < 1e9) {
			return false
		}
	}
	if len(line) > 0 {
		r.follower = newFollower(r, line)
	}
	return len(line) > 0
}

// Stop drops the robot's path. No Ending follows.
func (r *Robot) Stop() { r.follower = nil }

// Left is the metres of its path that the robot has yet to drive.
func (r *Robot) Left() float64 {
	if r.follower == nil {
		return 0
	}
	return r.follower.left()
}

// Fail breaks the robot down for good.
func (r *Robot) Fail(failure Failure) { r.Stalled, r.Silent = true, r.Silent || !failure.KeepsTalking }

// Report is the pose that the robot believes it has, unless it is silent.
func (r *Robot) Report() (pose msgs.Pose, speaks bool) {
	blur := func(value float64) float64 { return value + r.fleet.model.PoseNoise*r.noise.NormFloat64() }
	return msgs.NewPose(blur(r.Pose.X), blur(r.Pose.Y), blur(r.Pose.Yaw)), !r.Silent
}

func (r *Robot) step(seconds float64) (ending Ending, ended bool) {
	const longestHalt = 5
	if r.follower == nil || r.Stalled {
		return ending, false
	}
	if r.haltedFor <= 0 && r.delays.Float64() < r.fleet.model.DelayChance*seconds {
		r.haltedFor = longestHalt * r.delays.Float64()
	}
	if r.haltedFor > 0 {
		r.haltedFor -= seconds
		return ending, false
	}
	arrived, blocked := r.follower.steer(seconds)
	if arrived || blocked {
		r.follower = nil
	}
	return Ending{r, blocked}, arrived || blocked
}

// moveTo drives straight to a point, unless an obstacle is in the way.
func (r *Robot) moveTo(to orb.Point) (moved bool) {
	from := r.place()
	if r.fleet.blocks(from, to) {
		return false
	}
	r.Pose.X, r.Pose.Y, r.StoppedAt = to[0], to[1], r.fleet.Elapsed
	r.Driven += planar.Distance(from, to)
	if n := len(r.Track); n > 1 && planar.DistanceFromSegment(r.Track[n-2], to, from) < 1e-7 {
		r.Track = r.Track[:n-1]
	}
	r.Track = append(r.Track, to)
	return true
}
