// Package node is the coverage mission: events go in and messages come out.
//
// A Mission has no transport and reads no clock. The live node, bag replay and the simulator each
// supply a Host, deliver the Subscriptions' messages and call Tick about ten times a second.
package node

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/controllers"
	"github.com/fleetcover/fleetcover/node/internal/dispatch"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/journal"
	"github.com/fleetcover/fleetcover/node/internal/localizer"
	"github.com/fleetcover/fleetcover/node/internal/obstacles"
	"github.com/fleetcover/fleetcover/node/internal/replanner"
	"github.com/fleetcover/fleetcover/node/internal/report"
	"github.com/fleetcover/fleetcover/node/internal/statefile"
	"github.com/fleetcover/fleetcover/node/internal/tool"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

// Mission runs a fleet from the first plan to the end of the job. Call it from one goroutine at a time.
// Every now is the host's time.
type Mission struct {
	env         *env.Env
	world       *world.World
	job         *job.Job
	fleet       *fleet.Fleet
	journal     *journal.Journal
	localizer   *localizer.Localizer
	controllers *controllers.Controllers
	obstacles   *obstacles.Obstacles
	replanner   *replanner.Replanner
	dispatcher  *dispatch.Dispatcher
	tools       *tool.Switches
	reporter    *report.Reporter
	saver       *statefile.Saver

	topics topics
	// lastArray is the latest message on robot_poses.
	lastArray *msgs.PoseArray
	closed    bool
}

// New starts a mission, taking up the job in Settings.StateFile if there is one.
func New(settings Settings, host Host) (*Mission, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	e := &env.Env{Host: host, Settings: settings.clone()}
	e.UseSimTime(settings.UseSimTime)
	saver, saved, err := statefile.Resume(e)
	if err != nil {
		return nil, err
	}
	m := &Mission{env: e, saver: saver, world: world.New(e), tools: tool.New(e)}
	m.job = job.New(e, m.world)
	m.job.Account, m.job.Paused, m.world.SentZone = saved.Account, saved.Paused, saved.Zone
	m.job.Passes, m.world.Order = saved.Passes, saved.Order
	m.fleet = fleet.New(e, tracker.Ground{CrossesWall: m.world.CrossesWall, Sweep: m.job.Sweep}, m.world.IsFree, saved.Docks)
	m.journal = journal.New(e, m.fleet)
	m.localizer = localizer.New(e, m.world, m.fleet)
	m.controllers, m.obstacles = controllers.New(e, m.world, m.fleet), obstacles.New(e, m.world, m.fleet)
	m.dispatcher = dispatch.New(e, m.world, m.fleet)
	if behaviours, offered := host.(nav2.Behaviours); offered {
		m.dispatcher.Nudge = behaviours.Nudge
	}
	m.dispatcher.Send = func(goal dispatch.Goal) { host.FollowPath(Goal(goal)) }
	m.dispatcher.Cancel = func(goal dispatch.Goal) { host.CancelGoal(Goal(goal)) }
	m.replanner = replanner.New(e, m.world, m.job, m.fleet)
	m.reporter = &report.Reporter{Env: e, World: m.world, Job: m.job, Fleet: m.fleet, Localizer: m.localizer, Replanner: m.replanner}
	m.replanner.Hooks = replanner.Hooks{
		Halt: m.dispatcher.Halt, LookAgain: m.obstacles.LookAgain, Rerouted: m.reporter.PublishPath, Adopted: m.reporter.PublishPlan,
	}
	m.setFleet(settings.Robots, false)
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
	if m.world.Place(&m.localizer.Tree) {
		m.job.Passes = job.Passes{}
		m.replanner.Ask("a new zone")
	}
	if m.controllers.Fit() {
		m.replanner.Ask("the controllers' parameters")
	}
	m.localizer.Tick()
	if m.fleet.Watch(m.job.Paused); m.fleet.DueForRetry() {
		m.retry()
	}
	m.job.Update(m.fleet.AnyUnderway())
	scene := m.fleet.Scene()
	if scene.Obstacles = slices.Concat(m.obstacles.Discs, scene.Obstacles); m.world.Refresh(scene) {
		m.replanner.Review()
	}
	m.replanner.Tick(atOnce)
	m.dispatcher.Tick(m.replanner.Limits())
	m.tools.Tick(m.fleet.Robots, m.job.Paused)
	m.job.Update(m.fleet.AnyUnderway())
	m.journal.Tick(m.job.Paused)
	m.reporter.Tick(atOnce)
	m.saver.Tick(m.state())
}

// enter begins every event. It reports whether the mission is still running.
func (m *Mission) enter(now time.Time) bool {
	m.rewindIf(m.env.SetHostTime(now))
	return !m.closed
}

func (m *Mission) rewindIf(jumpedBack bool) {
	if jumpedBack {
		m.env.Warnf("the clock jumped back; keeping the swept floor (the reset command clears it)")
		m.localizer.Rewind()
	}
}

// retry gives the robots that are out, and the spots that were in the way, another chance.
func (m *Mission) retry() {
	m.fleet.Retry()
	m.obstacles.Retry()
}

func (m *Mission) state() statefile.State {
	return statefile.State{Account: m.job.Account, Docks: m.fleet.Docks(), Zone: m.world.SentZone, Paused: m.job.Paused, Passes: m.job.Passes, Order: m.world.Order}
}

// GoalEnded reports the end of a goal. The detail, if any, is the server's reason.
// Goals that the Mission no longer waits for are ignored.
func (m *Mission) GoalEnded(now time.Time, id uint64, outcome GoalOutcome, detail string) {
	if m.enter(now) {
		m.dispatcher.GoalEnded(id, dispatch.Outcome(outcome), detail)
	}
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
		m.retry()
		m.replanner.Ask("the replan command")
		reply = "planning what is left"
	case "pause":
		m.job.Paused = true
		m.dispatcher.Tick(nil)
		m.tools.Tick(m.fleet.Robots, true)
		reply = "paused"
	case "resume":
		m.job.Paused = false
		m.retry()
		reply = "resumed"
	case "reset":
		m.forget()
		m.replanner.Ask("the reset command")
		reply = "forgot the swept floor; planning all of it"
	default:
		return "", fmt.Errorf("there is no command %.60q; use replan, pause, resume or reset", name)
	}
	if waiting := m.reporter.WaitingFor(); waiting != "" {
		reply += "; still waiting for " + waiting
	}
	m.env.Infof("%s", reply)
	return reply, nil
}

// forget makes all the floor unswept, and begins a new report.
func (m *Mission) forget() {
	m.job.Reset()
	m.journal.Reset()
	m.retry()
	for _, r := range m.fleet.Robots {
		r.ForgetDone()
	}
	m.replanner.Abandon()
}

// Configure changes the settings, or says why not and changes nothing. Subscriptions may differ afterwards.
func (m *Mission) Configure(now time.Time, settings Settings) error {
	before, after, names := m.env.Settings, settings.clone(), settings.Robots
	before.Planner = m.controllers.Given
	if len(names) == 0 && len(before.Robots) == 0 {
		names = fleet.DefaultNames(len(m.fleet.Robots))
	}
	if err := cmp.Or(settings.Validate(), after.CheckFleetSize(len(names))); err != nil {
		return err
	}
	if after.StateFile != before.StateFile {
		return fmt.Errorf("state_file cannot change while the node runs; restart with %.200q", after.StateFile)
	}
	if !m.enter(now) {
		return nil
	}
	m.env.Settings, m.controllers.Given = after, after.Planner
	m.env.UseSimTime(after.UseSimTime)
	if m.setFleet(names, after.PoseSource != before.PoseSource); after.PoseSource != before.PoseSource {
		m.lastArray = nil
	}
	m.controllers.Fit()
	if m.lastArray != nil && (!slices.Equal(after.Robots, before.Robots) || len(names) == 0) && !m.fleet.AnyUnderway() {
		// Poses that were sent once are not sent again for the new names or speeds.
		m.Receive(now, "robot_poses", m.lastArray)
	}
	if !slices.Equal(after.RoomNames, before.RoomNames) {
		m.begin(nil)
	}
	if !slices.EqualFunc(after.Rooms, before.Rooms, floor.SameRoom) || after.Planner != before.Planner || !slices.Equal(after.Speeds, before.Speeds) ||
		!slices.Equal(after.Runtimes, before.Runtimes) || !slices.Equal(after.ChargeTimes, before.ChargeTimes) ||
		!slices.Equal(after.Accelerations, before.Accelerations) || !slices.Equal(after.TurnRates, before.TurnRates) || after.Terrain != before.Terrain || !after.Zone.Equal(before.Zone) ||
		!after.Boundary.Equal(before.Boundary) || !after.Exclusions.Equal(before.Exclusions) {
		m.replanner.Ask("changed settings")
	} else if after.PathSpacing != before.PathSpacing && m.replanner.Plan != nil {
		for _, r := range m.fleet.Robots {
			m.reporter.PublishPath(r)
		}
	}
	return nil
}

func (m *Mission) setFleet(names []string, sourceChanged bool) {
	for _, r := range m.fleet.SetMembers(names) {
		m.dispatcher.Dismiss(r)
		m.tools.Dismiss(r)
		m.replanner.Abandon()
	}
	m.localizer.Sync(sourceChanged)
	m.subscribe()
}

// AssumePlan is for replays, whose robots cannot follow new paths. It says that they were given this plan.
// The Mission still makes and publishes its own, but holds the robots to these paths while they keep to them.
// It does nothing with Settings.FollowPath, or for a plan in another frame than the map's.
func (m *Mission) AssumePlan(now time.Time, plan *msgs.Plan) {
	if !m.enter(now) || m.env.Settings.FollowPath || tf.Frame(plan.Header.FrameID) != m.world.Frame {
		return
	}
	// A running attempt builds on the routes that are about to go.
	m.replanner.Abandon()
	for _, a := range plan.Assignments {
		if r := m.fleet.Named(a.Name); r != nil {
			r.Assume(a.Path)
		}
	}
}

// Close ends the mission: it cancels the goals and any planning, and saves the state file.
func (m *Mission) Close(now time.Time) {
	if !m.enter(now) {
		return
	}
	m.closed = true
	m.replanner.Abandon()
	for _, r := range m.fleet.Robots {
		m.dispatcher.Dismiss(r)
		m.tools.Dismiss(r)
	}
	m.saver.Close(m.state())
}
