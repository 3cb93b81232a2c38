package node

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/msgs"
)

// repeatPeriod is how often a log line may be repeated.
const repeatPeriod = 10 * time.Second

// status is what has been said so far.
type status struct {
	said       map[string]saying
	reported   bool
	reportedAt time.Duration
	// covered and coveredOn are the swept floor's version and the survey in the last ~/covered.
	covered   int
	coveredOn *surveyed
}

type saying struct {
	text string
	at   time.Duration
}

func (m *Mission) infof(format string, args ...any) {
	m.host.Log(levelInfo, fmt.Sprintf(format, args...))
}
func (m *Mission) warnf(format string, args ...any) {
	m.host.Log(levelWarn, fmt.Sprintf(format, args...))
}

// complain logs a line, unless it was the last on its subject and was logged lately.
func (m *Mission) complain(level uint8, subject, text string) {
	if last := m.status.said[subject]; last.text == text && m.clock.steady()-last.at < repeatPeriod {
		return
	}
	if m.status.said == nil {
		m.status.said = map[string]saying{}
	}
	m.status.said[subject] = saying{text, m.clock.steady()}
	m.host.Log(level, text)
}

// waitingFor names the inputs that are missing, or returns "".
func (m *Mission) waitingFor() string {
	var missing []string
	if m.floor.grid == nil {
		missing = append(missing, "a map on map")
	}
	if m.floor.lacks != "" {
		missing = append(missing, m.floor.lacks)
	}
	if m.clock.simulated && !m.clock.sim.started {
		missing = append(missing, "the time on /clock")
	}
	array := m.settings.PoseSource == sourceArray
	if array && (len(m.robots) == 0 || !m.robots[0].located && m.robots[0].unplaced == nil) {
		missing = append(missing, "poses on robot_poses")
	}
	for _, r := range m.robots {
		if r.lacks != "" {
			missing = append(missing, r.lacks)
		} else if !array && !r.located && r.unplaced == nil && m.settings.PoseSource != sourceTF {
			missing = append(missing, "a pose on "+m.poseTopic(r))
		}
	}
	if len(missing) == 0 && !m.anyAvailable() && m.plan != nil && !m.plan.done {
		return "a robot to come back"
	}
	return summary(missing)
}

func (m *Mission) reportStatus(atOnce bool) {
	s, waiting := &m.status, m.waitingFor()
	if waiting != "" {
		m.complain(levelInfo, "waiting", "waiting for "+waiting)
	}
	if s.reported && !atOnce && m.clock.steady()-s.reportedAt < m.settings.ProgressPeriod {
		return
	}
	s.reported, s.reportedAt = true, m.clock.steady()
	if f := m.floor.survey; f != nil && (s.coveredOn != f || s.covered != m.swept.Version) {
		s.covered, s.coveredOn = m.swept.Version, f
		m.publishCovered()
	}
	report := &msgs.DiagnosticArray{Header: msgs.Header{Stamp: msgs.NewTime(m.clock.stamp())}}
	report.Status = append(report.Status, m.fleetStatus(waiting))
	for _, r := range m.robots {
		report.Status = append(report.Status, m.robotStatus(r))
	}
	m.host.Publish("/diagnostics", report, false)
}

// areas are the square metres of the sweepable floor that are swept, and of all of it.
func (m *Mission) areas() (done, all float64) {
	s := m.floor.survey
	if s == nil {
		return 0, 0
	}
	return survey.Area(m.swept.On(s.Map).Intersection(s.Sweepable), s.Map), survey.Area(s.Sweepable, s.Map)
}

func share(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return part / whole
}

func number(key string, value float64, decimals int) msgs.KeyValue {
	return msgs.KeyValue{Key: key, Value: strconv.FormatFloat(value, 'f', decimals, 64)}
}

func (m *Mission) fleetStatus(waiting string) msgs.DiagnosticStatus {
	done, all := m.areas()
	status := msgs.DiagnosticStatus{Name: "coverage", Message: fmt.Sprintf("%.1f %% swept", 100*share(done, all))}
	var out []string
	timeLeft := 0.0
	for _, r := range m.robots {
		if r.trouble != fit {
			out = append(out, r.name+" "+string(r.trouble))
		}
		timeLeft = max(timeLeft, r.left()/r.pace())
	}
	state := "running"
	switch {
	case m.planning.failure != "":
		state, status.Level, status.Message = "failed", msgs.DiagnosticError, "cannot plan: "+m.planning.failure
	case m.planning.job != nil:
		state = "planning"
	case m.plan == nil:
		state, status.Level, status.Message = "waiting", msgs.DiagnosticWarn, "waiting for "+cmp.Or(waiting, "the first plan")
	case m.paused:
		state = "paused"
	case m.plan.done:
		state = "done"
	case !m.anyUnderway():
		state = "planned"
	}
	if status.Level == msgs.DiagnosticOK && (len(out) > 0 || waiting != "") {
		if waiting != "" {
			out = append(out, "waiting for "+waiting)
		}
		status.Level, status.Message = msgs.DiagnosticWarn, strings.Join([]string{status.Message, summary(out)}, "; ")
	}
	status.Values = []msgs.KeyValue{
		{Key: "state", Value: state}, number("share_done", share(done, all), 4), number("time_left", timeLeft, 0),
		number("swept_area", done, 2), number("sweepable_area", all, 2), number("plans", float64(m.planning.count), 0),
	}
	if last := len(m.replans) - 1; last >= 0 {
		status.Values = append(status.Values, msgs.KeyValue{Key: "last_cause", Value: m.replans[last].Cause})
	}
	return status
}

func (m *Mission) robotStatus(r *robot) msgs.DiagnosticStatus {
	status := msgs.DiagnosticStatus{Name: "coverage: " + r.name, HardwareID: r.name, Message: "sweeping"}
	done := r.doneBefore + r.progress
	shareDone := share(done, done+r.left())
	switch {
	case !r.located:
		status.Level, status.Message = msgs.DiagnosticWarn, "waiting for "+cmp.Or(r.lacks, "a pose")
	case r.trouble == silent:
		status.Level, status.Message = msgs.DiagnosticStale, string(r.trouble)
	case r.trouble != fit:
		status.Level, status.Message = msgs.DiagnosticError, string(r.trouble)
	case r.route == nil:
		status.Message = "has no path yet"
	case m.finished(r):
		status.Message, shareDone = "finished", 1
	case m.paused:
		status.Message = "paused"
	case !r.underway:
		status.Message = "has not set off"
	case r.held:
		status.Message = "held for a new plan or for another robot"
	}
	status.Values = []msgs.KeyValue{
		number("share_done", shareDone, 4), number("time_left", r.left()/r.pace(), 0),
		number("distance_left", r.left(), 1), number("distance_driven", r.driven, 1),
	}
	return status
}
