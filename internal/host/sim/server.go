package sim

import (
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/planner"
)

// localiserLead is how far ahead the localiser dates its transform, as AMCL does.
const localiserLead = time.Second

// goal is a path to follow.
type goal struct {
	line orb.LineString
	// yaw and stamp are the last pose's.
	yaw   float64
	stamp time.Time
	// backward says that the poses face against the way that they lead.
	backward bool
}

// isPivot says that the goal is a turn on the spot.
func (g goal) isPivot() bool { return len(g.line) == 2 && planar.Length(g.line) < pivotLength }

func (g goal) end() orb.Point { return g.line[len(g.line)-1] }

// plugin steers along one goal.
type plugin interface {
	// command gives the velocity to drive at, or else the reason why there is none.
	command() (wanted twist, fault string)
}

// server is Humble's controller server, from the arrival of a goal until it has none.
type server struct {
	robot *Robot
	// period is the control cycle's, and due the seconds until the next.
	period, due float64
	// patience is failure_tolerance, and stampTolerance how far ahead of the newest transform a stamp may be.
	patience       float64
	stampTolerance time.Duration
	stateful       bool

	goal   goal
	plugin plugin
	// reached says that the robot has been within the goal's tolerance, so that only its yaw still counts.
	reached bool

	// The robot was at baseline sinceProgress ago, and the plugin last gave a command sinceCommand ago.
	baseline                    orb.Point
	sinceProgress, sinceCommand float64
}

func newServer(r *Robot) *server {
	given := section{parameters: r.Parameters}
	return &server{
		robot: r, period: 1 / given.positive("controller_frequency", 20), patience: given.number("failure_tolerance", 0),
		stampTolerance: time.Duration(given.number(nav2.CostmapPrefix+"transform_tolerance", 0.3) * float64(time.Second)),
		stateful:       given.flag(r.profile.GoalChecker+".stateful", true), baseline: r.place(),
	}
}

// take replaces the goal. The robot drives on, and the progress checker's clock runs on.
func (s *server) take(g goal) {
	if s.goal, s.reached = g, false; s.robot.profile.Kind == nav2.DWB {
		s.plugin = newDWB(s.robot, g)
	} else {
		s.plugin = newPursuit(s.robot, g, s.period)
	}
}

func (s *server) left() float64 {
	return planar.Length(s.goal.line[nearestTo(s.robot.place(), s.goal.line):])
}

func (s *server) steer(seconds float64) (ended bool, fault string) {
	if s.due < 1e-9 {
		s.due = max(s.due+s.period, seconds)
		ended, fault = s.cycle()
	}
	s.due, s.sinceProgress, s.sinceCommand = s.due-seconds, s.sinceProgress+seconds, s.sinceCommand+seconds
	return ended, fault
}

func (s *server) cycle() (ended bool, fault string) {
	r := s.robot
	if planar.Distance(r.place(), s.baseline) > r.profile.ProgressRadius {
		s.baseline, s.sinceProgress = r.place(), 0
	} else if s.sinceProgress > r.profile.ProgressTime {
		return true, "failed to make progress"
	}
	const forEver = -1
	if r.wanted, fault = s.plugin.command(); fault == "" {
		s.sinceCommand = 0
	} else if s.patience != forEver && (s.patience <= 0 || s.sinceCommand > s.patience) {
		return true, fault
	}
	return s.arrived(), ""
}

func (s *server) arrived() bool {
	r := s.robot
	target := planner.Pose{X: s.goal.end()[0], Y: s.goal.end()[1], Yaw: s.goal.yaw}
	// Humble overlooks that it could not transform the pose, and is left with the odometry's origin.
	// An old stamp does no harm: for that it takes the newest transform.
	if r.hasNav2() && s.goal.stamp.Sub(r.fleet.Now()) > localiserLead+s.stampTolerance {
		target = r.Start
	}
	if !s.reached && planar.Distance(r.place(), placeOf(target)) > r.profile.GoalTolerance {
		return false
	}
	s.reached = s.stateful
	return math.Abs(wrap(target.Yaw-r.Pose.Yaw)) < r.profile.YawTolerance
}

// nearestTo is the index of the first of the points nearest to p.
func nearestTo(p orb.Point, line orb.LineString) (index int) {
	least := math.Inf(1)
	for i, point := range line {
		if distance := planar.DistanceSquared(p, point); distance < least {
			least, index = distance, i
		}
	}
	return index
}

// firstMetres is the points of a line that lie within a length along it.
func firstMetres(line orb.LineString, length float64) orb.LineString {
	for i := 1; i < len(line); i++ {
		if length -= planar.Distance(line[i-1], line[i]); length < 0 {
			return line[:i]
		}
	}
	return line
}

// untilBeyond is a line up to its first point that is further than radius from p.
func untilBeyond(line orb.LineString, p orb.Point, radius float64) orb.LineString {
	for i, point := range line {
		if planar.DistanceSquared(p, point) > radius*radius {
			return line[:i]
		}
	}
	return line
}

// pathOutOfSight is the fault of a plugin whose costmap holds none of the path.
const pathOutOfSight = "the path is not within the local costmap"
