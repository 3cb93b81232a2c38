package node

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

// Job is a piece of work for the fleet. The zero value is all the floor, as the Settings have it.
type Job struct {
	// Rooms names those of Settings.Rooms to sweep. InOrder hands them out in this order.
	Rooms   []string
	InOrder bool
	// Zone, in metres in the map's frame, is the only floor to sweep.
	Zone orb.MultiPolygon
	// Passes, if set, is how often all of it is swept, whatever the rooms and the Settings say.
	Passes int
}

// Start drops the job in hand, forgets the swept floor and begins another, ending any pause.
// If it cannot, it says why and changes nothing.
func (m *Mission) Start(now time.Time, job Job) error {
	if !m.enter(now) {
		return errors.New("cannot start a job: the node is shutting down")
	}
	s := m.env.Settings
	order := &world.Order{Rooms: slices.Clone(s.Rooms), RoomNames: slices.Clone(job.Rooms), InOrder: job.InOrder, Zone: job.Zone.Clone(), Passes: job.Passes}
	if len(job.Rooms) == 0 && len(job.Zone) == 0 {
		order.RoomNames, order.InOrder = s.RoomNames, job.InOrder || s.Planner.InOrder
	}
	if job.Passes > 0 {
		for i := range order.Rooms {
			order.Rooms[i].Passes = 0
		}
	}
	s.RoomNames, s.Zone, s.Planner.Passes = order.RoomNames, order.Zone, order.Passes
	if err := s.CheckFloor(); err != nil {
		return err
	}
	if len(job.Zone) > 0 && planar.Area(job.Zone) == 0 {
		return errors.New("the zone has no area; give three or more corners that are not in line, or none")
	}
	m.begin(order)
	m.job.Paused = false
	m.env.Infof("starting a job: %s", describe(order))
	return nil
}

// begin stops the robots, and puts a job with nothing swept in the place of the one in hand.
func (m *Mission) begin(order *world.Order) {
	m.dispatcher.Tick(nil)
	m.tools.Tick(m.fleet.Robots, true)
	m.forget()
	m.world.Take(order)
	m.job.Await()
	m.replanner.StartOver("a new job")
}

func describe(order *world.Order) string {
	switch {
	case len(order.RoomNames) > 0:
		var quoted []string
		for _, name := range order.RoomNames {
			quoted = append(quoted, fmt.Sprintf("%.60q", name))
		}
		return env.Summary(quoted)
	case len(order.Zone) > 0:
		return fmt.Sprintf("a zone of %.1f m²", planar.Area(order.Zone))
	}
	return "all the floor"
}

// Status is how the job stands.
type Status struct {
	// Job goes up whenever Start, a new zone or new Settings.RoomNames change what is asked for.
	Job int
	// State and Message are those of the job on /diagnostics.
	State, Message string
	// ShareDone is from 0 to 1, over all passes, and TimeLeft in seconds.
	ShareDone, TimeLeft float64
	// Impossible says why a job has had no plan at all, or is empty.
	Impossible string
}

// Status takes far less time than Report.
func (m *Mission) Status() Status {
	status := Status{Job: m.world.Jobs, State: m.reporter.Label(), Message: m.reporter.JobStatus(m.reporter.WaitingFor()).Message}
	if status.ShareDone, status.TimeLeft = m.reporter.Progress(); m.replanner.Plan == nil {
		status.Impossible = m.replanner.Failure
	}
	return status
}
