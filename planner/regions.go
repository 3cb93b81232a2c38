package planner

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// ownPixels gives each pixel still to be swept to the robot that sweeps its cell or its piece of wall, or the nearest to it.
func (j *job) ownPixels(result *Result) {
	grid, due := j.request.Map, j.unswept(j.reach.Sweepable)
	owner, unowned := bulk.Filled[int16](len(grid.Data), -1), due.Clone()
	giveWay := func(robot int, way orb.LineString) {
		for i := 1; i < len(way); i++ {
			for span := range raster.NewStroke(way[i-1], way[i], j.floor.Tool).Spans(grid.Height) {
				unowned.Claim(span, owner, int16(robot))
			}
		}
	}
	var footprint []raster.Span
	for vertex, robot := range j.first.solution.Owner {
		if robot < 0 || j.vehicles != nil {
			continue
		}
		footprint = j.layout.AppendFootprint(footprint[:0], int32(vertex))
		for _, span := range footprint {
			unowned.Claim(span, owner, int16(robot))
		}
	}
	for robot, way := range j.first.edges {
		giveWay(robot, way)
	}
	if j.vehicles != nil {
		for robot, way := range j.vehicles.Ways() {
			giveWay(robot, way)
		}
	}
	for queue := slices.Collect(due.Without(unowned).Intersection(unowned.Dilated(1)).Pixels()); len(queue) > 0; queue = queue[1:] {
		for _, step := range raster.Steps {
			if next := queue[0].Add(step); unowned.Has(next) {
				unowned.Remove(next)
				owner[due.Index(next)], queue = owner[due.Index(queue[0])], append(queue, next)
			}
		}
	}
	result.Owner = owner
}

// outlineRegions turns the pixels' owners into polygons.
func (j *job) outlineRegions(result *Result) {
	grid := j.request.Map
	parts, toWorld := raster.PartsOf(grid.Width, grid.Height, result.Owner), grid.projection()
	for part, outline := range parts.Outlines(1) {
		a := &result.Assignments[parts.Label[part]]
		a.Region = append(a.Region, project.Polygon(outline, toWorld))
	}
}
