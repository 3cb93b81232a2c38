// Package job keeps the job's state and the account of its floor.
package job

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

// Job is the work that the fleet was set.
type Job struct {
	State   state.Job
	Paused  bool
	Account floor.Account
	// Verdict says how the job ended, once it has.
	Verdict string

	env   *env.Env
	world *world.World
	// included is the last view whose floor the account has, and promised a plan's floor that it has not yet.
	included   *world.View
	promised   *raster.Mask
	promisedOn raster.Placement
	judged     basis
}

// basis is what a verdict rests on.
type basis struct {
	view    *world.View
	account int
	minArea float64
}

// New waits for its first plan.
func New(e *env.Env, w *world.World) *Job { return &Job{State: state.Waiting, env: e, world: w} }

// Sweep marks the floor under a tool that goes from a to b.
func (j *Job) Sweep(a, b orb.Point) {
	options := &j.env.Settings.Planner
	j.Account.Sweep(j.world.Raster(), a, b, options.ToolWidth, options.Inflated)
}

// Swept is the swept pixels of a placement, as a mask that the caller may keep.
func (j *Job) Swept(p raster.Placement) *raster.Mask { return j.Account.Swept.On(p).Clone() }

// Adopt notes a plan that has taken effect, with the floor that it will sweep.
func (j *Job) Adopt(p raster.Placement, promised *raster.Mask, underway bool) {
	j.State.Fire(state.Reopen)
	j.State.Fire(state.Adopt)
	j.promised, j.promisedOn = promised, p
	j.Update(underway)
}

// Update makes the floor in view, and that of the plan, part of the job for good once work has begun.
// Until then the user is only trying maps and starts.
func (j *Job) Update(underway bool) {
	if underway {
		j.State.Fire(state.SetOff)
	} else if j.Account.Swept.Empty() {
		return
	}
	if view := j.world.View; view != j.included {
		j.Account.Include(view.Mapped)
		j.included = view
	}
	if j.promised != nil {
		j.Account.Promise(j.promisedOn, j.promised)
		j.promised = nil
	}
}

// Reset forgets the account.
func (j *Job) Reset() {
	j.Account, j.included, j.promised = floor.Account{Version: j.Account.Version + 1}, nil, nil
	j.State.Fire(state.Reopen)
}

// Areas are the square metres of the job's floor that are swept, and of all of it.
func (j *Job) Areas() (swept, all float64) {
	view := j.world.View
	if view == nil {
		return 0, 0
	}
	total, done := j.Account.Total(view.Mapped)
	return view.Mapped.Area(done), view.Mapped.Area(total)
}

// Share is the swept part of an area, or 0 of none.
func Share(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return part / whole
}

// Balance says what is left and why. There must be a view.
func (j *Job) Balance() floor.Balance {
	return j.Account.Balance(j.world.View.Mapped, j.world.View.Usable)
}

// End is called for as long as the fleet has nothing more to do. It says how the job stands whenever that changes.
func (j *Job) End() {
	s := &j.env.Settings
	now := basis{j.world.View, j.Account.Version, s.MinArea}
	if j.State.Ended() && now == j.judged {
		return
	}
	swept, all := j.Areas()
	// Rounded down, so that only a whole floor reads 100.
	figures := fmt.Sprintf("%.1f of %.1f m² swept (%.1f %%)", swept, all, math.Floor(1000*Share(swept, all)+1e-9)/10)
	event, level := state.Finish, uint8(env.Info)
	j.judged, j.Verdict = now, "the job is done: "+figures
	if shortfall := j.Balance().Shortfall(s.MinArea, s.Planner.ToolWidth); shortfall != "" {
		event, level, j.Verdict = state.FallShort, env.Warn, fmt.Sprintf("the job ended with floor left: %s; %s", shortfall, figures)
	}
	if j.State.Fire(event) {
		j.env.Log(level, j.Verdict)
	}
}
