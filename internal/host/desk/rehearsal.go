package desk

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

const partRehearsal = "rehearsal"

// Failure is a robot's breaking down, so many seconds into a rehearsal.
type Failure struct {
	Robot string  `json:"robot"`
	At    float64 `json:"at"`
}

// rehearsal is how the simulation stands.
type rehearsal struct {
	Busy     bool      `json:"busy"`
	Progress float64   `json:"progress"`
	Error    string    `json:"error,omitempty"`
	Failures []Failure `json:"failures"`
}

var errNoPlan = errors.New("there is no finished plan yet; place a robot, and wait for its plan")

// rehearse films the job anew. Simulations repeat, so the film is the same as before up to a new failure.
func (d *desk) rehearse(failures []Failure) (none struct{}, err error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.result == nil {
		return none, errNoPlan
	}
	request, length := d.request, 1.0
	for _, failure := range failures {
		if !slices.ContainsFunc(request.Robots, func(r planner.Robot) bool { return r.Name == failure.Robot }) {
			return none, fmt.Errorf("there is no robot %.60q to fail; pick another", failure.Robot)
		}
	}
	for _, a := range d.result.Assignments {
		length = max(length, web.JobSeconds(a, request.Options))
	}
	d.stopRehearsal()
	var ctx context.Context
	ctx, d.stopRehearsal = context.WithCancel(d.stale)
	state := rehearsal{Busy: true, Failures: append([]Failure{}, failures...)}
	d.stage.Set(partRehearsal, state)
	d.inTurn(ctx, func(ctx context.Context) {
		film, err := simulate(ctx, request, failures, length, func(done float64) {
			if step := percentStep(done); step > state.Progress {
				state.Progress = step
				d.unless(ctx, func() { d.stage.Set(partRehearsal, state) })
			}
		})
		d.unless(ctx, func() {
			if state.Busy = false; err != nil {
				state.Error = err.Error()
			} else {
				d.film, d.films = film, d.films+1
				web.ShowFilm(d.stage, d.films)
			}
			d.stage.Set(partRehearsal, state)
		})
	})
	return none, nil
}

// simulate runs robots that keep exactly to their paths, for about so many seconds.
func simulate(ctx context.Context, request planner.Request, failures []Failure, seconds float64, progress func(float64)) (web.Film, error) {
	const warning = 30
	mission := node.DefaultSettings()
	mission.Planner, mission.Zone, mission.Terrain = request.Options, request.Zone, request.Terrain
	mission.Boundary, mission.Exclusions = request.Boundary, request.Exclusions
	mission.Rooms, mission.RoomNames = request.Rooms, request.RoomNames
	var period time.Duration
	period, mission.ProgressPeriod = web.Periods(time.Duration(seconds*float64(time.Second)), len(request.Robots))
	camera := web.NewCamera(period, web.LayersOf(request))
	run, err := sim.Run(ctx, sim.Scenario{
		Map: request.Map, Keepout: request.Keepout, Robots: request.Robots, Settings: mission, BodyGiven: true,
		Model:  sim.Model{Seed: request.Seed},
		Record: func(_ time.Time, topic string, message msgs.Message) { camera.Hear(topic, message) },
		Log:    camera.Log,
		Watch: func(run *sim.Simulation) {
			now := run.Fleet.Elapsed
			for _, failure := range failures {
				if r := run.Fleet.Robot(failure.Robot); now.Seconds() >= failure.At && !r.Stalled {
					r.Fail(sim.Failure{})
					camera.Log(now, warning, "(simulated) "+r.Name+" breaks down")
				}
			}
			camera.Watch(now, run.Mission)
			progress(min(now.Seconds()/seconds, 0.99))
		},
	})
	if err != nil {
		return nil, err
	}
	return camera.Finish(run.Fleet.Elapsed, run.Mission), nil
}
