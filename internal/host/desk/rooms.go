package desk

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/roomfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

func (d *Draft) tidyRooms() (err error) {
	if len(d.Rooms) > floor.MostRooms {
		return fmt.Errorf("%d rooms are past the limit of %d; merge some", len(d.Rooms), floor.MostRooms)
	}
	d.Rooms = append([]rooms.Room{}, d.Rooms...)
	unpicked := map[string]bool{}
	for i := range d.Rooms {
		room := &d.Rooms[i]
		room.Name = strings.TrimSpace(room.Name)
		if unpicked[room.Name] {
			return fmt.Errorf("two rooms are named %.60q; give each its own name, or merge them", room.Name)
		}
		if err := tidyRoom(room); err != nil {
			return fmt.Errorf("room %.60q: %w", room.Name, err)
		}
		unpicked[room.Name] = true
	}
	picked := []string{}
	for _, name := range d.Picked {
		if name = strings.TrimSpace(name); unpicked[name] {
			picked, unpicked[name] = append(picked, name), false
		}
	}
	d.Picked, d.InOrder = picked, d.InOrder && len(d.Rooms) > 0
	return nil
}

func tidyRoom(r *rooms.Room) (err error) {
	switch r.Outline, err = areafile.Tidied(r.Outline); {
	case err != nil:
		return err
	case len(r.Outline) == 0:
		return errors.New("it has no outline; remove it")
	case r.Passes < 0 || r.Passes > planner.MaxPasses:
		return fmt.Errorf("passes must be from 1 to %d, not %d", planner.MaxPasses, r.Passes)
	case r.LaneAngle != nil:
		if err := settings.Planner(new(planner.Options)).Set("lane_angle", *r.LaneAngle); err != nil {
			return err
		}
	}
	return roomfile.CheckName(r.Name)
}

func (d *Draft) roomNamed(name string) (int, error) {
	if at := slices.IndexFunc(d.Rooms, func(r rooms.Room) bool { return r.Name == name }); at >= 0 {
		return at, nil
	}
	return 0, fmt.Errorf("there is no room %.60q any more; pick another", name)
}

func (d *desk) findRooms(struct{}) (Draft, error) {
	return d.change(func(draft *Draft) error {
		found := rooms.Find(floor.Read(gridmsg.Raster(d.floor.Map), gridmsg.Legend(d.floor.Options)))
		if len(found) == 0 {
			return errors.New("the map has no free floor as large as a room; check its resolution and thresholds")
		}
		roomfile.Simplify(found, d.floor.Map.Resolution)
		draft.Rooms, draft.Picked = found, nil
		return nil
	})
}

type split struct {
	Name string       `json:"name"`
	Line [2]orb.Point `json:"line"`
}

// splitRoom leaves the name with the larger side. Both sides of a picked room are picked.
func (d *desk) splitRoom(s split) (Draft, error) {
	return d.change(func(draft *Draft) error {
		at, err := draft.roomNamed(s.Name)
		if err != nil {
			return err
		}
		sides, ok := rooms.Split(gridmsg.Raster(d.floor.Map).Placement, draft.Rooms[at].Outline, s.Line[0], s.Line[1])
		if !ok {
			return fmt.Errorf("that line does not cross %.60q; draw it from one side of the room to the other", s.Name)
		}
		larger, smaller := draft.Rooms[at], draft.Rooms[at]
		larger.Outline, smaller.Outline = d.simplified(sides[0]), d.simplified(sides[1])
		for n := 2; err == nil; n++ {
			smaller.Name = fmt.Sprintf("%.190s (%d)", s.Name, n)
			_, err = draft.roomNamed(smaller.Name)
		}
		draft.Rooms = slices.Replace(slices.Clone(draft.Rooms), at, at+1, larger, smaller)
		if turn := slices.Index(draft.Picked, s.Name); turn >= 0 {
			draft.Picked = slices.Insert(slices.Clone(draft.Picked), turn+1, smaller.Name)
		}
		return nil
	})
}

// mergeRooms makes the second room part of the first.
func (d *desk) mergeRooms(names [2]string) (Draft, error) {
	return d.change(func(draft *Draft) error {
		kept, errKept := draft.roomNamed(names[0])
		gone, errGone := draft.roomNamed(names[1])
		switch {
		case errKept != nil:
			return errKept
		case errGone != nil:
			return errGone
		case kept == gone:
			return errors.New("a room cannot be merged with itself; pick another")
		}
		list := slices.Clone(draft.Rooms)
		list[kept].Outline = d.simplified(rooms.Merge(gridmsg.Raster(d.floor.Map).Placement, list[kept].Outline, list[gone].Outline))
		draft.Rooms = slices.Delete(list, gone, gone+1)
		return nil
	})
}

func (d *desk) simplified(outline orb.MultiPolygon) orb.MultiPolygon {
	roomfile.Simplify([]rooms.Room{{Outline: outline}}, d.floor.Map.Resolution)
	return outline
}
