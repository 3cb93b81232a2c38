package sim

import (
	"context"
	"fmt"
	"time"
)

// planning is how the mission's jobs are run. They run inline, so the fleet can only be made to wait for their results.
type planning struct {
	ctx context.Context
	// pace is the simulated seconds for each second on the clock.
	pace  float64
	clock func() time.Time
	// until is when the last job ends. total is the simulated time in which any ran.
	until, total, longest time.Duration
}

// PlanningTime is how much of the run the mission has spent planning, and the most at once.
func (s *Simulation) PlanningTime() (total, longest time.Duration) {
	return s.planning.total, s.planning.longest
}

func (h host) Context() context.Context { return h.planning.ctx }

func (host) Run(job func()) { job() }

// RunDelayed charges a job its time. The first plan is made before the run begins, and is free.
func (h host) RunDelayed(job func()) (arrived func() bool) {
	p := &h.planning
	if p.pace == 0 || h.First == nil {
		job()
		return nil
	}
	began := p.clock()
	job()
	now, took := h.Fleet.Elapsed, time.Duration(p.pace*float64(p.clock().Sub(began)))
	due := now + took
	p.total += max(due-max(now, p.until), 0)
	p.until, p.longest = max(p.until, due), max(p.longest, took)
	if took >= time.Second {
		const info = 20
		h.Log(info, fmt.Sprintf("(simulated) planning takes %.1f s", took.Seconds()))
	}
	return func() bool { return h.Fleet.Elapsed >= due }
}
