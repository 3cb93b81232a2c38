// Package job keeps the job's state and the account of its floor.
package job

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// Job is the work that the fleet was set.
type Job struct {
	State   state.Job
	Paused  bool
	Account floor.Account
	Passes  Passes
	// Beyond is the floor that the plan in force found too far for every battery, or too tight for the vehicles.
	Beyond []planner.MissedArea
	// Verdict says how the job ended, once it has.
	Verdict string

	env   *env.Env
	world *world.World
	// included is the last view whose floor the account has, and moved holds while the next differs only in the robots' places.
	included *world.View
	moved    env.Debounce
	// promised is the floor of the plan in force, and noted says that the account has it.
	promised   *raster.Mask
	promisedOn raster.Placement
	noted      bool
	// vanished is the square metres of unswept floor that the map has lost, as last logged.
	vanished float64
	// doubted holds while the job's end is not what the account now says.
	doubted env.Debounce
	judged  basis
	// lastShut is what was shut in the view shutIn.
	lastShut floor.Shut
	shutIn   *world.View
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
	j.promised, j.promisedOn, j.noted = promised, p, false
	j.Update(underway)
}

// Update makes the floor in view, and that of the plan, part of the job for good once work has begun.
// Until then the user is only trying maps and starts.
func (j *Job) Update(underway bool) {
	// A stray pose in a sealed room must not make that room part of the job.
	const glitch = 3 * time.Second
	if !underway {
		return
	}
	j.State.Fire(state.SetOff)
	view := j.world.View
	moved := j.included != nil && view.Mapped.Floor == j.included.Mapped.Floor && !slices.Equal(view.Mapped.Reached, j.included.Mapped.Reached)
	if lasted := j.moved.Lasted(moved, j.env.Now, glitch); view != j.included && (lasted || !moved) {
		j.Account.Include(view.Mapped)
		if j.included == nil || j.included.Mapped.Floor != view.Mapped.Floor {
			j.noteVanished(view.Mapped.Grid)
		}
		j.included = view
	}
	if j.promised != nil && !j.noted {
		j.Account.Promise(j.promisedOn, j.promised)
		j.noted = true
	}
}

// noteVanished speaks of floor that leaves the job with no obstacle in its place, beyond what redrawing a map accounts for.
func (j *Job) noteVanished(grid *raster.Grid) {
	area := j.Account.Vanished(grid)
	if j.vanished = min(j.vanished, area); area-j.vanished > max(4*j.env.Settings.MinArea, j.Account.Job.Area()/50) {
		j.vanished = area
		j.env.Warnf("%.1f m² of the job that were not swept are now unknown or off the map, and count again only if they return", area)
	}
}

// Reset forgets the account.
func (j *Job) Reset() {
	j.Account, j.included, j.promised, j.vanished = floor.Account{Version: j.Account.Version + 1}, nil, nil, 0
	j.Passes, j.shutIn = Passes{}, nil
	j.State.Fire(state.Reopen)
}

// Await makes this a job that has had no plan.
func (j *Job) Await() {
	j.State.Fire(state.Begin)
	j.Beyond = nil
}

// Areas are the square metres of the job's floor that are swept, and of all of it.
func (j *Job) Areas() (swept, all float64) {
	view := j.world.View
	if view == nil {
		return 0, 0
	}
	total, done := j.Account.Total(view.Mapped)
	total = total.Union(j.shut().Floor)
	return view.Mapped.Area(done), view.Mapped.Area(total)
}

// FloorShare is the swept part of all the free floor that is asked for, in reach or not.
func (j *Job) FloorShare() float64 {
	if j.world.View == nil {
		return 0
	}
	f := j.world.View.Mapped
	return Share(f.Area(f.Asked.Intersection(j.Account.Swept.On(f.Placement))), f.Area(f.Asked))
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
	view := j.world.View
	promised := view.Mapped.Asked
	if j.promised != nil {
		promised = view.Mapped.Import(j.promised, j.promisedOn)
	}
	b := j.withBeyond(j.Account.Balance(view.Mapped, view.Usable, promised))
	if shut := j.shut().Floor.Without(b.Job); shut.Count() > 0 {
		b.Job, b.Losses = b.Job.Union(shut), append(b.Losses, floor.Loss{Reason: floor.Unreachable, Floor: shut})
	}
	return b
}

// Percent rounds a share down, so that only a whole floor reads 100.
func Percent(share float64) string { return fmt.Sprintf("%.1f %%", math.Floor(1000*share+1e-9)/10) }

// End is called for as long as the fleet has nothing more to do. It says how the job stands whenever that changes.
func (j *Job) End() {
	s := &j.env.Settings
	now := basis{j.world.View, j.Account.Version, s.MinArea}
	if j.State.Ended() && now == j.judged && !j.doubted.Holds {
		return
	}
	swept, all := j.Areas()
	figures := fmt.Sprintf("%.1f of %.1f m² swept (%s)", swept, all, Percent(Share(swept, all)))
	figures += fmt.Sprintf(", which is %s of %s", Percent(j.FloorShare()), j.world.View.AskedFloor())
	if j.vanished > 0 {
		figures += fmt.Sprintf(", not counting %.1f m² that the map has lost", j.vanished)
	}
	end, event, level, verdict := state.Complete, state.Finish, uint8(env.Info), "the job is done: "+figures
	if shortfall := j.Shortfall(j.Balance()); shortfall != "" {
		end, event, level, verdict = state.Incomplete, state.FallShort, env.Warn, fmt.Sprintf("the job ended with floor left: %s; %s", shortfall, figures)
	}
	// A map that wavers must not turn a warning off and on.
	const steady = 5 * time.Second
	j.judged = now
	if clears := j.State == state.Incomplete && end == state.Complete; !j.doubted.Lasted(clears, j.env.Now, steady) && clears {
		return
	}
	if j.Verdict = verdict; j.State.Fire(event) {
		j.env.Log(level, verdict)
	}
}
