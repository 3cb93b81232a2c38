package replan

import (
	"slices"

	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/planner"
)

// itineraryOf places the recharges and the tool's stretches, of what is kept and of the work, on a member's route.
func (j *job) itineraryOf(m Member, path Path, work *planner.Assignment) fleet.Itinerary {
	it := fleet.Itinerary{Route: path.Route}
	if !path.Changed {
		it.Sweeping = slices.Clone(m.Sweeping)
	}
	if !path.Changed || path.Route == nil {
		return it
	}
	junction := max(path.Junction, 0)
	places := []float64{junction}
	for i := 1; i < len(work.Path); i++ {
		places = append(places, places[i-1]+planar.Distance(work.Path[i-1], work.Path[i]))
	}
	for _, i := range work.Recharges {
		it.Stops = append(it.Stops, min(places[i], path.Route.Length()))
	}
	for _, on := range work.Sweeping {
		it.Sweeping = append(it.Sweeping, [2]float64{places[on[0]], places[on[1]]})
	}
	added := places[len(places)-1] - junction
	for _, on := range m.Sweeping {
		if on[0] < junction {
			it.Sweeping = append(it.Sweeping, [2]float64{on[0], min(on[1], junction)})
		}
		if m.KeepAll && on[1] > junction {
			it.Sweeping = append(it.Sweeping, [2]float64{max(on[0], junction) + added, on[1] + added})
		}
	}
	if m.Runtime > 0 {
		it.Drive = j.floor.Drive(m.Limits)
		it.Drive.Along(project.LineString(path.Route.Slice(0, path.Route.Length()), j.floor.ToPixels))
	}
	return it
}

// sweepInPassing switches the tool on where a kept route crosses floor that nobody else sweeps any more.
// The planner was told that the whole of such a route is swept.
func (j *job) sweepInPassing(paths []Path) {
	f, swept := j.floor, j.Swept.Clone()
	ahead := func(i int) float64 {
		if j.Members[i].Route == nil {
			return 0
		}
		return j.Members[i].Progress
	}
	for i, path := range paths {
		for _, on := range path.Itinerary.Sweeping {
			if on[1] > ahead(i) {
				floor.Sweep(swept, f.Placement, path.Route.Slice(max(on[0], ahead(i)), on[1]), f.Spec.ToolWidth)
			}
		}
	}
	left := f.Sweepable.Without(swept)
	for i, m := range j.Members {
		if m.Route == nil || paths[i].Route == nil {
			continue
		}
		route, it := paths[i].Route, &paths[i].Itinerary
		for from := m.Progress; from < route.Length(); {
			to := min(route.NextCorner(from), from+f.Spec.ToolWidth)
			if left.Wipe(f.ToolStroke(f.ToPixels(route.At(from)), f.ToPixels(route.At(to)))) > 0 {
				it.Sweeping = append(it.Sweeping, [2]float64{from, to})
			}
			from = to
		}
	}
}
