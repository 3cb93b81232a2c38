package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/lattice"
	"github.com/fleetcover/fleetcover/planner/internal/roomwise"
	"github.com/fleetcover/fleetcover/planner/internal/solve"
)

// Room is a named part of a floor. It has a Name; an Outline in world metres, which may take in walls and furniture;
// and its own Passes and LaneAngle, which zero and nil leave to the Options. Where two overlap, the smaller has the floor.
type Room = floor.Room

// roomSlack is the share by which a job may end later, so that no two robots share a room.
const roomSlack = 0.05

func (r *Request) validateRooms() error {
	if len(r.Rooms) > floor.MostRooms {
		return failure(ErrTooLarge, "there are %d rooms and the limit is %d; join some", len(r.Rooms), floor.MostRooms)
	}
	var names []string
	known, angles := map[string]bool{}, map[float64]bool{}
	for _, room := range r.Rooms {
		switch {
		case room.Name == "" || known[room.Name]:
			return failure(ErrInvalidRequest, "the room name %.60q is empty or taken; give each room its own", room.Name)
		case room.Passes < 0 || room.Passes > MaxPasses:
			return failure(ErrInvalidRequest, "room %.60q has %d passes; ask for 1 to %d", room.Name, room.Passes, MaxPasses)
		case room.LaneAngle != nil && !inRange(*room.LaneAngle):
			return failure(ErrInvalidRequest, "the lane angle of room %.60q is %g; give finite radians", room.Name, *room.LaneAngle)
		case r.CellMoves && (room.LaneAngle != nil || room.Passes > 1):
			return failure(ErrInvalidRequest, "a grid of cells has no lanes, so room %.60q takes no lane angle or repeats; leave those out", room.Name)
		case room.LaneAngle != nil:
			angles[*room.LaneAngle] = true
		}
		if err := validatePolygons("rooms", room.Outline); err != nil {
			return err
		}
		names, known[room.Name] = append(names, room.Name), true
	}
	if len(angles) > lattice.MostFixed {
		return failure(ErrTooLarge, "the rooms have %d different lane angles and the limit is %d; leave some to the planner", len(angles), lattice.MostFixed)
	}
	for i, name := range r.RoomNames {
		switch {
		case len(names) == 0:
			return failure(ErrInvalidRequest, "there is no room %.60q, as no rooms are known; give a file of them with --rooms or the parameter rooms_file", name)
		case floor.Place(names, name) < 0:
			return failure(ErrInvalidRequest, "there is no room %.60q; %s", name, spelling.Hint(name, names))
		case floor.Place(r.RoomNames[:i], name) >= 0:
			return failure(ErrInvalidRequest, "room %.60q is named twice; to sweep it again, raise its passes", name)
		}
	}
	return nil
}

// passCount is the most passes that any of the floor gets.
func (r *Request) passCount() int { return floor.PassCount(r.Rooms, r.RoomNames, r.Passes) }

// fixedLanes gives the floor of the rooms that have each lane angle.
func (j *job) fixedLanes() (fixed []lattice.Fixed) {
	rooms, seen := j.request.Rooms, map[float64]bool{}
	for _, room := range rooms {
		if angle := room.LaneAngle; angle != nil && !seen[*angle] {
			seen[*angle] = true
			own := j.floor.Rooms.Mask(func(i int) bool { return i < len(rooms) && rooms[i].LaneAngle != nil && *rooms[i].LaneAngle == *angle })
			if own = own.Intersection(j.wanted); own.Count() > 0 {
				fixed = append(fixed, lattice.Fixed{Floor: own, Angle: *angle - j.floor.Origin.Yaw})
			}
		}
	}
	return fixed
}

// labelRooms gives each vertex the room in which it stands or, if that is not asked for, one that it sweeps.
func (j *job) labelRooms() {
	f := j.floor
	j.roomOf = slices.Repeat([]int32{-1}, j.graph.Order())
	var footprint []raster.Span
	for v := range int32(len(j.roomOf)) {
		at := raster.PixelAt(j.layout.Follow(nil, cellgraph.Walk{v})[0])
		if !f.Asked.Has(at) {
			footprint = j.layout.AppendFootprint(footprint[:0], v)
			i := slices.IndexFunc(footprint, func(span raster.Span) bool { return f.Asked.CountSpan(span) > 0 })
			if i < 0 {
				continue
			}
			for at = (raster.Pixel{X: footprint[i].From, Y: footprint[i].Y}); !f.Asked.Has(at); {
				at.X++
			}
		}
		j.roomOf[v] = int32(f.Rooms.Of(at))
	}
}

// leaveFinishedRooms takes the rooms that have had all their passes out of one with some number, counting from 0.
func (p *pass) leaveFinishedRooms(number int) {
	r := &p.request
	due := p.floor.DueInPass(number+1, r.Passes)
	if p.pending.Without(due).Count() == 0 {
		return
	}
	graph := *p.graph
	graph.Required = slices.Clone(graph.Required)
	for v, room := range p.roomOf {
		graph.Required[v] = graph.Required[v] && floor.PassesOf(r.Rooms, int(room), r.Passes) > number
	}
	p.graph, p.pending = &graph, p.pending.Intersection(due)
}

// solveByRooms is solve.Solve for a floor with rooms. Floor that is in none comes after them.
func (p *pass) solveByRooms(ctx context.Context, problem *cellgraph.Problem, options solve.Options) solve.Solution {
	r := &p.request
	places := make([]int32, len(r.Rooms))
	for i, room := range r.Rooms {
		places[i] = int32(floor.Place(r.RoomNames, room.Name))
	}
	rooms := roomwise.Rooms{Of: slices.Clone(p.roomOf), InOrder: r.InOrder, Slack: roomSlack}
	for v, room := range rooms.Of {
		if room >= 0 && len(r.RoomNames) > 0 {
			rooms.Of[v] = places[room]
		}
	}
	// A trip that runs over costs a whole recharge.
	if p.ofTrips {
		rooms.Slack = 0
	}
	if options.Norm == float64(NormAll) {
		options.Norm = math.Inf(1)
	}
	return roomwise.Solve(ctx, problem, rooms, options)
}

// noFloorAsked is the failure of a zone or of rooms that hold no free floor.
func (j *job) noFloorAsked() error {
	r := &j.request
	if len(r.RoomNames) == 0 {
		return failure(ErrNothingToSweep, "the zone holds no free floor; give it in metres in the map's frame")
	}
	within := ""
	if len(r.Zone) > 0 {
		within = " within the zone"
	}
	return failure(ErrNothingToSweep, "%s no free floor%s; check that the rooms were drawn on this map, and that no other lies over them", cmp.Or(j.loneRoom(" holds"), "the rooms hold"), within)
}

// loneRoom names the job's room, with some words after it, if it has just one.
func (j *job) loneRoom(after string) string {
	if len(j.request.RoomNames) != 1 {
		return ""
	}
	return floor.RoomLabel(j.request.RoomNames[0]) + after
}

// inOrder says that the paths must keep the order in which they come to the rooms.
func (j *job) inOrder() bool { return j.request.InOrder && j.roomOf != nil }
