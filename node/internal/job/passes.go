package job

import (
	"cmp"
	"fmt"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/state"
)

// Passes is the record of those that are over. The account is of the one in hand.
type Passes struct {
	Done int `json:"done"`
	// Shortfall says what the first that fell short left, or is empty.
	Shortfall string `json:"shortfall,omitempty"`
}

// Pass is the number of the one in hand, counting from 1.
func (j *Job) Pass() int { return min(j.Passes.Done+1, j.PassCount()) }

// PassCount is the most passes that any of the floor gets.
func (j *Job) PassCount() int {
	asked := j.world.Asked()
	return floor.PassCount(asked.Rooms, asked.RoomNames, asked.Passes)
}

// PassesLeft is how many come after the one in hand.
func (j *Job) PassesLeft() int { return j.PassCount() - j.Pass() }

// Work gives the square metres of the job's floor that are swept, that are still to come in later passes, and that there are in all,
// each counted once a pass.
func (j *Job) Work() (done, later, all float64) {
	view := j.world.View
	if view == nil {
		return 0, 0, 0
	}
	f, inHand := view.Mapped, j.Pass()
	total, swept := j.Account.Total(f)
	for pass := 1; pass <= j.PassCount(); pass++ {
		due := total
		if pass > 1 && f.Rooms != nil {
			due = total.Intersection(f.DueInPass(pass, view.Passes))
		}
		switch all += f.Area(due); {
		case pass < inHand:
			done += f.Area(due)
		case pass == inHand:
			done += f.Area(due.Intersection(swept))
		default:
			later += f.Area(due)
		}
	}
	all += f.Area(j.shut().Floor.Without(total))
	return done, later, all
}

// NextPass makes the floor that gets another pass unswept again, unless the one that the fleet has finished was the last.
func (j *Job) NextPass() bool {
	if j.PassesLeft() == 0 {
		return false
	}
	if left := j.Shortfall(j.Balance()); left != "" && j.Passes.Shortfall == "" {
		j.Passes.Shortfall = fmt.Sprintf("in pass %d, %s", j.Pass(), left)
	}
	j.Passes.Done++
	view := j.world.View
	f, again := view.Mapped.Placement, view.Mapped.DueInPass(j.Pass(), view.Passes)
	for _, layer := range []*raster.Layer{&j.Account.Swept, &j.Account.Promised} {
		kept := layer.On(f).Without(again)
		*layer = raster.Layer{}
		layer.Add(f, kept)
	}
	j.promised = nil
	j.Account.Version++
	j.State.Fire(state.Reopen)
	return true
}

// Shortfall says what a balance, or an earlier pass, leaves beyond scraps, or is empty.
func (j *Job) Shortfall(b floor.Balance) string {
	s := &j.env.Settings
	words := j.shut().Words
	if left := b.Shortfall(s.MinArea, s.Planner.ToolWidth); left != "" {
		words = append([]string{left}, words...)
	}
	return cmp.Or(env.Summary(words), j.Passes.Shortfall)
}
