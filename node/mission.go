// Package node is the coverage mission: events go in and messages come out.
//
// A Mission has no transport and reads no clock. The live node, bag replay and the simulator each
// supply a Host, deliver the Subscriptions' messages and call Tick about ten times a second.
package node

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/swept"
)

// Mission runs a fleet from the first plan to the end of the job. Call it from one goroutine at a time.
// Every now is the host's time.
type Mission struct {
	host     Host
	settings Settings
	clock    clock
	topics   topics
	closed   bool

	floor  floor
	tree   tf.Tree
	robots []*robot
	// byPulse lists the robots whose pose is renewed by a frame's transform.
	byPulse map[string][]*robot
	// lastArray is the latest message on robot_poses.
	lastArray *msgs.PoseArray
	swept     swept.Record
	paused    bool

	planning planning
	plan     *adoptedPlan
	replans  []Replan
	lastGoal uint64
	store    store
	status   status
}

// New starts a mission, taking up the job in Settings.StateFile if there is one.
func New(settings Settings, host Host) (*Mission, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	m := &Mission{host: host, settings: settings.clone()}
	m.clock.simulated = settings.UseSimTime
	if err := m.openStore(); err != nil {
		return nil, err
	}
	m.setFleet(settings.Robots)
	return m, nil
}

// Tick lets time pass. Plans start and take effect here, goals are sent and progress is reported.
func (m *Mission) Tick(now time.Time) { m.tick(now, false) }

// Flush is a Tick that waits for nothing, for the end of a recording.
// If the host runs jobs inline, any plan that is due has taken effect when it returns.
func (m *Mission) Flush(now time.Time) { m.tick(now, true) }

func (m *Mission) tick(now time.Time, atOnce bool) {
	if !m.enter(now) {
		return
	}
	m.placePending()
	othersFinished := m.startersHaveFinished()
	for _, r := range m.robots {
		m.watch(r, othersFinished)
	}
	m.forgiveIfAllAreOut()
	m.think(atOnce)
	m.handOff()
	m.reportStatus(atOnce)
	m.keepState()
}

// enter begins every event. It reports whether the mission is still running.
func (m *Mission) enter(now time.Time) bool {
	if m.clock.setHost(now) {
		m.clockJumpedBack()
	}
	return !m.closed
}

// Command carries out "replan", "pause", "resume" or "reset", and says what it did.
func (m *Mission) Command(now time.Time, name string) (reply string, err error) {
	if !m.enter(now) {
		return "", fmt.Errorf("cannot %.60s: the node is shutting down", name)
	}
	return m.command(name)
}

func (m *Mission) command(name string) (reply string, err error) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "replan":
		m.forgive()
		m.ask("the replan command")
		reply = "planning what is left"
	case "pause":
		m.paused = true
		m.handOff()
		reply = "paused"
	case "resume":
		m.paused = false
		m.forgive()
		reply = "resumed"
	case "reset":
		m.swept.Restore(swept.Layer{})
		m.forgive()
		for _, r := range m.robots {
			r.doneBefore = -r.progress
		}
		m.discardJob()
		m.ask("the reset command")
		reply = "forgot the swept floor; planning all of it"
	default:
		return "", fmt.Errorf("there is no command %.60q; use replan, pause, resume or reset", name)
	}
	if waiting := m.waitingFor(); waiting != "" {
		reply += "; still waiting for " + waiting
	}
	m.infof("%s", reply)
	return reply, nil
}

// Configure changes the settings, or says why not and changes nothing. Subscriptions may differ afterwards.
func (m *Mission) Configure(now time.Time, settings Settings) error {
	if err := settings.Validate(); err != nil {
		return err
	}
	if settings.StateFile != m.settings.StateFile {
		return fmt.Errorf("state_file cannot change while the node runs; restart with %.200q", settings.StateFile)
	}
	if !m.enter(now) {
		return nil
	}
	before := m.settings
	m.settings = settings.clone()
	m.clock.setSimulated(settings.UseSimTime)
	names := settings.Robots
	if len(names) == 0 && len(before.Robots) == 0 {
		names = defaultNames(len(m.robots))
	}
	m.setFleet(names)
	if settings.PoseSource != before.PoseSource {
		for _, r := range m.robots {
			r.unplaced, r.beats, r.lacks = nil, 0, ""
		}
		m.lastArray = nil
	}
	if m.lastArray != nil && !slices.Equal(settings.Robots, before.Robots) && !m.anyUnderway() {
		// Poses that were sent once are not sent again for the new names.
		m.Receive(now, "robot_poses", m.lastArray)
	}
	if settings.Planner != before.Planner || !slices.Equal(settings.Speeds, before.Speeds) ||
		settings.Terrain != before.Terrain || !settings.Zone.Equal(before.Zone) {
		m.floor.setup++
		m.ask("changed settings")
	} else if settings.PathSpacing != before.PathSpacing && m.plan != nil {
		for _, r := range m.robots {
			m.publishPath(r)
		}
	}
	return nil
}

// Close ends the mission: it cancels the goals and any planning, and saves the state file.
func (m *Mission) Close(now time.Time) {
	if !m.enter(now) {
		return
	}
	m.closed = true
	m.discardJob()
	for _, r := range m.robots {
		m.cancelGoal(r)
	}
	m.closeStore()
}

// setFleet makes the fleet the named robots, keeping what is known of those that stay.
func (m *Mission) setFleet(names []string) {
	former := map[string]*robot{}
	for _, r := range m.robots {
		former[r.name] = r
	}
	fleet := make([]*robot, len(names))
	for i, name := range names {
		r := former[name]
		if r == nil {
			r = &robot{name: name, tree: tf.Tree{Shared: &m.tree}}
			if dock, known := m.store.docks[name]; known {
				r.dock = &dock
			}
		}
		delete(former, name)
		r.speed, r.baseFrame = m.settings.speed(i), ""
		if i < len(m.settings.BaseFrames) {
			r.baseFrame = tf.Frame(m.settings.BaseFrames[i])
		}
		fleet[i] = r
	}
	for _, r := range m.robots {
		if former[r.name] != nil {
			m.cancelGoal(r)
			m.discardJob()
		}
	}
	m.robots, m.byPulse = fleet, nil
	m.subscribe()
}

func defaultNames(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprintf("robot%d", i+1)
	}
	return names
}

// task is a job that the host runs. Its result may be read once it is done.
type task[T any] struct {
	done   chan struct{}
	result T
}

func start[T any](host Host, work func() T) *task[T] {
	t := &task[T]{done: make(chan struct{})}
	host.Run(func() {
		t.result = work()
		close(t.done)
	})
	return t
}

func (t *task[T]) isDone() bool {
	if t == nil {
		return false
	}
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}
