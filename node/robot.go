package node

import (
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/planner"
)

// Distances in metres.
const (
	// stride is the least move that is not taken for noise.
	stride = 0.2
	// poseSlack is the largest step between two poses that is never a jump, and how near its place a robot must be to be there.
	poseSlack = 0.3
	// departure is how far a robot must get to count as having left a spot.
	departure = 0.5
	// longestStep is the largest step between two poses that may still be a straight drive.
	longestStep = 1.5
)

// robot is all that the mission knows of one robot. Times are clock.elapsed.
type robot struct {
	name, baseFrame string
	speed           float64
	tree            tf.Tree
	// unplaced is a pose that is not yet in the map's frame, and lacks the transform that it needs.
	unplaced *sighting
	lacks    string

	track
	health
	course
	goals
}

// track is where a robot is and has been.
type track struct {
	located bool
	pose    planner.Pose
	stamp   time.Time
	heardAt time.Duration
	// beats counts the poses that came of their own accord and in good time.
	beats       int
	trackBroken bool

	// underway says that the robot has driven or been told to. Until then a new pose is just another start,
	// and prelude holds the strides that will count if they turn out to be the beginning of a drive.
	underway bool
	prelude  orb.LineString
	// dock is where the robot was when it set off.
	dock *orb.Point
	// anchor is the end of the last stride.
	anchor  orb.Point
	movedAt time.Duration
	driven  float64
	// anchorYaw is the heading at anchor, and bend the place where the robot has since turned from it, if it has.
	anchorYaw float64
	bend      *orb.Point
	// rushFrom is where the last step began, if that was too fast to believe but kept to the robot's path.
	// Once a second such step has borne one out, they are believed until rushUntil.
	rushFrom  *orb.Point
	rushUntil time.Duration
	// leapt says that the pose has changed by a leap which the robot's path may not explain.
	leapt bool
}

// course is a robot's part of the plan in force.
type course struct {
	// route is nil for a robot that the plan does not use.
	route *polyline.Route
	// times, under a schedule, go with the points of timed.
	timed orb.LineString
	times []float64
	// progress is the robot's place on route, and offset its distance from there.
	progress, offset float64
	// doneBefore is the metres done of earlier routes, and workedFor the time spent on all of them.
	doneBefore float64
	workedFor  time.Duration

	blocked   bool
	blockedAt float64

	// recorded is set only in a replay.
	recorded *recorded
}

func (t *track) place() orb.Point { return orb.Point{t.pose.X, t.pose.Y} }

// left is the metres that the robot has yet to drive.
func (r *robot) left() float64 {
	if r.route == nil {
		return 0
	}
	return r.route.Length() - r.progress
}

// pace is the robot's speed along its routes, stops and turns included, once there is enough to tell.
func (r *robot) pace() float64 {
	if done := r.doneBefore + r.progress; done > 2 && r.workedFor > time.Second {
		return done / r.workedFor.Seconds()
	}
	return r.speed
}

func (m *Mission) finished(r *robot) bool {
	if m.settings.FollowPath {
		return r.left() < arrived && r.goal == nil
	}
	return r.left() < poseSlack
}

func (m *Mission) anyUnderway() bool {
	return slices.ContainsFunc(m.robots, func(r *robot) bool { return r.underway })
}

// observe takes in a pose in the map's frame.
func (m *Mission) observe(r *robot, pose planner.Pose, stamp time.Time) {
	before, now := r.track, m.clock.elapsed
	r.located, r.pose, r.stamp, r.heardAt, r.trackBroken = true, pose, stamp, now, false
	from, to := before.place(), r.place()
	step, gap := planar.Distance(from, to), now-before.heardAt
	// AMCL speaks only after a move of about a quarter metre, so its first step may be long and its silence is no news.
	onDemand, slack := m.settings.PoseSource == sourceAMCL, poseSlack
	if onDemand {
		slack = departure
	}
	late := m.settings.SilenceTimeout > 0 && gap > m.settings.SilenceTimeout
	if onDemand && (step > 0.005 || math.Abs(pose.Yaw-before.pose.Yaw) > 0.005) {
		r.beats = 0
	} else if !late {
		r.beats++
	}
	// Poses may arrive in a burst, and then their stamps tell the time between them.
	seconds := max(gap, stamp.Sub(before.stamp)).Seconds()
	drivable := poseSlack + seconds*max(m.settings.MaxSpeed, 2*r.speed)
	broken := before.trackBroken || step > slack && (late || step > longestStep || !m.onFreeFloor(from, to))
	tooFast := step > max(slack, drivable)
	r.rushFrom = nil
	switch {
	case !before.located:
		r.restartTrack(now)
		m.floor.setup++
	case broken || tooFast && !m.rushes(r, from, before.rushFrom):
		if r.underway && !before.trackBroken && !late {
			m.complain(levelWarn, r.name+" jump", "the pose of "+r.name+" jumped, which sweeps nothing; "+
				"if it really drove there, send poses more often or raise max_speed")
		}
		r.restartTrack(now)
		r.leapt = true
		m.floor.maps++
		m.interrupt()
	default:
		if !r.underway && step > slack {
			r.leapt = true
			m.interrupt()
		}
		m.extendTrack(r, from)
	}
	m.follow(r)
}

// rushes says that a step which is too fast is driving all the same, as in a simulation that outruns the clock.
// A localisation jump may land further along the path, but not twice running.
func (m *Mission) rushes(r *robot, from orb.Point, earlier *orb.Point) bool {
	const trust = 2 * time.Second
	if r.route == nil {
		return false
	}
	left, offBefore := r.route.Advance(r.progress, r.route.Length(), from)
	reached, offNow := r.route.Advance(left, r.route.Length(), r.place())
	switch {
	case reached == left || max(offBefore, offNow) > stride:
		return false
	case earlier != nil:
		m.setOff(r, *earlier)
		m.swept.Sweep(*earlier, from, m.settings.Planner)
		r.driven += planar.Distance(*earlier, from)
	case m.clock.elapsed >= r.rushUntil:
		r.rushFrom = &from
		return false
	}
	r.rushUntil = m.clock.elapsed + trust
	return true
}

func (t *track) restartTrack(now time.Duration) {
	t.dropAnchor(now)
	t.prelude = orb.LineString{t.place()}
}

func (t *track) dropAnchor(now time.Duration) {
	t.anchor, t.anchorYaw, t.bend, t.movedAt = t.place(), t.pose.Yaw, nil, now
}

// strideLength is the metres driven since anchor. The straight way would cut every corner.
func (t *track) strideLength() float64 {
	if t.bend == nil {
		return planar.Distance(t.anchor, t.place())
	}
	return planar.Distance(t.anchor, *t.bend) + planar.Distance(*t.bend, t.place())
}

// onFreeFloor says that the straight way between two places does not lead through a wall. It may leave the map.
func (m *Mission) onFreeFloor(a, b orb.Point) bool {
	way := polyline.NewRoute(orb.LineString{a, b})
	for place := range way.Walk(0, way.Length(), m.floor.grid.Resolution/2) {
		if value, _ := m.valueAt(place.Point); value == 100 {
			return false
		}
	}
	return true
}

func (m *Mission) valueAt(place orb.Point) (value int8, onMap bool) {
	g := m.floor.grid
	p := raster.PixelAt(survey.ToPixels(g, place))
	if p.X < 0 || p.Y < 0 || p.X >= g.Width || p.Y >= g.Height {
		return 0, false
	}
	return g.Data[p.Y*g.Width+p.X], true
}

func (m *Mission) extendTrack(r *robot, from orb.Point) {
	const longestPrelude, pause = 16, 3 * time.Second
	// A turn of fewer radians than this may be noise, and costs a stride at most 1 % of its length.
	const leastTurn = 0.25
	here, now := r.place(), m.clock.elapsed
	if r.underway {
		m.swept.Sweep(from, here, m.settings.Planner)
	}
	if r.bend == nil && math.Abs(math.Remainder(r.pose.Yaw-r.anchorYaw, 2*math.Pi)) > leastTurn {
		r.bend = &here
	}
	if near(r.anchor, here, stride) {
		return
	}
	if r.underway {
		r.driven += r.strideLength()
	} else {
		if now-r.movedAt > pause && planar.Distance(r.prelude[0], r.anchor) > departure {
			// One long step and then a rest: the robot was put there.
			r.prelude = orb.LineString{r.anchor}
		} else if len(r.prelude) == longestPrelude {
			r.prelude = r.prelude[:1]
		}
		r.prelude = append(r.prelude, here)
		if len(r.prelude) > 2 && planar.Distance(r.prelude[0], here) > departure {
			for i, p := range r.prelude[1:] {
				m.swept.Sweep(r.prelude[i], p, m.settings.Planner)
			}
			r.driven += planar.Length(r.prelude)
			m.setOff(r, r.prelude[0])
		}
	}
	r.dropAnchor(now)
}

func (m *Mission) setOff(r *robot, from orb.Point) {
	r.underway, r.leapt = true, false
	if r.dock == nil {
		r.dock = &from
		m.store.docks[r.name] = from
		m.store.changes++
	}
}

// follow moves a robot's progress up to its pose.
func (m *Mission) follow(r *robot) {
	if r.route == nil {
		return
	}
	limit := r.route.Length()
	if m.settings.FollowPath {
		limit = r.released
	} else if r.leapt && !r.underway {
		limit = 0
	}
	r.progress, r.offset = r.route.Advance(r.progress, limit, r.place())
	if r.recorded != nil && r.recorded.route == r.route {
		r.recorded.progress = r.progress
	}
	if r.offset <= poseSlack {
		r.leapt = false
	}
}
