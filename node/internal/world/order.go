package world

import (
	"cmp"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

// Order is what a job was started with, as node.Job has it. It holds the building's rooms as they were then,
// so that it means the same after a restart. It never changes.
type Order struct {
	Rooms     []planner.Room   `json:"rooms,omitempty"`
	RoomNames []string         `json:"room_names,omitempty"`
	InOrder   bool             `json:"in_order,omitempty"`
	Zone      orb.MultiPolygon `json:"zone,omitempty"`
	Passes    int              `json:"passes,omitempty"`
}

// Asked is what the job is: a request without grids or robots.
func (w *World) Asked() planner.Request {
	s := &w.env.Settings
	r := planner.Request{
		Terrain: s.Terrain, Boundary: s.Boundary, Exclusions: s.Exclusions, Zone: s.Zone, Rooms: s.Rooms, RoomNames: s.RoomNames, Options: s.Planner,
	}
	if o := w.Order; o != nil {
		r.Rooms, r.RoomNames, r.InOrder, r.Passes = o.Rooms, o.RoomNames, o.InOrder, cmp.Or(o.Passes, r.Passes)
		if len(o.Zone) > 0 {
			r.Zone = o.Zone
		}
	}
	if w.SentZone != nil {
		r.Zone = orb.MultiPolygon{{w.SentZone}}
	}
	return r
}

// Take makes an order the job, in place of any zone that was sent.
// Without one, the settings say what the job is.
func (w *World) Take(order *Order) {
	w.Order, w.SentZone, w.newZone, w.Jobs = order, nil, nil, w.Jobs+1
}

// ShowsJob says that there is a view, and that it was made for the job in hand.
func (w *World) ShowsJob() bool { return w.View != nil && w.View.job == w.Jobs }
