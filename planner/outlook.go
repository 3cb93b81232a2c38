package planner

import (
	"cmp"
	"errors"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// placeOnFloor is placeFleet with what only the whole floor shows: where a drawing's building is, and where the fence runs.
func (j *job) placeOnFloor() error {
	whole := j.floor
	if j.request.Count > 0 {
		if indoors := whole.Indoors(); indoors != nil {
			j.floor = indoors
		}
	}
	err := j.placeFleet()
	if fault, ok := errors.AsType[*RobotError](err); ok && errors.Is(err, ErrBlocked) {
		if start := j.request.Robots[fault.Index].Start.point(); whole.Fenced != nil && whole.Fenced.Has(raster.PixelAt(whole.ToPixels(start))) {
			fault.Err = failure(ErrBlocked, "%s is outside the boundary or in an area that is kept out; move it onto the floor to be swept", describe(start))
		}
	}
	if err != nil || j.request.Count == 0 {
		return err
	}
	if j.floor != whole {
		j.floor, j.reach = whole, whole.Reach(j.reach.Reached)
		j.warn("the %.1f m² round the building look like the paper of a drawing, and are left out; to sweep them, give a start there", whole.Area(whole.Paper()))
	} else {
		j.warnOfPieces()
	}
	return nil
}

// warnOfPieces says when starts were chosen for a floor on which no robot can get from one large part to another.
func (j *job) warnOfPieces() {
	const leastShare = 0.02
	f := j.floor
	asked := f.Standable.Intersection(f.Asked)
	work, total := f.Parts.Count(asked), asked.Count()
	pieces, served := 0, 0
	for part, pixels := range work {
		if j.reach.Reached[part] {
			pieces, served = pieces+1, served+1
		} else if float64(pixels) >= leastShare*float64(total) && f.Roomy(f.Parts.First[part]) {
			pieces++
		}
	}
	switch {
	case served < pieces:
		j.warn("the floor is in %d pieces with no way between them, and the starts are in %d; raise the count, or give a start in each", pieces, served)
	case pieces > 1:
		j.warn("the floor is in %d pieces with no way between them, so robots must be carried to their starts", pieces)
	}
}

// outlook says what keeps the fleet from the rest of the floor.
func (j *job) outlook() (outlook floor.Outlook) {
	if !j.floor.InMission {
		outlook = j.reach.Outlook(nil)
		outlook.Warnings = slices.Concat(j.reach.ShutRooms(j.reach.Sweepable, nil).Words, outlook.Warnings)
	}
	return outlook
}

// noWayToZone is the failure of a fleet that can sweep nothing.
func (j *job) noWayToZone() error {
	cure := "start one inside it, or lower the robot radius or margin"
	if pinches := j.reach.Outlook(nil).Pinches; len(pinches) > 0 {
		cure = pinches[0].String() + "; " + cure
	}
	place := "the zone"
	if len(j.request.RoomNames) > 0 {
		place = cmp.Or(j.loneRoom(""), "any of the rooms")
	}
	return failure(ErrNothingToSweep, "no robot has a way to %s; %s", place, cure)
}
