// Package report tells the world how the mission stands: paths, the plan, the swept floor and diagnostics.
package report

import (
	"math"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/localizer"
	"github.com/fleetcover/fleetcover/node/internal/replanner"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// Reporter reads the other parts and changes none of them.
type Reporter struct {
	Env       *env.Env
	World     *world.World
	Job       *job.Job
	Fleet     *fleet.Fleet
	Localizer *localizer.Localizer
	Replanner *replanner.Replanner

	reported   bool
	reportedAt time.Duration
	// covered and coveredOn are the account's version and the view in the last ~/covered.
	covered   int
	coveredOn *world.View
}

// Tick publishes the progress, if that is due or wanted at once.
func (p *Reporter) Tick(atOnce bool) {
	waiting := p.WaitingFor()
	if waiting != "" {
		p.Env.Throttled(env.Info, "waiting", "waiting for %s", waiting)
	}
	if p.reported && !atOnce && p.Env.Steady()-p.reportedAt < p.Env.Settings.ProgressPeriod {
		return
	}
	p.reported, p.reportedAt = true, p.Env.Steady()
	if view := p.World.View; view != nil && (p.coveredOn != view || p.covered != p.Job.Account.Version) {
		p.covered, p.coveredOn = p.Job.Account.Version, view
		p.publishCovered(view)
	}
	p.Env.Publish("/diagnostics", p.diagnostics(waiting), false)
}

// WaitingFor names the inputs that are missing, or returns "".
func (p *Reporter) WaitingFor() string {
	var missing []string
	if p.World.Map == nil {
		missing = append(missing, "a map on map")
	}
	if p.World.Lacks != "" {
		missing = append(missing, p.World.Lacks)
	}
	if p.Env.LacksSimTime() {
		missing = append(missing, "the time on /clock")
	} else if p.Env.SimTimeStands() && !p.Job.State.Ended() {
		missing = append(missing, "/clock to go on")
	}
	missing = append(missing, p.Localizer.Missing()...)
	for _, r := range p.Fleet.Robots {
		if r.Unheard && r.State != state.Unlocated {
			missing = append(missing, "a pose of "+r.Name+" from the pose_source "+p.Env.Settings.PoseSource)
		}
		if r.ControllerPending {
			missing = append(missing, "the parameters of "+r.Name+"/controller_server")
		}
	}
	if len(missing) == 0 && !p.Fleet.AnyAvailable() && p.Replanner.Plan != nil && !p.Job.State.Ended() {
		if p.Fleet.Any(func(r *fleet.Robot) bool { return r.State == state.Withdrawn }) {
			return "the resume command"
		}
		return "a robot to come back"
	}
	return env.Summary(missing)
}

func (p *Reporter) header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(p.Env.Stamp()), FrameID: p.World.Frame}
}

// PublishPath sends what is left of a robot's route: an empty path if it has none.
func (p *Reporter) PublishPath(r *fleet.Robot) {
	p.Env.Publish(r.Name+"/coverage_path", r.Path(p.World.Frame), true)
}

// PublishPlan sends a plan as a message, as a grid and as markers.
func (p *Reporter) PublishPlan(plan *replanner.Plan) {
	header, options := p.header(), plan.View.Options
	var message *msgs.Plan
	var drawing *msgs.MarkerArray
	var owners []int8
	parallel.Do(func() {
		message, drawing = planMessage(header, plan.Result, options), markers(header, plan.Result, options)
	}, func() {
		owners = make([]int8, len(plan.Result.Owner))
		for i, owner := range plan.Result.Owner {
			// This is modulo 128, but for -1.
			owners[i] = int8(owner&math.MaxInt8 | owner>>15)
		}
	})
	p.Env.Publish("~/plan", message, true)
	p.publishGrid("~/assignment", *plan.View.Map, owners)
	p.Env.Publish("~/markers", drawing, true)
}

func (p *Reporter) publishCovered(view *world.View) {
	values := slices.Repeat([]int8{-1}, len(view.Map.Data))
	total, _ := p.Job.Account.Total(view.Mapped)
	raster.Fill(values, total, 0)
	raster.Fill(values, p.Job.Swept(view.Mapped.Placement), 100)
	p.publishGrid("~/covered", *view.Map, values)
}

func (p *Reporter) publishGrid(topic string, grid planner.Grid, values []int8) {
	grid.Data = values
	p.Env.Publish(topic, gridmsg.FromGrid(p.header(), &grid), true)
}
