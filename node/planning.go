package node

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/traffic"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/node/internal/replan"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	// settle lets inputs that belong together arrive before a plan starts.
	settle = 200 * time.Millisecond
	// maxInterruptions is how many jobs in a row newer input may cancel. The next runs to its end.
	maxInterruptions = 2
	// retryPeriod is the wait after a failed plan, for a fleet that is at work.
	retryPeriod = 10 * time.Second
	// keptReplans bounds the history.
	keptReplans = 10_000
)

// planning is the state of the wish for a new plan.
type planning struct {
	// asked are the standing requests, and asks counts them as they come.
	asked []string
	asks  int
	// fleetSeen is when the first robot became ready, and needed when a plan became due.
	fleetSeen, needed since
	// due is the replan that is about to start or is running, and dueMaps the least revision of the maps that it must see.
	due     *need
	dueMaps int

	job           *job
	interruptions int
	count         int
	// took is the robots' time that the last job lasted.
	took time.Duration

	// failure is why the last job gave no plan. The rest says what it was tried on.
	failure    string
	failedAt   time.Duration
	failedOn   revision
	failedAsks int
	failedNeed string
	// refused is since when plans have failed for a robot's start, and gaveUp whether the last job would have left it out.
	refused since
	gaveUp  bool
}

type job struct {
	*task[jobResult]
	cancel    context.CancelFunc
	request   replan.Request
	members   []*robot
	survey    *surveyed
	need      need
	asks      int
	startedAt time.Duration
}

type jobResult struct {
	*replan.Outcome
	err error
}

// adoptedPlan is the plan in force.
type adoptedPlan struct {
	result  *planner.Result
	survey  *surveyed
	members []*robot
	// promised is the floor that will have been swept at the end, on survey's map.
	promised *raster.Mask
	// traffic is set under a schedule, which began at start.
	traffic *traffic.Control
	start   time.Time
	// pass counts the plans in a row that went back for missed floor.
	pass int

	// newFloor and missed are in square metres.
	newFloor, missed float64
	done             bool
}

// interrupt cancels the running job in favour of newer input, unless that has happened too often.
func (m *Mission) interrupt() {
	if p := &m.planning; p.job != nil && p.interruptions < maxInterruptions {
		p.interruptions++
		m.discardJob()
	}
}

func (m *Mission) discardJob() {
	if p := &m.planning; p.job != nil {
		p.job.cancel()
		p.job, p.dueMaps = nil, m.floor.maps
	}
}

// think takes the next step towards a plan that fits the facts.
func (m *Mission) think(atOnce bool) {
	p := &m.planning
	m.keepSurveyed()
	m.collectJob()
	if p.job != nil {
		return
	}
	var n need
	if m.canPlan(atOnce) {
		if n = m.need(); len(n.causes) == 0 {
			p.failure, p.refused = "", since{}
			m.checkEnd()
			n = m.need()
		}
	}
	ripe := p.needed.lasted(len(n.causes) > 0, m.clock.steady(), settle) || atOnce && len(n.causes) > 0
	if !ripe || m.wouldFailAgain(n) {
		p.due = nil
		return
	}
	if p.due == nil {
		p.dueMaps = m.floor.maps
	}
	m.parkRobots()
	m.keepSurveyed()
	// The survey may have found paths that the parked robots block.
	n = m.need()
	p.due = &n
	s := m.floor.survey
	if len(n.causes) == 0 || s == nil || s.setup != m.floor.setup || s.maps < p.dueMaps || !m.haltFor(n.scope) && !atOnce {
		return
	}
	m.startJob(n)
	m.collectJob()
}

// canPlan gives a fleet that is starting up one silence_timeout to be complete.
func (m *Mission) canPlan(atOnce bool) bool {
	if m.floor.grid == nil || m.floor.lacks != "" || !m.anyAvailable() || m.anyUnderway() && !m.anyInTouch() {
		return false
	}
	if m.plan != nil || atOnce || !slices.ContainsFunc(m.robots, func(r *robot) bool { return !r.located }) {
		return true
	}
	return m.planning.fleetSeen.lasted(true, m.clock.elapsed, m.settings.SilenceTimeout) && m.settings.SilenceTimeout > 0
}

func (m *Mission) wouldFailAgain(n need) bool {
	p := &m.planning
	same := p.failure != "" && p.failedOn == m.floor.revision && p.failedAsks == p.asks && p.failedNeed == n.String() &&
		p.gaveUp == m.givesUpOnStarts()
	moved := slices.ContainsFunc(m.robots, func(r *robot) bool { return r.movedAt > p.failedAt })
	if m.anyUnderway() {
		return same && m.clock.elapsed-p.failedAt < retryPeriod
	}
	return same && !moved
}

// givesUpOnStarts says that an impossible start has held up the others for as long as a missing one may.
func (m *Mission) givesUpOnStarts() bool {
	refused, timeout := m.planning.refused, m.settings.SilenceTimeout
	return refused.on && timeout > 0 && m.clock.elapsed-refused.at >= timeout
}

// parkRobots makes obstacles of the robots that are out, but for one that another already overlaps.
func (m *Mission) parkRobots() {
	// A robot rolls on a little after its last pose.
	rollOn := min(0.1, m.settings.Planner.RobotRadius/2)
	var parked []survey.Obstacle
	for _, r := range m.robots {
		if r.located && !r.available() {
			if obstacle, ok := m.obstacleAt(r.place(), m.settings.Planner.RobotRadius+rollOn); ok {
				parked = append(parked, obstacle)
			}
		}
	}
	same := func(a, b survey.Obstacle) bool { return near(a.Centre, b.Centre, stride) }
	if !slices.EqualFunc(parked, m.floor.parked, same) {
		m.floor.parked = parked
		m.floor.setup++
	}
}

func (m *Mission) startJob(n need) {
	p, s := &m.planning, m.floor.survey
	j := &job{survey: s, need: n, asks: p.asks, startedAt: m.clock.elapsed}
	j.request = replan.Request{
		Survey: s.Survey, Terrain: m.settings.Terrain, Swept: m.swept.On(s.Map), MinArea: m.settings.MinArea,
		Underway: m.anyUnderway(), Share: n.scope == extend, OnlyPatches: n.scope == gather,
	}
	if m.plan != nil && n.scope != redo {
		j.request.Before, j.request.Promised = m.plan.survey.Survey, m.plan.promised
	}
	p.gaveUp = m.givesUpOnStarts()
	for _, r := range m.robots {
		if r.located {
			member := m.memberOf(r, n.scope)
			// Before anyone moves, a bad start for a robot that has a path is just bad input: the last good plan stays.
			member.Optional = j.request.Underway || p.gaveUp && r.route == nil
			j.members, j.request.Members = append(j.members, r), append(j.request.Members, member)
		}
	}
	m.infof("planning, for %s", n)
	ctx, cancel := context.WithCancel(context.Background())
	j.cancel, p.job = cancel, j
	j.task = start(m.host, func() jobResult {
		outcome, err := replan.Plan(ctx, j.request)
		return jobResult{outcome, err}
	})
}

// memberOf describes a robot to the planner, and fixes how far along its route it may get meanwhile.
func (m *Mission) memberOf(r *robot, s scope) replan.Member {
	member := replan.Member{Name: r.name, Pose: r.pose, Dock: r.dock, Speed: r.speed, Out: !r.available()}
	if member.Out || r.route == nil || !r.underway || r.strayed {
		return member
	}
	ahead := r.progress + 1.5*r.pace()*m.planning.took.Seconds()
	switch {
	case r.keeps(s):
		member.Route, member.Progress, member.KeepAll = r.route, r.progress, true
		member.Committed = min(max(ahead, r.released), r.route.Length())
	case !m.settings.FollowPath && !m.paused && !m.settings.Planner.Schedule:
		// Nothing stops this robot while the job runs, so its new path begins where it will be by then.
		if r.blocked {
			ahead = min(ahead, r.blockedAt)
		}
		if ahead = min(ahead, r.route.Length()); ahead > r.progress+poseSlack {
			member.Route, member.Progress, member.Committed = r.route, r.progress, ahead
		}
	}
	return member
}

func (m *Mission) collectJob() {
	p, j := &m.planning, m.planning.job
	if j == nil || !j.isDone() {
		return
	}
	j.cancel()
	p.job, p.due, p.needed, p.interruptions, p.took = nil, nil, since{}, 0, m.clock.elapsed-j.startedAt
	if err := j.result.err; err != nil {
		p.failure, p.failedAt, p.failedOn = err.Error(), m.clock.elapsed, j.survey.revision
		p.failedAsks, p.failedNeed = j.asks, j.need.String()
		_, badStart := errors.AsType[*planner.RobotError](err)
		p.refused.lasted(badStart, m.clock.elapsed, 0)
		text := "cannot plan: " + p.failure
		if m.plan != nil {
			text += " (keeping the last good plan)"
		}
		m.complain(levelError, "plan", text)
		return
	}
	for i, r := range j.members {
		if path := j.result.Paths[i]; path.Changed && path.Junction > 0 && r.progress > path.Junction+departure {
			// The robot drove past the start of its new path. The next job knows how long one takes.
			return
		}
	}
	m.adopt(j)
}

func (m *Mission) adopt(j *job) {
	p, outcome, former := &m.planning, j.result.Outcome, m.plan
	plan := &adoptedPlan{
		result: outcome.Result, survey: j.survey, members: j.members,
		promised: outcome.Promised, traffic: outcome.Traffic, start: m.clock.stamp(),
	}
	if j.need.scope == gather {
		plan.pass = former.pass + 1
	}
	if p.failure, p.refused = "", (since{}); p.asks == j.asks {
		p.asked = nil
	}
	m.plan = plan
	for i, r := range j.members {
		if path := outcome.Paths[i]; path.Changed {
			m.setCourse(r, path, outcome.Result.Assignments[i])
		}
	}
	if former != nil {
		for _, r := range former.members {
			if !slices.ContainsFunc(j.members, func(member *robot) bool { return member.name == r.name }) {
				r.route = nil
				m.publishPath(r)
			}
		}
	}
	m.publishPlan()
	m.recordReplan(j.need.String())
	m.review()
}

func (m *Mission) setCourse(r *robot, path replan.Path, assignment planner.Assignment) {
	if path.OffFloor {
		m.setTrouble(r, offFloor)
	}
	if r.strayed && r.underway {
		r.restFromStraying(m.clock.elapsed)
	}
	if path.Junction < 0 {
		m.cancelGoal(r)
		r.doneBefore += r.progress
		r.progress, r.released, r.abortedAt = 0, 0, 0
	}
	r.route, r.timed, r.times = path.Route, assignment.Path, assignment.Times
	r.offset, r.strayed, r.straying = 0, false, since{}
	m.follow(r)
	m.publishPath(r)
	m.takeRecorded(r)
}

func (m *Mission) recordReplan(cause string) {
	result := m.plan.result
	entry := Replan{At: m.clock.stamp(), Cause: cause, Makespan: result.Makespan, Total: result.Total}
	g := m.plan.survey.Map
	entry.Area = survey.Area(m.plan.promised.Intersection(m.plan.survey.Sweepable).Without(m.swept.On(g)), g)
	longest := 0.0
	for _, r := range m.plan.members {
		if r.route != nil {
			entry.Robots++
			longest = max(longest, r.left())
		}
	}
	if m.replans = append(m.replans, entry); len(m.replans) > keptReplans {
		m.replans = m.replans[1:]
	}
	m.planning.count++
	for _, warning := range result.Warnings {
		m.warnf("%s", warning)
	}
	m.infof("plan %d: %.1f m² for %d of %d robots, the longest path %.1f m", m.planning.count, entry.Area, entry.Robots, len(m.robots), longest)
}
