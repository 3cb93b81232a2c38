package planner

import (
	"context"
	"fmt"
	"strings"
	"time"
)

// scheduleShare is the part of a time limit that is kept for the schedule, if there is one.
const scheduleShare = 0.2

// limited is a context that also ends when a share of the time for finding paths has passed.
func (j *job) limited(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if j.request.Schedule {
		share *= 1 - scheduleShare
	}
	return j.until(ctx, time.Duration(share*float64(j.request.TimeLimit)))
}

// overtime is how long a plan may take before even straightening is cut short. That gains so much for its time
// that it is worth a small overrun.
func (j *job) overtime() time.Duration {
	return j.request.TimeLimit + j.request.TimeLimit/10 + 500*time.Millisecond
}

// until is a context that, under a time limit, also ends when the plan has taken so long.
func (j *job) until(ctx context.Context, taken time.Duration) (context.Context, context.CancelFunc) {
	if j.request.TimeLimit > 0 {
		return context.WithDeadline(ctx, j.began.Add(taken))
	}
	return context.WithCancel(ctx)
}

// deadline is when the time limit ends, or zero.
func (j *job) deadline() time.Time {
	if j.request.TimeLimit > 0 {
		return j.began.Add(j.request.TimeLimit)
	}
	return time.Time{}
}

// lap is a stage of a plan, and how long the plan had taken when it ended.
type lap struct {
	stage string
	ended time.Duration
}

func (j *job) endStage(stage string) { j.laps = append(j.laps, lap{stage, time.Since(j.began)}) }

// explainOverrun says where the time went, if the stages that no plan can do without took it well over its limit.
func (j *job) explainOverrun() {
	taken := j.laps[len(j.laps)-1].ended
	if j.request.TimeLimit <= 0 || taken <= j.overtime() {
		return
	}
	var stages []string
	before := time.Duration(0)
	for _, l := range j.laps {
		if took := l.ended - before; took >= taken/20 {
			stages = append(stages, fmt.Sprintf("%s %.1f s", l.stage, took.Seconds()))
		}
		before = l.ended
	}
	cure := "a wider tool or a smaller zone is quicker"
	if j.request.Schedule {
		cure += ", and so are starts further apart"
	}
	j.warn("planning took %.1f s despite the time limit of %g s, as a first plan of %d cells must be finished (%s), and its paths may be rough; %s",
		taken.Seconds(), j.request.TimeLimit.Seconds(), len(j.graph.Required), strings.Join(stages, ", "), cure)
}
