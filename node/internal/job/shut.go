package job

import "github.com/fleetcover/fleetcover/internal/geom/floor"

// shut is what the fleet cannot do of the named rooms, or of a job's own zone. Other floor that it has never had a way to
// may not be meant, and is no part of the job. There must be a view.
func (j *Job) shut() floor.Shut {
	view := j.world.View
	if view == j.shutIn {
		return j.lastShut
	}
	total, _ := j.Account.Total(view.Mapped)
	built := j.Account.Job.On(view.Mapped.Placement).Without(view.Mapped.FreeMask())
	if order := j.world.Order; order != nil && len(order.Zone) > 0 && len(order.RoomNames) == 0 {
		j.lastShut = view.Mapped.ShutZone(total, built)
	} else {
		j.lastShut = view.Mapped.ShutRooms(total, built)
	}
	j.shutIn = view
	return j.lastShut
}
