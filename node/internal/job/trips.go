package job

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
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

// BeyondFor is the floor that the plan in force leaves for one reason.
func (j *Job) BeyondFor(p raster.Placement, reason planner.MissReason) *raster.Mask {
	var outlines []orb.Polygon
	for _, missed := range j.Beyond {
		if missed.Reason == reason {
			outlines = append(outlines, missed.Outline)
		}
	}
	return floor.Inside(p, outlines...)
}

// withBeyond gives their own reasons to the floor that is left because no battery lasts the way, or the vehicles have no room.
func (j *Job) withBeyond(b floor.Balance) floor.Balance {
	for _, reason := range []planner.MissReason{planner.MissTooFar, planner.MissNoManoeuvre} {
		if !slices.ContainsFunc(j.Beyond, func(m planner.MissedArea) bool { return m.Reason == reason }) {
			continue
		}
		beyond, lost := j.BeyondFor(b.Placement, reason), b.NewMask()
		for i, loss := range b.Losses {
			if loss.Reason == floor.NotDriven || loss.Reason == floor.NotWorthDetour {
				lost, b.Losses[i].Floor = lost.Union(loss.Floor.Intersection(beyond)), loss.Floor.Without(beyond)
			}
		}
		b.Losses = append(b.Losses, floor.Loss{Reason: string(reason), Floor: lost})
	}
	return b
}
