package node

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
)

const (
	// arrived is the length in metres that is not worth a goal.
	arrived = 1e-4
	// cancelPatience is how long a cancelled goal may take to end before it is forgotten.
	cancelPatience = 3 * time.Second
	// comeToRest is the time from a goal's end until the robot's pose shows where it stopped.
	comeToRest = 300 * time.Millisecond
	// goalRetry is the wait after a goal that was rejected or aborted.
	goalRetry = 2 * time.Second
	// From maxAborts in a row at one spot, each leads to a way round. After maxSidesteps of those the robot is stuck.
	maxAborts, maxSidesteps = 3, 6
)

// goals is the state of a robot's hand-off to Nav2.
type goals struct {
	// goal is the one outstanding. It ends at released, the furthest place on the route that was handed over.
	goal       *Goal
	released   float64
	sentAt     time.Duration
	cancelling since
	// restsAt is when the robot will have stopped, and retryAt the earliest time for another goal.
	restsAt, retryAt time.Duration
	// held says that the mission itself is keeping the robot from moving.
	held bool

	// aborts counts those since the robot last got on, which was to the place abortedAt.
	// blamed are the hazards that they have led to.
	aborts    int
	abortedAt float64
	blamed    []survey.Obstacle
}

// GoalEnded reports the end of a goal. The detail, if any, is the server's reason.
// Goals that the Mission no longer waits for are ignored.
func (m *Mission) GoalEnded(now time.Time, id uint64, outcome GoalOutcome, detail string) {
	i := slices.IndexFunc(m.robots, func(r *robot) bool { return r.goal != nil && r.goal.ID == id })
	if !m.enter(now) || i < 0 {
		return
	}
	r := m.robots[i]
	cancelled := r.cancelling.on
	r.goal, r.cancelling, r.restsAt = nil, since{}, m.clock.elapsed+comeToRest
	detail = cmp.Or(detail, "no reason given")
	switch {
	case cancelled:
	case outcome == GoalSucceeded:
		r.progress = r.released
		m.follow(r)
	case outcome == GoalCanceled:
		m.setTrouble(r, withdrawn)
	case outcome == GoalRejected:
		r.retryAt = m.clock.elapsed + goalRetry
		m.complain(levelWarn, r.name+" goal", fmt.Sprintf("%s/follow_path did not take its goal (%.200s); trying again", r.name, detail))
	default:
		r.retryAt = m.clock.elapsed + goalRetry
		m.warnf("%s/follow_path aborted its goal (%.200s)", r.name, detail)
		m.countAbort(r)
	}
}

// countAbort takes aborts at one spot as a sign of something there that the map does not show.
func (m *Mission) countAbort(r *robot) {
	if r.progress > r.abortedAt+departure {
		r.aborts, r.blamed, r.abortedAt = 0, nil, r.progress
	}
	if r.aborts++; r.aborts < maxAborts {
		return
	}
	hazard, ok := m.guessHazard(r)
	if !ok || len(r.blamed) == maxSidesteps {
		// The fault is the robot's, so the spots that it blamed are free after all.
		m.floor.hazards = slices.DeleteFunc(m.floor.hazards, func(o survey.Obstacle) bool { return slices.Contains(r.blamed, o) })
		m.floor.setup++
		m.setTrouble(r, stuck)
		return
	}
	m.warnf("%s cannot get past (%.2f, %.2f); planning round that spot until the next replan or resume command", r.name, hazard.Centre[0], hazard.Centre[1])
	r.blamed, r.excusedAt = append(r.blamed, hazard), m.clock.elapsed
	m.floor.hazards = append(m.floor.hazards, hazard)
	m.floor.setup++
}

// guessHazard is a disc as large as the robot, on its route and just clear of it.
func (m *Mission) guessHazard(r *robot) (survey.Obstacle, bool) {
	options, pixel := m.settings.Planner, m.floor.grid.Resolution
	radius := max(options.RobotRadius, stride)
	for place := range r.route.Walk(r.progress, r.route.Length(), pixel/2) {
		if !near(place.Point, r.place(), options.RobotRadius+options.Margin+pixel+radius) {
			return m.obstacleAt(place.Point, radius)
		}
	}
	return survey.Obstacle{}, false
}

// obstacleAt makes an obstacle, unless a robot at work is inside it and so could not be planned for.
func (m *Mission) obstacleAt(centre orb.Point, radius float64) (survey.Obstacle, bool) {
	inside := func(r *robot) bool { return r.available() && near(r.place(), centre, radius) }
	return survey.Obstacle{Centre: centre, Radius: radius}, !slices.ContainsFunc(m.robots, inside)
}

func near(a, b orb.Point, distance float64) bool { return planar.Distance(a, b) < distance }

// haltFor says whether all the robots that a replan gives new paths stand still.
func (m *Mission) haltFor(s scope) bool {
	still := true
	for _, r := range m.robots {
		if r.available() && !r.keeps(s) {
			m.cancelGoal(r)
			still = still && r.goal == nil && m.clock.elapsed >= r.restsAt && !m.drivesOn(r)
		}
	}
	return still
}

// drivesOn says that a robot may be moving without a goal of ours, as on one from before a restart.
// A robot that never stops holds up the plan only so long.
func (m *Mission) drivesOn(r *robot) bool {
	const lull, patience = 1500 * time.Millisecond, 30 * time.Second
	return m.settings.FollowPath && r.movedAt > r.restsAt && m.clock.elapsed-r.movedAt < lull &&
		m.clock.steady()-m.planning.needed.at < patience
}

func (m *Mission) cancelGoal(r *robot) {
	if r.goal != nil && !r.cancelling.on {
		r.cancelling = since{true, m.clock.steady()}
		m.host.CancelGoal(*r.goal)
	}
}

// handOff cancels the goals that must not go on, and sends the next to each robot that is free to move.
func (m *Mission) handOff() {
	rightOfWay := m.rightOfWay()
	for _, r := range m.robots {
		if r.cancelling.on && m.clock.steady()-r.cancelling.at > cancelPatience {
			r.goal, r.cancelling = nil, since{}
		}
		limit, mayMove := m.limit(r)
		if clear, scheduled := rightOfWay[r]; scheduled {
			limit = min(limit, clear)
		}
		if !mayMove || !m.settings.FollowPath {
			m.cancelGoal(r)
		}
		free := mayMove && limit > r.progress+arrived
		r.held = !free && (r.goal == nil || r.cancelling.on)
		// While a survey is behind, the path may be blocked by what it will show.
		if free && m.settings.FollowPath && r.goal == nil && m.clock.elapsed >= r.retryAt && m.floor.survey.setup == m.floor.setup {
			m.sendGoal(r, limit)
		}
	}
}

// rightOfWay gives, under a schedule, the place on its route up to which each robot's way is clear of the others.
func (m *Mission) rightOfWay() map[*robot]float64 {
	if m.plan == nil || m.plan.traffic == nil {
		return nil
	}
	var scheduled []*robot
	var progress []float64
	for _, r := range m.plan.members {
		if r.route != nil {
			scheduled, progress = append(scheduled, r), append(progress, r.progress)
		}
	}
	limits := make(map[*robot]float64, len(scheduled))
	for i, r := range scheduled {
		limits[r] = m.plan.traffic.Limit(i, progress)
	}
	return limits
}

// limit is the place on its route up to which a robot may drive now, traffic aside, if it may move at all.
func (m *Mission) limit(r *robot) (limit float64, mayMove bool) {
	p := &m.planning
	if r.route == nil || m.paused || !r.available() || r.blocked || r.strayed || m.floor.lacks != "" {
		return 0, false
	}
	limit = r.route.Length()
	if p.due != nil && len(p.due.causes) > 0 && !r.keeps(p.due.scope) {
		return 0, false
	}
	if p.job != nil {
		if i := slices.Index(p.job.members, r); i >= 0 {
			limit = p.job.request.Members[i].Committed
		}
	}
	return limit, true
}

func (m *Mission) sendGoal(r *robot, limit float64) {
	s := &m.settings
	end := r.route.SectionEnd(r.progress, min(limit, r.progress+s.SectionLength), s.SectionClearance)
	if !r.underway {
		m.setOff(r, r.route.At(0))
	}
	m.lastGoal++
	r.goal = &Goal{
		ID: m.lastGoal, Robot: r.name, Action: r.name + "/follow_path", Path: m.densePath(r, r.progress, end),
		ControllerID: s.ControllerID, GoalCheckerID: s.GoalCheckerID, ProgressCheckerID: s.ProgressCheckerID,
	}
	r.released, r.sentAt = end, m.clock.elapsed
	m.host.FollowPath(*r.goal)
}
