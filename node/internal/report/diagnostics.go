package report

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/state"
)

func number(key string, value float64, decimals int) msgs.KeyValue {
	return msgs.KeyValue{Key: key, Value: strconv.FormatFloat(value, 'f', decimals, 64)}
}

func (p *Reporter) diagnostics(waiting string) *msgs.DiagnosticArray {
	array := &msgs.DiagnosticArray{Header: msgs.Header{Stamp: msgs.NewTime(p.Env.Stamp())}, Status: []msgs.DiagnosticStatus{p.JobStatus(waiting)}}
	for _, r := range p.Fleet.Robots {
		array.Status = append(array.Status, p.robotStatus(r))
	}
	return array
}

const failing = "keeps failing its goals"

// Label is the job's state as /diagnostics has it: what the planner is doing, and a pause, come first.
func (p *Reporter) Label() string {
	switch {
	case p.Replanner.Failure != "":
		return "failed"
	case p.Replanner.Planning():
		return "planning"
	case p.Job.Paused && p.Job.State != state.Waiting:
		return "paused"
	case p.Job.State.Ended():
		return "done"
	}
	return string(p.Job.State)
}

// Progress gives the share of the whole job that is done, and the seconds that the rest will take.
func (p *Reporter) Progress() (shareDone, timeLeft float64) {
	for _, r := range p.Fleet.Robots {
		timeLeft = max(timeLeft, r.TimeLeft(r.Speed)+r.ChargingLeft())
	}
	done, later, all := p.Job.Work()
	if plan := p.Replanner.Plan; plan != nil {
		timeLeft += plan.WholePass(later)
	}
	return job.Share(done, all), timeLeft
}

// JobStatus is the first entry of /diagnostics.
func (p *Reporter) JobStatus(waiting string) msgs.DiagnosticStatus {
	swept, all := p.Job.Areas()
	status := msgs.DiagnosticStatus{Name: "coverage", Message: job.Percent(job.Share(swept, all)) + " swept"}
	if passes := p.Job.PassCount(); passes > 1 {
		status.Message += fmt.Sprintf(" in pass %d of %d", p.Job.Pass(), passes)
	}
	var troubles []string
	for _, r := range p.Fleet.Robots {
		if trouble := r.State.Trouble(); trouble != "" {
			troubles = append(troubles, r.Name+" "+trouble)
		} else if r.Failing {
			troubles = append(troubles, r.Name+" "+failing)
		}
	}
	if waiting != "" {
		troubles = append(troubles, "waiting for "+waiting)
	}
	plan := p.Replanner.Plan
	shareDone, timeLeft := p.Progress()
	// A map may well show rooms that are not meant. A zone, or a door that is merely too narrow, is another matter.
	if plan != nil && plan.Outlook.Shut != "" && (len(plan.View.Zone)+len(plan.View.RoomNames) > 0 || len(plan.Outlook.Pinches) > 0) {
		troubles = append(troubles, plan.Outlook.Shut)
	}
	if p.Job.State == state.Incomplete {
		status.Level, status.Message = msgs.DiagnosticWarn, p.Job.Verdict
	}
	switch label := p.Label(); {
	case label == "failed":
		status.Level, status.Message = msgs.DiagnosticError, "cannot plan: "+p.Replanner.Failure
	case label == "waiting":
		status.Level, status.Message = msgs.DiagnosticWarn, "waiting for "+cmp.Or(waiting, "the first plan")
	case len(troubles) > 0:
		status.Level, status.Message = msgs.DiagnosticWarn, status.Message+"; "+env.Summary(troubles)
	}
	status.Values = []msgs.KeyValue{
		{Key: "state", Value: p.Label()}, number("share_done", shareDone, 4), number("time_left", timeLeft, 0),
		number("swept_area", swept, 2), number("sweepable_area", all, 2), number("plans", float64(p.Replanner.Count), 0),
		number("floor_fraction", p.Job.FloorShare(), 4),
	}
	if plan != nil {
		status.Values = append(status.Values, number("planned_floor_fraction", plan.Result.FloorFraction, 4), number("margin_area", plan.Result.MarginArea, 2))
		for i, pinch := range plan.Result.Pinches {
			status.Values = append(status.Values, msgs.KeyValue{Key: "pinch_" + strconv.Itoa(i+1), Value: pinch.String()})
		}
	}
	if history := p.Replanner.History; len(history) > 0 {
		status.Values = append(status.Values, msgs.KeyValue{Key: "last_cause", Value: history[len(history)-1].Cause})
	}
	if p.Job.State.Ended() {
		status.Values = append(status.Values, msgs.KeyValue{Key: "outcome", Value: string(p.Job.State)}, number("missed_area", all-swept, 2))
	}
	return status
}

func (p *Reporter) robotStatus(r *fleet.Robot) msgs.DiagnosticStatus {
	status := msgs.DiagnosticStatus{Name: "coverage: " + r.Name, HardwareID: r.Name, Message: r.State.Trouble()}
	shareDone := job.Share(r.Done(), r.Done()+r.Left())
	switch {
	case r.State == state.Unlocated:
		status.Level, status.Message = msgs.DiagnosticWarn, "waiting for "+cmp.Or(p.Localizer.Lacks(r), "a pose")
	case r.State == state.Silent:
		status.Level = msgs.DiagnosticStale
	case r.State.Out():
		status.Level = msgs.DiagnosticError
	case r.State == state.Stranded:
		status.Level, shareDone = msgs.DiagnosticWarn, 1
	case r.Failing:
		status.Level, status.Message = msgs.DiagnosticWarn, failing
	case r.State == state.Finished:
		status.Message, shareDone = "finished", 1
	case r.State == state.Idle:
		status.Message = "has no path yet"
	case p.Job.Paused:
		status.Message = "paused"
	case r.Charging:
		status.Message = "charging"
	case !r.Underway:
		status.Message = "has not set off"
	case r.State == state.Held:
		status.Message = "held for a new plan or for another robot"
	default:
		status.Message = "sweeping"
	}
	status.Values = []msgs.KeyValue{
		number("share_done", shareDone, 4), number("time_left", r.TimeLeft(r.Speed)+r.ChargingLeft(), 0),
		number("distance_left", r.Left(), 1), number("distance_driven", r.Driven(), 1), {Key: "state", Value: string(r.State)},
	}
	if r.Tires() {
		status.Values = append(status.Values,
			number("charge", r.Battery.Reading(), 2), number("runtime", r.Battery.Runtime(), 0), number("recharges", float64(r.Recharges), 0))
	}
	return status
}
