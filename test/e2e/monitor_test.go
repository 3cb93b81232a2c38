//go:build cyclone && fastdds

package e2e

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/msgs"
)

// asMonitorVariable makes the test executable run as a monitor.
const asMonitorVariable = "FLEETCOVER_TEST_AS_MONITOR"

// fleetStatus is the name of the whole job's entry in /diagnostics.
const fleetStatus = "coverage"

func robotStatus(name string) string { return fleetStatus + ": " + name }

// A status is one entry of /diagnostics.
type status struct {
	Level  uint8
	Values map[string]string
}

// An event is one message of the planner's: either a report, by status name, or a plan.
type event struct {
	Report     map[string]status
	PlanMetres *float64
}

// runMonitor prints an event a line, until it is killed or fails.
func runMonitor() error {
	node, err := ros.NewNode("monitor", ros.Args{}, os.Getenv, os.Stderr)
	if err != nil {
		return err
	}
	ctx, fail := context.WithCancelCause(context.Background())
	defer fail(nil)
	emit := func(e event) {
		if err := json.NewEncoder(os.Stdout).Encode(e); err != nil {
			fail(err)
		}
	}
	err = errors.Join(
		ros.Listen(node, ros.Topic{Name: "/diagnostics", Depth: 1000}, func(array *msgs.DiagnosticArray) {
			report := map[string]status{}
			for _, entry := range array.Status {
				report[entry.Name] = status{entry.Level, map[string]string{}}
				for _, pair := range entry.Values {
					report[entry.Name].Values[pair.Key] = pair.Value
				}
			}
			emit(event{Report: report})
		}),
		ros.Listen(node, ros.Topic{Name: "/coverage_planner/plan", Latched: true}, func(plan *msgs.Plan) {
			metres := 0.0
			for _, assignment := range plan.Assignments {
				metres += assignment.Length
			}
			emit(event{PlanMetres: &metres})
		}))
	if err != nil {
		return err
	}
	node.Spin(ctx, time.Second, func(time.Time) {})
	return context.Cause(ctx)
}

// A monitor follows the planner's topics. It is a process, so that it can join any domain on any host.
type monitor struct {
	*process
	events []event
	read   int
	// passed counts the events that earlier waits have gone through.
	passed int
}

func (h host) startMonitor(t *testing.T) *monitor {
	t.Helper()
	executable, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	words := append(slices.Clone(h.enter), executable)
	p := start(t, slices.Concat(h.env, []string{asMonitorVariable + "=1"}), words[0], words[1:]...)
	p.name = "monitor"
	return &monitor{process: p}
}

// heard returns every event so far.
func (m *monitor) heard() []event {
	for _, line := range m.stdout.from(m.read) {
		m.read++
		// Fast DDS writes its own log among the events.
		if e := (event{}); json.Unmarshal([]byte(line), &e) == nil {
			m.events = append(m.events, e)
		}
	}
	return m.events
}

// awaitStatus returns the first status of that name to pass the test, from the report that ended the last wait on.
// It gives up if the planner ends.
func (m *monitor) awaitStatus(planner *process, name, what string, holds func(status) bool) status {
	m.t.Helper()
	planner.until(fmt.Sprintf("%q to show %s", name, what), func() bool {
		for events := m.heard(); m.passed < len(events); m.passed++ {
			if s, ok := events[m.passed].Report[name]; ok && holds(s) {
				return true
			}
		}
		return false
	})
	return m.events[m.passed].Report[name]
}

func (m *monitor) awaitState(planner *process, name, state string) status {
	m.t.Helper()
	return m.awaitStatus(planner, name, "the state "+state, func(s status) bool { return s.Values["state"] == state })
}

func (m *monitor) awaitSwept(planner *process, share float64) {
	m.t.Helper()
	m.awaitStatus(planner, fleetStatus, fmt.Sprintf("%g swept", share), func(s status) bool { return parseNumber(m.t, s.Values["share_done"]) >= share })
}

func (m *monitor) awaitLevel(planner *process, name string, level uint8) {
	m.t.Helper()
	m.awaitStatus(planner, name, fmt.Sprint("level ", level), func(s status) bool { return s.Level == level })
}

// plannedMetres gives the total length of each plan heard.
func (m *monitor) plannedMetres() (totals []float64) {
	for _, e := range m.heard() {
		if e.PlanMetres != nil {
			totals = append(totals, *e.PlanMetres)
		}
	}
	return totals
}
