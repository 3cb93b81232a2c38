package fleet

import (
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

// health is the evidence on whether a robot can be counted on.
type health struct {
	// outAt and outSpot are when and where the robot dropped out, and walledIn says that the map showed no floor there.
	outAt    time.Duration
	outSpot  orb.Point
	walledIn bool
	// parkedAt is where it has last come to rest since.
	parkedAt orb.Point
	// excusedAt is the last moment at which the robot was not expected to move.
	excusedAt, watchedAt time.Duration
	// advancedAt is when it last got a stride further along its routes, to advancedTo metres of them.
	advancedAt time.Duration
	advancedTo float64

	// Failing says that its goals keep failing where it is.
	Failing bool
	// Strayed says that the robot needs a path from where it now is.
	Strayed bool
	// Balked says that the robot cannot get along its path, and has no other way of getting room.
	Balked   bool
	straying env.Debounce
	// strayRest is the wait, from strayedAt, before straying again earns a new path.
	strayRest, strayedAt time.Duration
}

// Excuse starts the time anew in which the robot must be seen to move.
func (r *Robot) Excuse() { r.excusedAt = r.env.Now }

// Watch decides which robots have finished, dropped out, come back or left their paths.
func (f *Fleet) Watch(paused bool) {
	for _, r := range f.Robots {
		r.settle()
		f.watchBattery(r, paused)
	}
	// A robot that has not set off may take its time, until the job waits for it alone.
	awaited := f.Any(func(r *Robot) bool { return r.Underway && r.State.Available() }) &&
		!f.Any(func(r *Robot) bool { return r.Underway && r.State.Busy() })
	for _, r := range f.Robots {
		if r.State != state.Working || paused || !r.Underway && !awaited {
			r.Excuse()
		} else if r.Underway {
			r.WorkedFor += f.env.Now - r.watchedAt
		}
		if r.watchedAt = f.env.Now; r.State.Available() {
			f.watchAvailable(r)
		} else if r.State.Out() {
			f.watchOut(r)
		}
		r.watchOffset()
	}
}

func (f *Fleet) watchAvailable(r *Robot) {
	past := func(moment, timeout time.Duration) bool { return timeout > 0 && f.env.Now-moment > timeout }
	dueFrom := r.HeardAt
	if !r.Streams() {
		dueFrom = max(r.HeardAt, r.excusedAt, r.CommandedAt)
	}
	// A robot that is far off its path gets a new one instead.
	busyAt := r.advancedAt
	if !r.Underway || r.Offset > f.env.Settings.StrayDistance {
		busyAt = max(busyAt, r.MovedAt)
	}
	// Turning round gets a robot no further.
	patience := f.env.Settings.StuckTimeout
	if patience > 0 && r.TurnRate > 0 {
		patience += time.Duration(2 * math.Pi / r.TurnRate * float64(time.Second))
	}
	// Someone who only wants a plan sends poses for a while and then stops. That is no robot's failure.
	if past(dueFrom, f.env.Settings.SilenceTimeout) && (f.AnyUnderway() || f.AnyInTouch()) {
		f.TakeOut(r, state.FallSilent)
	} else if past(max(busyAt, r.excusedAt), patience) {
		f.TakeOut(r, state.Stall)
	}
}

func (f *Fleet) watchOut(r *Robot) {
	// Planning round a robot that is being driven about would never end.
	const rest = 2 * time.Second
	if f.env.Now-r.MovedAt > rest && !tracker.Near(r.Place(), r.parkedAt, tracker.Stride) {
		r.parkedAt = r.Place()
	}
	moved := !tracker.Near(r.Place(), r.outSpot, tracker.Departure)
	if r.State == state.Silent && r.HeardAt >= r.outAt || r.State == state.Stuck && moved ||
		r.State == state.OffFloor && (moved || r.walledIn && f.isFree(r.Place())) {
		f.recover(r)
	}
}

func (r *Robot) watchOffset() {
	const patience = 2 * time.Second
	now := r.env.Now
	// A robot that has finished may go where it likes.
	onRoute := r.Route != nil && r.State.Available() && (!r.Underway || r.State.Busy())
	far := r.straying.Lasted(onRoute && r.Offset > r.env.Settings.StrayDistance, now, patience)
	r.Strayed = onRoute && (far || r.Leapt || r.Balked) && (!r.Underway || now-r.strayedAt >= r.strayRest)
}

// restFromStraying makes a robot that ignores its paths cause ever fewer of them.
func (r *Robot) restFromStraying() {
	if r.env.Now-r.strayedAt > r.strayRest+time.Minute {
		r.strayRest = 0
	}
	r.strayedAt, r.strayRest = r.env.Now, min(max(2*r.strayRest, 4*time.Second), 2*time.Minute)
}

// TakeOut takes a robot out of the work, unless it is out already.
func (f *Fleet) TakeOut(r *Robot, why state.Event) {
	if !r.State.Fire(why) {
		return
	}
	r.outAt, r.outSpot, r.parkedAt, r.walledIn = f.env.Now, r.Place(), r.Place(), !f.isFree(r.Place())
	f.env.Warnf("%s %s at (%.2f, %.2f)", r.Name, r.State.Trouble(), r.Pose.X, r.Pose.Y)
	if f.AnyAvailable() {
		f.Revision++
	}
}

func (f *Fleet) recover(r *Robot) {
	r.Leapt = r.Leapt || r.State == state.Withdrawn && !tracker.Near(r.Place(), r.outSpot, tracker.Stride)
	r.State.Fire(state.Recover)
	r.Excuse()
	r.settle()
	f.env.Infof("%s is back", r.Name)
	f.Revision++
}

// Retry gives another chance to each robot that work could show to be fit. One that streams shows it by speaking.
func (f *Fleet) Retry() {
	for _, r := range f.Robots {
		if r.State.Out() && (r.State != state.Silent || !r.Streams()) {
			f.recover(r)
		}
	}
}

// DueForRetry says that every robot has been out for long. A job must not end for good because, say, Nav2 came up late.
func (f *Fleet) DueForRetry() bool {
	s := &f.env.Settings
	return s.FollowPath && s.StuckTimeout > 0 && !f.Any(func(r *Robot) bool {
		return r.State.Available() || r.State == state.Withdrawn || f.env.Now-r.outAt < s.StuckTimeout
	})
}

// AnyInTouch is false while the fleet as a whole is falling silent, as when the node's own link is cut.
func (f *Fleet) AnyInTouch() bool {
	timeout := f.env.Settings.SilenceTimeout
	return f.Any(func(r *Robot) bool {
		return r.State.Available() && (!r.Streams() || timeout == 0 || f.env.Now-r.HeardAt <= timeout/2)
	})
}
