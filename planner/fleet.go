package planner

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// member is a robot placed on the floor.
type member struct {
	Robot
	// start has no Way while the robot's place is still to be chosen.
	start floor.Approach
	// end is nil if the path may stop anywhere.
	end *floor.Approach
}

// nameOf is a robot's name, or its number if it has none.
func (r *Request) nameOf(robot int) string {
	if robot < len(r.Robots) && r.Robots[robot].Name != "" {
		return r.Robots[robot].Name
	}
	return fmt.Sprint("robot", robot+1)
}

func (p Pose) point() orb.Point { return orb.Point{p.X, p.Y} }

// placeFleet finds where each robot joins the standable floor, and from that the parts of it that the fleet can reach.
func (j *job) placeFleet() error {
	parts := j.floor.Parts
	reached := make([]bool, len(parts.Area))
	for i, robot := range j.request.Robots {
		robot.Name = j.request.nameOf(i)
		m, err := j.place(j.request.withFleetLimits(robot))
		if err != nil {
			return &RobotError{i, robot.Name, err}
		}
		j.fleet, reached[parts.At(m.start.Pixel)] = append(j.fleet, m), true
	}
	if j.request.Count > 0 {
		if len(parts.Area) == 0 {
			return failure(ErrNothingToSweep, "a body of radius %g m fits nowhere on the map; check the radius and the map's resolution",
				j.request.RobotRadius+j.request.Margin)
		}
		j.chooseParts(parts, reached)
		for i := range j.request.Count {
			j.fleet = append(j.fleet, member{Robot: j.request.withFleetLimits(Robot{Name: j.request.nameOf(i)})})
		}
	}
	j.reach = j.floor.Reach(reached)
	return nil
}

func (j *job) place(robot Robot) (member, error) {
	grid := j.request.Map
	at := grid.pixelPoint(robot.Start.point())
	if !j.floor.Free.InBounds(raster.PixelAt(at)) {
		low, high := grid.ToWorld(-0.5, -0.5), grid.ToWorld(float64(grid.Width)-0.5, float64(grid.Height)-0.5)
		return member{}, failure(ErrOffMap, "%s is not between the map's corners %s and %s; give it in metres in the map's frame",
			describe(robot.Start.point()), describe(low), describe(high))
	}
	start, found := j.floor.Start(robot.Start.point())
	if !found {
		return member{}, failure(ErrBlocked, "%s %s", describe(robot.Start.point()), j.whyBlocked(raster.PixelAt(at)))
	}
	if start.Cramped && !j.request.isVehicle() {
		j.warn("robot %q starts too near an obstacle for its body, and is led out %.2f m", robot.Name, planar.Length(start.Way)*grid.Resolution)
	}
	if !j.floor.Roomy(start.Pixel) && len(j.floor.Parts.Area) > 1 {
		j.warn("robot %q is boxed in at %s; move it, or clear the map around it", robot.Name, describe(robot.Start.point()))
	}
	m := member{Robot: robot, start: start}
	if robot.Dock != nil {
		m.end = j.dock(m)
	} else if !j.open(robot) {
		m.end = &start
	}
	return m, nil
}

func describe(p orb.Point) string { return fmt.Sprintf("(%.2f, %.2f)", p[0], p[1]) }

func (j *job) whyBlocked(p raster.Pixel) string {
	switch value := j.request.Map.Data[j.floor.Free.Index(p)]; {
	case j.floor.Free.Has(p):
		return "has no room for the body on it or near it; move it to open floor, or lower the robot radius or margin"
	case value < 0:
		return "is in unknown space; move it onto mapped floor"
	case j.floor.Forbidden != nil && j.floor.Forbidden.Has(p):
		return "is in a keepout area; move it out, or change the mask"
	case value > 0 && value < floor.Occupied && !j.request.Inflated:
		return "is on a graded cost; move it onto free floor or, if the map is a costmap, mark it as inflated"
	}
	return "is inside an obstacle; move it onto free floor"
}

// dock is where a robot's path ends: at its dock, or as near as it can get.
func (j *job) dock(m member) *floor.Approach {
	grid, parts := j.request.Map, j.floor.Parts
	at := grid.pixelPoint(*m.Dock)
	if dock, found := j.floor.Dock(*m.Dock, m.start.Pixel); found && (j.floor.Free.Has(raster.PixelAt(at)) || *m.Dock == m.Start.point()) {
		return &dock
	}
	chosen := make([]bool, len(parts.Area))
	chosen[parts.At(m.start.Pixel)] = true
	nearest, _ := parts.Mask(chosen).Nearest(at, planar.Distance(at, m.start.Pixel.Centre())*1.001+1)
	if !j.request.isVehicle() {
		j.warn("robot %q has no way to its dock at %s, and ends %.2f m from it",
			m.Name, describe(*m.Dock), planar.Distance(at, nearest.Centre())*grid.Resolution)
	}
	return &floor.Approach{Way: orb.LineString{nearest.Centre()}, Pixel: nearest}
}

// chooseParts marks the separate parts of the floor that get robots when there are no starts: the largest,
// and others that hold a fair piece of work. On a benchmark grid with enough robots, every part gets one.
func (j *job) chooseParts(parts *raster.Parts, chosen []bool) {
	const leastShare = 0.1
	useful := j.floor.Standable.Intersection(j.unswept(j.floor.Asked).Dilated(j.floor.Tool))
	work, total := parts.Count(useful), useful.Count()
	order := make([]int, len(work))
	for part := range order {
		order[part] = part
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(work[b], work[a]) })
	count := j.request.Count
	least := max(leastShare*float64(total)/float64(count), 1)
	if j.request.CellMoves && len(order) <= count {
		least = 1
	}
	for rank, part := range order[:min(count, len(order))] {
		chosen[part] = rank == 0 || float64(work[part]) >= least
	}
}
