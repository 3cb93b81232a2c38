// Package tracker follows one robot: its Track turns poses into swept floor, and its Course finds them on its path.
// Distances are in metres, and times are the Env's Now.
package tracker

import (
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	// Stride is the least move that is not taken for noise.
	Stride = 0.2
	// PoseSlack is the largest step between two poses that is never a jump, and how near its place a robot must be to be there.
	PoseSlack = 0.3
	// Departure is how far a robot must get to count as having left a spot.
	Departure = 0.5
	// longestStep is the largest step between two poses that may still be a straight drive.
	longestStep = 1.5
)

// Near says that two places are less than a distance apart.
func Near(a, b orb.Point, distance float64) bool { return planar.Distance(a, b) < distance }

// Ground is the floor that a robot drives on.
type Ground struct {
	CrossesWall func(a, b orb.Point) bool
	Sweep       func(a, b orb.Point)
}

// Track is where a robot is and has been.
type Track struct {
	Pose planner.Pose
	// HeardAt is when the last pose came, and MovedAt when the last stride ended.
	HeardAt, MovedAt time.Duration
	// Underway says that the robot has driven or been told to. Until then a new pose is just another start.
	Underway bool
	// Dock is where the robot was when it set off.
	Dock *orb.Point
	// Unheard says that Pose is from a source that is no longer in use.
	Unheard bool
	// Leapt says that the pose has changed by a leap which the robot's path may not explain.
	Leapt bool
	// ToolOff says that the robot has reported its tool to be off, so that it sweeps nothing.
	ToolOff bool

	env    *env.Env
	ground Ground
	stamp  time.Time
	// beats counts the poses that came of their own accord and in good time.
	beats  int
	broken bool
	// prelude holds the strides that will count if they turn out to be the beginning of a drive. It is nil before any pose.
	prelude orb.LineString
	driven  float64
	// anchor is the pose at the end of the last stride, and bend the place where the robot has since turned, if it has.
	anchor    orb.Point
	anchorYaw float64
	bend      *orb.Point
	// rushFrom is where the last step began, if that was too fast to believe but kept to the robot's path.
	// Once a second such step has borne one out, they are believed until rushUntil.
	rushFrom  *orb.Point
	rushUntil time.Duration
}

// NewTrack has seen no pose.
func NewTrack(e *env.Env, ground Ground) Track { return Track{env: e, ground: ground} }

// Place is the robot's position.
func (t *Track) Place() orb.Point { return orb.Point{t.Pose.X, t.Pose.Y} }

// Streams says that the robot sends its pose whether or not it moves.
func (t *Track) Streams() bool { return t.beats > 3 }

// ChangeSource forgets how the poses have been coming.
func (t *Track) ChangeSource() { t.beats, t.Unheard = 0, true }

// Break keeps the next pose from being joined to the last.
func (t *Track) Break() { t.broken = true }

// Step is what a pose turned out to be.
type Step int

// The kinds of step.
const (
	// Drove also stands for standing still.
	Drove Step = iota
	// Moved is a new start, or a pose after a gap.
	Moved
	// Jumped is a leap in the middle of a drive.
	Jumped
)

// Observe takes in a pose in the map's frame, of a robot with the given top speed and course.
func (t *Track) Observe(pose planner.Pose, stamp time.Time, speed float64, course *Course) Step {
	before, now, s := *t, t.env.Now, &t.env.Settings
	t.Pose, t.stamp, t.HeardAt, t.broken, t.rushFrom, t.Unheard = pose, stamp, now, false, nil, false
	from, to := before.Place(), t.Place()
	step, gap := planar.Distance(from, to), now-before.HeardAt
	// AMCL speaks only after a move of about a quarter metre, so its first step may be long and its silence is no news.
	onDemand, slack := s.PoseSource == settings.SourceAMCL, PoseSlack
	if onDemand {
		slack = Departure
	}
	late := s.SilenceTimeout > 0 && gap > s.SilenceTimeout
	if onDemand && (step > 0.005 || math.Abs(pose.Yaw-before.Pose.Yaw) > 0.005) {
		t.beats = 0
	} else if !late {
		t.beats++
	}
	if before.prelude == nil {
		t.restart()
		return Drove
	}
	// Poses may arrive in a burst, and then their stamps tell the time between them.
	drivable := PoseSlack + max(gap, stamp.Sub(before.stamp)).Seconds()*max(s.MaxSpeed, 2*speed)
	broken := before.broken || step > slack && (late || step > longestStep || t.ground.CrossesWall(from, to))
	if broken || step > max(slack, drivable) && !t.rushes(course, from, before.rushFrom) {
		t.restart()
		if t.Leapt = true; t.Underway && !before.broken && !late {
			return Jumped
		}
		return Moved
	}
	kind := Drove
	if !t.Underway && step > slack {
		t.Leapt, kind = true, Moved
	}
	t.extend(from)
	return kind
}

// rushes says that a step which is too fast is driving all the same, as in a simulation that outruns the clock.
// A localisation jump may land further along the path, but not twice running.
func (t *Track) rushes(c *Course, from orb.Point, earlier *orb.Point) bool {
	const trust = 2 * time.Second
	if c.Route == nil {
		return false
	}
	left, offBefore := c.Route.Advance(c.Progress, c.Route.Length(), from)
	reached, offNow := c.Route.Advance(left, c.Route.Length(), t.Place())
	switch {
	case reached == left || max(offBefore, offNow) > Stride:
		return false
	case earlier != nil:
		t.SetOff(*earlier)
		t.sweep(*earlier, from)
		t.driven += planar.Distance(*earlier, from)
	case t.env.Now >= t.rushUntil:
		t.rushFrom = &from
		return false
	}
	t.rushUntil = t.env.Now + trust
	return true
}

func (t *Track) sweep(from, to orb.Point) {
	if !t.ToolOff {
		t.ground.Sweep(from, to)
	}
}

func (t *Track) restart() {
	t.dropAnchor()
	t.prelude = orb.LineString{t.Place()}
}

func (t *Track) dropAnchor() {
	t.anchor, t.anchorYaw, t.bend, t.MovedAt = t.Place(), t.Pose.Yaw, nil, t.env.Now
}

// Driven is the length of the track.
func (t *Track) Driven() float64 {
	switch {
	case !t.Underway:
		return t.driven
	case t.bend == nil:
		return t.driven + planar.Distance(t.anchor, t.Place())
	}
	// The straight way would cut every corner.
	return t.driven + planar.Distance(t.anchor, *t.bend) + planar.Distance(*t.bend, t.Place())
}

func (t *Track) extend(from orb.Point) {
	// A turn of fewer radians than this may be noise, and costs a stride at most 1 % of its length.
	const leastTurn = 0.25
	here := t.Place()
	if t.Underway {
		t.sweep(from, here)
	}
	if t.bend == nil && math.Abs(math.Remainder(t.Pose.Yaw-t.anchorYaw, 2*math.Pi)) > leastTurn {
		t.bend = &here
	}
	if Near(t.anchor, here, Stride) {
		return
	}
	if t.driven = t.Driven(); !t.Underway {
		t.extendPrelude(here)
	}
	t.dropAnchor()
}

func (t *Track) extendPrelude(here orb.Point) {
	const longest, pause = 16, 3 * time.Second
	if t.env.Now-t.MovedAt > pause && planar.Distance(t.prelude[0], t.anchor) > Departure {
		// One long step and then a rest: the robot was put there.
		t.prelude = orb.LineString{t.anchor}
	} else if len(t.prelude) == longest {
		t.prelude = t.prelude[:1]
	}
	if t.prelude = append(t.prelude, here); len(t.prelude) > 2 && planar.Distance(t.prelude[0], here) > Departure {
		for i, p := range t.prelude[1:] {
			t.sweep(t.prelude[i], p)
		}
		t.driven += planar.Length(t.prelude)
		t.SetOff(t.prelude[0])
	}
}

// SetOff says that the robot's drive has begun, at a place that becomes its dock unless it has one.
func (t *Track) SetOff(from orb.Point) {
	if t.Underway, t.Leapt = true, false; t.Dock == nil {
		t.Dock = &from
	}
}
