// Package journal records where each robot went in a job, for how long it worked, and what befell it.
package journal

import (
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

// These bound the memory of a node that runs for months. A longer trail is thinned, and the oldest incidents go.
const (
	mostSteps     = 100_000
	mostIncidents = 10_000
)

// Step is node.Step.
type Step struct {
	At        time.Time
	Place     orb.Point
	Driven    float64
	Worked    time.Duration
	Recharges int
	Sweeps    bool
}

// Incident is node.Incident.
type Incident struct {
	At, Until   time.Time
	Robot, What string
	Place       orb.Point
}

// Journal is the record since the mission began or was last reset.
type Journal struct {
	// Began is when the first robot set off on a path, or zero.
	Began     time.Time
	Incidents []Incident

	env      *env.Env
	fleet    *fleet.Fleet
	records  map[*fleet.Robot]*record
	tickedAt time.Duration
}

type record struct {
	// trail is empty until the robot sets off. Latest is where it has got to since the last of those steps.
	trail  []Step
	latest Step
	// trouble is the one that it is in, if any.
	trouble string
	// earlier is its recharges in earlier jobs.
	earlier int
}

// New is empty.
func New(e *env.Env, f *fleet.Fleet) *Journal { return &Journal{env: e, fleet: f} }

// Reset begins the record of a new job.
func (j *Journal) Reset() {
	j.Began, j.Incidents, j.records = time.Time{}, nil, map[*fleet.Robot]*record{}
	for _, r := range j.fleet.Robots {
		j.records[r] = &record{latest: Step{Driven: r.Driven()}, earlier: r.Recharges}
	}
}

// Tick notes what has changed since the last.
func (j *Journal) Tick(paused bool) {
	elapsed, kept := j.env.Now-j.tickedAt, make(map[*fleet.Robot]*record, len(j.fleet.Robots))
	for _, r := range j.fleet.Robots {
		rec := j.records[r]
		if rec == nil {
			rec = &record{}
		}
		kept[r] = rec
		j.noteTrouble(r, rec)
		if !r.Underway {
			continue
		}
		if j.Began.IsZero() && r.State.Busy() {
			j.Began = j.env.Stamp()
		}
		now := Step{j.env.Stamp(), r.Place(), r.Driven(), rec.latest.Worked, r.Recharges - rec.earlier, !r.ToolOff}
		if r.State.Busy() && !paused && !r.Charging {
			now.Worked += elapsed
		}
		rec.extend(r, now)
	}
	j.records, j.tickedAt = kept, j.env.Now
}

func (rec *record) extend(r *fleet.Robot, now Step) {
	if len(rec.trail) == 0 {
		// A robot is only known to have set off once it is some way from its dock.
		first := Step{At: now.At, Place: now.Place, Driven: rec.latest.Driven}
		if r.Dock != nil && tracker.Near(*r.Dock, now.Place, now.Driven-first.Driven+tracker.Stride) {
			first.Place = *r.Dock
		}
		rec.trail, rec.latest = []Step{first}, first
	}
	if leapt := planar.Distance(rec.latest.Place, now.Place) > now.Driven-rec.latest.Driven+tracker.PoseSlack; leapt {
		now.Sweeps = false
	}
	if now.Sweeps != rec.latest.Sweeps {
		rec.keep(rec.latest)
	}
	if rec.latest = now; !tracker.Near(rec.trail[len(rec.trail)-1].Place, now.Place, tracker.Stride) {
		rec.keep(now)
	}
}

func (rec *record) keep(step Step) {
	if rec.trail[len(rec.trail)-1] == step {
		return
	}
	if len(rec.trail) >= mostSteps {
		thinned := []Step{rec.trail[0]}
		for i := 2; i < len(rec.trail); i += 2 {
			merged := rec.trail[i]
			merged.Sweeps = merged.Sweeps && rec.trail[i-1].Sweeps
			thinned = append(thinned, merged)
		}
		rec.trail = thinned
	}
	rec.trail = append(rec.trail, step)
}

func (j *Journal) noteTrouble(r *fleet.Robot, rec *record) {
	trouble := r.State.Trouble()
	if trouble == rec.trouble {
		return
	}
	for i, incident := range slices.Backward(j.Incidents) {
		if incident.Robot == r.Name && incident.Until.IsZero() {
			j.Incidents[i].Until = j.env.Stamp()
		}
	}
	if rec.trouble = trouble; trouble != "" {
		j.Incidents = append(j.Incidents[max(len(j.Incidents)+1-mostIncidents, 0):], Incident{At: j.env.Stamp(), Robot: r.Name, What: trouble, Place: r.Place()})
	}
}

// Recharges counts a robot's stays at its charger in this job.
func (j *Journal) Recharges(r *fleet.Robot) int {
	if rec := j.records[r]; rec != nil {
		return r.Recharges - rec.earlier
	}
	return r.Recharges
}

// Trail is a copy of a robot's steps up to the last tick. It is empty until the robot sets off.
func (j *Journal) Trail(r *fleet.Robot) []Step {
	rec := j.records[r]
	if rec == nil || len(rec.trail) == 0 && rec.latest.Driven == 0 {
		return nil
	}
	return slices.Compact(append(slices.Clone(rec.trail), rec.latest))
}
