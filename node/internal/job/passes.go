package job

import (
	"cmp"
	"fmt"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/state"
)

// Passes is the record of those that are over. The account is of the one in hand.
type Passes struct {
	Done int `json:"done"`
	// Shortfall says what the first that fell short left, or is empty.
	Shortfall string `json:"shortfall,omitempty"`
}

// Pass is the number of the one in hand, counting from 1.
func (j *Job) Pass() int { return min(j.Passes.Done+1, j.passCount()) }

func (j *Job) passCount() int { return max(j.env.Settings.Planner.Passes, 1) }

// PassesLeft is how many come after the one in hand.
func (j *Job) PassesLeft() int { return j.passCount() - j.Pass() }

// ShareDone is that of the whole job, given the square metres swept in this pass and all of them.
func (j *Job) ShareDone(swept, all float64) float64 {
	return (float64(j.Pass()-1) + Share(swept, all)) / float64(j.passCount())
}

// NextPass makes the floor unswept again, unless the pass that the fleet has finished was the last.
func (j *Job) NextPass() bool {
	if j.PassesLeft() == 0 {
		return false
	}
	if left := j.Shortfall(j.Balance()); left != "" && j.Passes.Shortfall == "" {
		j.Passes.Shortfall = fmt.Sprintf("in pass %d, %s", j.Pass(), left)
	}
	j.Passes.Done++
	j.Account.Swept, j.Account.Promised = raster.Layer{}, raster.Layer{}
	j.Account.Version++
	j.State.Fire(state.Reopen)
	return true
}

// Shortfall says what a balance, or an earlier pass, leaves beyond scraps, or is empty.
func (j *Job) Shortfall(b floor.Balance) string {
	s := &j.env.Settings
	return cmp.Or(b.Shortfall(s.MinArea, s.Planner.ToolWidth), j.Passes.Shortfall)
}
