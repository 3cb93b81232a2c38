package node

import (
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
)

// trouble is why a robot is out of the work, worded to follow its name.
type trouble string

const (
	fit       trouble = ""
	silent    trouble = "fell silent"
	stuck     trouble = "is stuck"
	offFloor  trouble = "is off the free floor"
	withdrawn trouble = "had its goal cancelled by someone else"
)

// health is whether a robot can be counted on.
type health struct {
	trouble   trouble
	troubleAt time.Duration
	// troubleSpot is where the robot was then.
	troubleSpot orb.Point
	// walledIn says that the map showed no free floor there.
	walledIn bool
	// excusedAt is the last moment at which the robot was not expected to move.
	excusedAt, watchedAt time.Duration

	strayed  bool
	straying since
	// strayRest is the wait, from strayedAt, before straying again earns a new path.
	strayRest, strayedAt time.Duration
}

func (r *robot) available() bool { return r.located && r.trouble == fit }

// streams says that the robot sends its pose whether or not it moves.
func (r *robot) streams() bool { return r.beats > 3 }

// watch decides whether a robot has dropped out, come back or left its path.
// One that has not set off may take its time, until the job waits for it alone.
func (m *Mission) watch(r *robot, othersFinished bool) {
	now := m.clock.elapsed
	working := (r.underway || othersFinished) && r.available() && !m.finished(r) && !m.paused && !r.held
	if !working {
		r.excusedAt = now
	} else if r.underway {
		r.workedFor += now - r.watchedAt
	}
	r.watchedAt = now
	if !r.located {
		return
	}
	past := func(moment, timeout time.Duration) bool { return timeout > 0 && now-moment > timeout }
	dueFrom := r.heardAt
	if !r.streams() {
		dueFrom = max(r.heardAt, r.excusedAt, r.sentAt)
	}
	switch r.trouble {
	case fit:
		// Someone who only wants a plan sends poses for a while and then stops. That is no robot's failure.
		if past(dueFrom, m.settings.SilenceTimeout) && (m.anyUnderway() || m.anyInTouch()) {
			m.setTrouble(r, silent)
		} else if past(max(r.movedAt, r.excusedAt), m.settings.StuckTimeout) {
			m.setTrouble(r, stuck)
		}
	case silent:
		if r.heardAt >= r.troubleAt {
			m.setTrouble(r, fit)
		}
	case stuck, offFloor:
		if planar.Distance(r.place(), r.troubleSpot) > departure || r.trouble == offFloor && r.walledIn && m.isFloor(r.place()) {
			m.setTrouble(r, fit)
		}
	}
	m.watchOffset(r)
}

func (m *Mission) watchOffset(r *robot) {
	const patience = 2 * time.Second
	now := m.clock.elapsed
	// A robot that has finished may go where it likes.
	onRoute := r.route != nil && r.available() && (!r.underway || !m.finished(r))
	far := r.straying.lasted(onRoute && r.offset > m.settings.StrayDistance, now, patience)
	r.strayed = onRoute && (far || r.leapt) && (!r.underway || now-r.strayedAt >= r.strayRest)
}

// restFromStraying makes a robot that ignores its paths cause ever fewer of them.
func (r *robot) restFromStraying(now time.Duration) {
	if now-r.strayedAt > r.strayRest+time.Minute {
		r.strayRest = 0
	}
	r.strayedAt, r.strayRest = now, min(max(2*r.strayRest, 4*time.Second), 2*time.Minute)
}

func (m *Mission) setTrouble(r *robot, t trouble) {
	r.trouble, r.troubleAt, r.troubleSpot, r.excusedAt = t, m.clock.elapsed, r.place(), m.clock.elapsed
	r.aborts, r.blamed, r.walledIn = 0, nil, !m.isFloor(r.place())
	if t == fit {
		m.infof("%s is back", r.name)
	} else {
		m.warnf("%s %s at (%.2f, %.2f)", r.name, t, r.pose.X, r.pose.Y)
	}
	if m.anyAvailable() {
		m.interrupt()
	}
}

func (m *Mission) isFloor(place orb.Point) bool {
	value, onMap := m.valueAt(place)
	return onMap && survey.IsFloor(value, m.settings.Planner)
}

// startersHaveFinished says that some robots have set off, and that none of those is still at work.
func (m *Mission) startersHaveFinished() bool {
	finished := false
	for _, r := range m.robots {
		if r.underway && r.available() {
			if finished = m.finished(r); !finished {
				break
			}
		}
	}
	return finished
}

func (m *Mission) anyAvailable() bool { return slices.ContainsFunc(m.robots, (*robot).available) }

// anyInTouch is false while the fleet as a whole is falling silent, as when the node's own link is cut.
func (m *Mission) anyInTouch() bool {
	timeout := m.settings.SilenceTimeout
	return slices.ContainsFunc(m.robots, func(r *robot) bool {
		return r.available() && (!r.streams() || timeout == 0 || m.clock.elapsed-r.heardAt <= timeout/2)
	})
}

// mayRetry says whether giving a robot work could show that it is fit again. One that streams shows it by speaking.
func (r *robot) mayRetry() bool { return r.trouble != fit && (r.trouble != silent || !r.streams()) }

// forgive gives the robots that are out, and the spots that were in the way, another chance.
func (m *Mission) forgive() {
	for _, r := range m.robots {
		if r.mayRetry() {
			m.setTrouble(r, fit)
		}
	}
	if len(m.floor.hazards) > 0 {
		m.floor.hazards = nil
		m.floor.setup++
	}
}

// forgiveIfAllAreOut keeps a job from ending for good because, say, Nav2 came up late.
func (m *Mission) forgiveIfAllAreOut() {
	if !m.settings.FollowPath || m.settings.StuckTimeout == 0 || m.anyAvailable() {
		return
	}
	for _, r := range m.robots {
		if r.trouble == withdrawn || m.clock.elapsed-r.troubleAt < m.settings.StuckTimeout {
			return
		}
	}
	m.forgive()
}
