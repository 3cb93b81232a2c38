package replan

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

// redrawRegions renumbers the owners as members, and gives each the unswept floor along what it keeps or has been handed.
func (j *job) redrawRegions(result *planner.Result, added *addition) {
	f := j.floor
	for pixel, k := range result.Owner {
		if k >= 0 {
			result.Owner[pixel] = int16(added.members[k])
		}
	}
	if result.Owner == nil {
		result.Owner = bulk.Filled[int16](f.Width*f.Height, -1)
	}
	unowned := f.Sweepable.Without(j.Swept)
	claim := func(member int, line orb.LineString) {
		for i, to := range line {
			if i > 0 || len(line) == 1 {
				for span := range f.ToolStroke(line[max(i-1, 0)], to).Spans(f.Height) {
					unowned.Claim(span, result.Owner, int16(member))
				}
			}
		}
	}
	for i, m := range j.Members {
		claim(i, project.LineString(m.keptPart(), f.ToPixels))
		result.Assignments[i].Region = nil
	}
	for k, pieces := range added.pieces {
		for _, piece := range pieces {
			claim(added.members[k], piece)
		}
	}
	parts := raster.PartsOf(f.Width, f.Height, result.Owner)
	for part, outline := range parts.Outlines(1) {
		a := &result.Assignments[parts.Label[part]]
		a.Region = append(a.Region, project.Polygon(outline, f.ToWorld()))
	}
}
