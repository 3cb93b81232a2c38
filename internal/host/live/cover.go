package live

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/actionserver"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/node"
)

// refused is the outcome of a goal that started no job.
const refused = "refused"

const replaced = "a new job took its place"

// cover is the state of the action ~/cover.
type cover struct {
	// goal is the one whose job is in hand, or nil, and job is that one's number.
	goal *actionserver.Goal
	job  int
	// fedAt is when the goal last had feedback, and cancelledAt when it was cancelled, if it was.
	fedAt, cancelledAt time.Time
	// ending counts the goals whose reports are being made.
	ending int
}

func (h *host) serveCover() error {
	return actionserver.Serve(h.ros, "~/cover", actionserver.Handler[*rosmsg.CoverGoalRequest]{
		Type: rosmsg.CoverAction, Unknown: &rosmsg.CoverResultResponse{},
		NewRequest: func() *rosmsg.CoverGoalRequest { return new(rosmsg.CoverGoalRequest) },
		Start:      h.startGoal, Cancel: h.cancelGoal,
	})
}

// startGoal accepts even a bad goal, and aborts it: a rejection cannot say why.
func (h *host) startGoal(goal *actionserver.Goal, request *rosmsg.CoverGoalRequest) bool {
	job := node.Job{Rooms: request.Rooms, InOrder: request.InOrder, Passes: int(min(request.Passes, 1<<30))}
	var ring orb.Ring
	for _, p := range request.Zone.Points {
		ring = append(ring, orb.Point{gridmsg.AsWritten(p.X), gridmsg.AsWritten(p.Y)})
	}
	if len(ring) > 0 {
		job.Zone = orb.MultiPolygon{{append(ring, ring[0])}}
	}
	if err := h.startJob(job); err != nil {
		h.ros.Logf(ros.Error, "refusing a goal on ~/cover: %v", err)
		goal.End(rosmsg.StatusAborted, &rosmsg.CoverResultResponse{Status: rosmsg.StatusAborted, Outcome: refused, Message: err.Error()})
		return true
	}
	h.cover = cover{goal: goal, job: h.mission.Status().Job, ending: h.cover.ending}
	return true
}

// startJob begins a job for whoever asks, and ends the goal of the one that it replaces.
func (h *host) startJob(job node.Job) error {
	return h.mayReplaceJob(func() error { return h.mission.Start(time.Now(), job) })
}

// mayReplaceJob makes a change, and if that begins another job, ends the goal with the report on its own.
func (h *host) mayReplaceJob(change func() error) error {
	if h.cover.goal == nil {
		return change()
	}
	last := h.jobReport()
	err := change()
	if h.mission.Status().Job != h.cover.job {
		h.endGoal(last, replaced)
	}
	return err
}

func (h *host) cancelGoal(goal *actionserver.Goal) {
	if goal == h.cover.goal {
		h.cover.cancelledAt = time.Now()
		h.halt()
	}
}

// halt fails only for a mission that is closed, and so halted already.
func (h *host) halt() { _, _ = h.mission.Command(time.Now(), "pause") }

// followGoal gives the goal in hand its feedback, or its end.
func (h *host) followGoal(now time.Time) {
	const leastPeriod = 200 * time.Millisecond
	c := &h.cover
	switch {
	case c.goal == nil:
	case !c.cancelledAt.IsZero():
		// The result tells the client that the robots stand still.
		if len(h.goals) == 0 {
			h.endGoal(h.jobReport(), "it was cancelled")
		} else if now.Sub(c.cancelledAt) > stopPatience {
			h.endGoal(h.jobReport(), "it was cancelled, but not every robot confirmed that it has stopped")
		}
	case h.mission.Done() || now.Sub(c.fedAt) >= min(max(h.settings.ProgressPeriod, leastPeriod), time.Second):
		c.fedAt = now
		h.feedGoal(h.mission.Status())
	}
}

func (h *host) feedGoal(status node.Status) {
	goal := h.cover.goal
	if status.Job != h.cover.job {
		report := h.jobReport()
		report.Done = false
		h.endGoal(report, replaced)
		return
	}
	goal.Feedback(&rosmsg.CoverFeedback{ID: goal.Info.ID, State: status.State, Message: status.Message, ShareDone: status.ShareDone, TimeLeft: status.TimeLeft})
	if h.mission.Done() {
		h.endGoal(h.jobReport(), "")
	} else if status.Impossible != "" {
		// Nobody expects the robots to set off once they have been told that the job failed.
		h.halt()
		h.endGoal(h.jobReport(), "there is no plan: "+status.Impossible)
	}
}

// endGoal sends the result of the goal in hand. Why says what cut its job short, if anything did.
// The report takes too long for a tick, so the result follows when that is ready.
func (h *host) endGoal(job node.Report, why string) {
	goal := h.cover.goal
	h.cover.goal = nil
	h.cover.ending++
	go func() {
		result := resultOf(job, why)
		h.ros.After(0, func() {
			if h.cover.ending--; goal.Status == rosmsg.StatusCanceling && result.Status != rosmsg.StatusSucceeded {
				result.Status = rosmsg.StatusCanceled
			}
			goal.End(result.Status, result)
		})
	}()
}

func resultOf(job node.Report, why string) *rosmsg.CoverResultResponse {
	summary := reportfile.New(job, cmp.Or(job.Began, job.Now), job.Now, job.Rooms...)
	result := &rosmsg.CoverResultResponse{Status: rosmsg.StatusAborted, Outcome: summary.Outcome}
	result.JobArea, result.SweptArea, result.Seconds = summary.JobArea, summary.SweptArea, summary.Seconds
	_, phrase := reportfile.Verdict(job)
	if result.Message = "the job " + phrase; summary.Outcome == reportfile.Complete {
		result.Status = rosmsg.StatusSucceeded
	} else if summary.Outcome == reportfile.Unfinished {
		result.Message = "the job is not done: " + why
	}
	text, err := json.Marshal(summary)
	if result.Report = string(text); err != nil {
		result.Message += "; it has no report: " + err.Error()
	}
	return result
}
