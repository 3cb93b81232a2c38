package sim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// The drive of a robot with Nav2, in metres, radians and seconds.
const driveAcceleration, driveTurnAcceleration, driveTurnRate = 2.5, 3.2, 1.8

const boxInTheWay = "an obstacle is in the way"

// twist is a velocity, in metres and radians a second.
type twist struct{ forward, turn float64 }

// follower is what has charge of a robot's motion.
type follower interface {
	// steer is called for each short time. A follower that has ended with no fault has arrived.
	steer(seconds float64) (ended bool, fault string)
	left() float64
}

// Robot is one simulated robot. Only its methods should change it.
type Robot struct {
	Name string
	// Start and Pose are true poses.
	Start, Pose planner.Pose
	Speed       float64
	// Parameters describe its controller, whether or not that is Nav2's.
	Parameters nav2.Parameters
	// Track is the way driven, and Driven its length.
	Track  orb.LineString
	Driven float64
	// StoppedAt is the fleet's Elapsed time when the robot last moved.
	StoppedAt time.Duration
	// Stalled robots no longer move. Silent ones no longer report their poses either.
	Stalled, Silent bool
	battery
	tool

	fleet                  *Fleet
	profile                nav2.Profile
	costmap                *costmap
	acceleration, turnRate float64
	velocity, wanted       twist
	noise, delays          *rand.Rand
	follower               follower
	haltedFor              float64
	touching               bool
	// glides says that only its acceleration limits the robot in a bend.
	glides bool
	// pinned is the last index in Track that something refers to.
	pinned int
}

func newRobot(f *Fleet, given planner.Robot, index uint64) *Robot {
	m := f.model
	r := &Robot{Name: given.Name, Start: given.Start, Pose: given.Start, fleet: f, Track: orb.LineString{placeOf(given.Start)}}
	r.battery = newBattery(given, m)
	r.Speed, r.acceleration = cmp.Or(given.Speed, m.Speed, m.profile().Speed, 1), cmp.Or(given.Acceleration, m.Acceleration)
	if r.turnRate = cmp.Or(given.TurnRate, m.TurnRate); r.turnRate == 0 {
		r.turnRate, r.glides = r.Speed/max(m.Radius, 0.1), r.acceleration > 0
	}
	cells := f.grid.Origin
	if r.hasNav2() {
		// Nav2's cells begin at the odometry's origin. The hair keeps their centres off the pixels' edges.
		r.turnRate, cells = cmp.Or(given.TurnRate, m.TurnRate, driveTurnRate), planner.Pose{X: r.Start.X + 1e-7, Y: r.Start.Y + 1e-7}
	}
	r.Parameters = f.parametersFor(r)
	r.profile = nav2.Read(r.Parameters, m.controllerID, m.goalCheckerID)
	r.costmap = newCostmap(r, cells)
	// Separate streams keep the delays the same whether or not there is noise.
	r.noise, r.delays = rand.New(rand.NewPCG(m.Seed, 2*index)), rand.New(rand.NewPCG(m.Seed, 2*index+1))
	r.touching = r.touches()
	return r
}

func (r *Robot) hasNav2() bool { return r.fleet.model.Controller != nil }

func (r *Robot) limits() motion.Limits {
	if r.glides {
		return motion.Limits{Speed: r.Speed, Acceleration: r.acceleration}
	}
	return motion.Limits{Speed: r.Speed, Acceleration: r.acceleration, TurnRate: r.turnRate}
}

func (r *Robot) place() orb.Point { return placeOf(r.Pose) }

// Follow starts the robot on a path, in place of any other and without stopping.
// It refuses an empty path or one with a number that is not finite.
func (r *Robot) Follow(path *msgs.Path) (accepted bool) {
	var g goal
	for _, pose := range path.Poses {
		at := pose.Pose.Position
		g = goal{line: append(g.line, orb.Point{at.X, at.Y}), yaw: pose.Pose.Orientation.Yaw(), stamp: pose.Header.Stamp.Time()}
		if !(math.Abs(at.X)+math.Abs(at.Y)+math.Abs(g.yaw) < 1e9) {
			return false
		}
	}
	if len(g.line) == 0 {
		return false
	}
	g.backward = len(g.line) > 1 && math.Abs(wrap(direction(g.line[0], g.line[1])-path.Poses[0].Pose.Orientation.Yaw())) > motion.Cusp
	if r.profile.Kind == nav2.Exact && r.fleet.model.isVehicle() {
		r.follower = newSteerer(r, g, r.follower)
		return true
	}
	if r.profile.Kind == nav2.Exact {
		r.follower = newTracer(r, g, r.follower)
		return true
	}
	s, busy := r.follower.(*server)
	if !busy {
		s = newServer(r)
	}
	s.take(g)
	r.follower = s
	return true
}

// Stop drops the robot's path, and it brakes. No Ending follows.
func (r *Robot) Stop() { r.follower, r.wanted = nil, twist{} }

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

// The topic of a robot's local costmap, after its name, and the time from one to the next.
const (
	CostmapTopic  = "/local_costmap/costmap"
	CostmapPeriod = 500 * time.Millisecond
)

// Costmap is the robot's local costmap, in the map's frame, or nil if it sends none.
func (r *Robot) Costmap() *msgs.OccupancyGrid {
	if r.Silent || r.profile.CostmapSilent {
		return nil
	}
	return gridmsg.FromGrid(r.fleet.Header(), r.costmap.window(r.place()))
}

func (r *Robot) step(seconds float64) (ending Ending, ended bool) {
	held := r.Stalled || r.halts(seconds)
	// Nav2 runs on while the wheels stand, and so its progress checker notices.
	if r.follower != nil && (!held || r.hasNav2() && !r.Silent) {
		if ended, ending.Fault = r.follower.steer(seconds); ended {
			r.Stop()
		}
	}
	if held {
		r.velocity = twist{}
	} else if !r.roll(seconds) && r.follower != nil {
		r.Stop()
		ended, ending.Fault = true, boxInTheWay
	}
	ending.Robot = r
	return ending, ended
}

func (r *Robot) halts(seconds float64) bool {
	const longestHalt = 5
	if r.follower == nil {
		return false
	}
	if r.haltedFor <= 0 && r.delays.Float64() < r.fleet.model.DelayChance*seconds {
		r.haltedFor = longestHalt * r.delays.Float64()
	}
	if r.haltedFor <= 0 {
		return false
	}
	r.haltedFor -= seconds
	return true
}

// roll drives at the wanted velocity, as far as the drive can, unless a box is in the way.
func (r *Robot) roll(seconds float64) (free bool) {
	v := r.wanted
	if r.hasNav2() {
		v.forward = approach(r.velocity.forward, v.forward, driveAcceleration*seconds)
		v.turn = approach(r.velocity.turn, approach(0, v.turn, r.turnRate), driveTurnAcceleration*seconds)
	}
	if m := &r.fleet.model; m.TurningRadius > 0 {
		v.turn = approach(0, v.turn, math.Abs(v.forward)/m.TurningRadius)
	}
	if r.velocity = v; v.forward != 0 {
		sin, cos := math.Sincos(r.Pose.Yaw + v.turn*seconds/2)
		if !r.moveTo(ahead(r.place(), orb.Point{cos, sin}, v.forward*seconds)) {
			r.velocity = twist{}
			return false
		}
	}
	if v.turn != 0 {
		r.turn(v.turn * seconds)
	}
	return true
}

func (r *Robot) turn(angle float64) {
	if r.Pose.Yaw = wrap(r.Pose.Yaw + angle); r.fleet.body != nil && math.Abs(angle) > 1e-9 {
		r.noteTouch()
	}
}

// turnFor gets as far through an angle as it can in some seconds, and returns those that are over.
func (r *Robot) turnFor(angle, seconds float64) float64 {
	r.turn(approach(0, angle, r.turnRate*seconds))
	return seconds - math.Abs(angle)/r.turnRate
}

// moveTo drives straight to a point, unless a box is in the way.
func (r *Robot) moveTo(to orb.Point) (moved bool) {
	f, from := r.fleet, r.place()
	if r.blockedAt(to) {
		return false
	}
	r.leave()
	r.Pose.X, r.Pose.Y, r.StoppedAt = to[0], to[1], f.Elapsed
	r.Driven += planar.Distance(from, to)
	if n := len(r.Track); n-1 > r.pinned && planar.DistanceFromSegment(r.Track[n-2], to, from) < 1e-7 {
		r.Track = r.Track[:n-1]
	}
	r.Track = append(r.Track, to)
	r.noteTouch()
	return true
}

func placeOf(pose planner.Pose) orb.Point { return orb.Point{pose.X, pose.Y} }

func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }

func direction(from, to orb.Point) float64 { return math.Atan2(to[1]-from[1], to[0]-from[0]) }

// bearing is the turn that makes a robot face a point.
func bearing(r *Robot, to orb.Point) float64 { return wrap(direction(r.place(), to) - r.Pose.Yaw) }

// approach moves a value towards another, by no more than a step.
func approach(from, to, step float64) float64 { return min(max(to, from-step), from+step) }
