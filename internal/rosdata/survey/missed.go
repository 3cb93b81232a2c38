package survey

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

// NotDriven is the reason given for sweepable floor that no track passed over.
const NotDriven planner.MissReason = "not driven over"

// Missed lists the pieces of floor that a run left, largest first.
// As in a plan, specks smaller than a square a quarter of the tool wide are not listed.
func Missed(left *raster.Mask, g *planner.Grid, toolWidth float64) (missed []planner.MissedArea) {
	parts, side := left.Parts(), toolWidth/4/g.Resolution
	for part, outline := range parts.Outlines(max(int(side*side), 1)) {
		if outline != nil {
			area := float64(parts.Area[part]) * g.Resolution * g.Resolution
			missed = append(missed, planner.MissedArea{Area: area, Outline: ToWorld(g, outline), Reason: NotDriven})
		}
	}
	slices.SortStableFunc(missed, func(a, b planner.MissedArea) int { return cmp.Compare(b.Area, a.Area) })
	return missed
}

// ToWorld turns an outline from a grid's pixel coordinates into world metres, in place.
func ToWorld(g *planner.Grid, outline orb.Polygon) orb.Polygon {
	return project.Polygon(outline, func(p orb.Point) orb.Point { return g.ToWorld(p[0], p[1]) })
}
