package reportfile

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/node"
)

// Room is one room's part.
type Room struct {
	Name string `json:"name,omitempty"`
	// FloorArea is all its free floor, in the job or not.
	FloorArea     float64            `json:"floor_area"`
	JobArea       float64            `json:"job_area"`
	SweptArea     float64            `json:"swept_area"`
	MissedArea    float64            `json:"missed_area"`
	SweptFraction float64            `json:"swept_fraction"`
	ByReason      map[string]float64 `json:"missed_by_reason"`
	// ByRobot is the area that each was the first to sweep.
	ByRobot map[string]float64 `json:"swept_by_robot"`
	// Seconds and Driven are summed over the robots, whether they swept or passed through.
	Seconds   float64 `json:"seconds"`
	Driven    float64 `json:"driven"`
	Recharges int     `json:"recharges"`
	Incidents int     `json:"incidents"`
}

func (r *Report) addRooms(job node.Report, list []rooms.Room) {
	if len(list) == 0 {
		return
	}
	reading := floor.Read(gridmsg.Raster(job.Map), gridmsg.Legend(job.Options))
	p := reading.Grid.Placement
	index := floor.IndexRooms(p, list)
	area := func(pixels int) float64 { return planfile.Figure(p.AreaOf(pixels)) }
	free := index.Count(reading.FreeMask())
	asked, swept := index.Count(raster.FromFlags(p.Width, p.Height, job.Sweepable)), index.Count(sweptFloor(job))
	parts := make([]Room, len(list)+1)
	for i := range parts {
		parts[i] = Room{
			FloorArea: area(free[i]), JobArea: area(asked[i]), SweptArea: area(swept[i]), MissedArea: area(asked[i] - swept[i]),
			SweptFraction: planfile.Figure(float64(swept[i]) / float64(max(asked[i], 1))), ByReason: map[string]float64{}, ByRobot: map[string]float64{},
		}
		if i < len(list) {
			parts[i].Name = list[i].Name
		}
	}

	missed := map[string][]orb.Polygon{}
	for _, piece := range job.Missed {
		missed[string(piece.Reason)] = append(missed[string(piece.Reason)], piece.Outline)
	}
	for reason, outlines := range missed {
		for i, pixels := range index.Count(floor.Inside(p, outlines...)) {
			if pixels > 0 {
				parts[i].ByReason[reason] = area(pixels)
			}
		}
	}
	for k, robot := range job.Robots {
		for i, pixels := range index.Count(raster.MaskOf(p.Width, p.Height, r.Sweepers, func(sweeper int16) bool { return int(sweeper) == k })) {
			if pixels > 0 {
				parts[i].ByRobot[robot.Name] = area(pixels)
			}
		}
		shareEffort(robot, job.Trails[k], index, parts)
	}
	for i, incident := range r.Incidents {
		room := &parts[index.At(incident.Place)]
		r.Incidents[i].Room, room.Incidents = room.Name, room.Incidents+1
	}
	for i, room := range parts {
		parts[i].Seconds, parts[i].Driven = planfile.Figure(room.Seconds), planfile.Figure(room.Driven)
	}
	r.Rooms, r.Elsewhere = parts[:len(list)], &parts[len(list)]
}

// shareEffort adds a robot's time, distance and recharges to the rooms that they fell in.
func shareEffort(robot node.RobotReport, trail []node.Step, index *floor.RoomIndex, parts []Room) {
	if len(trail) == 0 {
		return
	}
	// A simulator knows the distance better than the poses tell it.
	scale := 0.0
	if heard := trail[len(trail)-1].Driven - trail[0].Driven; heard > 0 {
		driven, _ := effort(robot, trail)
		scale = driven / heard
	}
	for k, step := range trail[1:] {
		room := &parts[index.At(trail[k].Place)]
		room.Seconds += (step.Worked - trail[k].Worked).Seconds()
		room.Recharges += step.Recharges - trail[k].Recharges
		room.Driven += scale * (step.Driven - trail[k].Driven)
	}
}
