package job

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Withdraw takes back the promise of the floor along some ways, which no robot is to drive any more.
// Every plan leaves its own scraps, and those of a new one are not floor that a robot failed to sweep.
func (j *Job) Withdraw(p raster.Placement, ways []orb.LineString) {
	ahead := p.NewMask()
	for _, way := range ways {
		floor.Sweep(ahead, p, way, j.env.Settings.Planner.ToolWidth)
	}
	kept := j.Account.Promised.On(p).Without(ahead)
	j.Account.Promised = raster.Layer{}
	j.Account.Promise(p, kept)
}

// withTooFar gives its own reason to the floor that is left because no battery lasts the way.
func (j *Job) withTooFar(b floor.Balance) floor.Balance {
	if len(j.TooFar) == 0 {
		return b
	}
	far, lost := floor.Inside(b.Placement, j.TooFar...), b.NewMask()
	for i, loss := range b.Losses {
		if loss.Reason == floor.NotDriven || loss.Reason == floor.NotWorthDetour {
			lost, b.Losses[i].Floor = lost.Union(loss.Floor.Intersection(far)), loss.Floor.Without(far)
		}
	}
	b.Losses = append(b.Losses, floor.Loss{Reason: floor.TooFar, Floor: lost})
	return b
}
