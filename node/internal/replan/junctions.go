package replan

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// findJunctions finds, on each route that is kept whole, the place from which the way to some floor is shortest.
// A route with no way there gets none.
func (j *job) findJunctions(wanted *raster.Mask) {
	type stop struct {
		member int
		at     float64
	}
	f, missing := j.floor, 0
	stops, hasStop := map[raster.Pixel][]stop{}, f.NewMask()
	for i, m := range j.Members {
		if !m.KeepAll {
			continue
		}
		missing++
		// Walking from the route's own start keeps the stops on the centres of a grid of cells.
		for place := range m.Route.Walk(0, m.Route.Length(), max(f.Spec.ToolWidth, f.Resolution)) {
			if place.At < m.Committed {
				continue
			}
			if pixel, found := f.Standable.Nearest(f.ToPixels(place.Point), 1.5); found {
				stops[pixel] = append(stops[pixel], stop{i, place.At})
				hasStop.Add(pixel)
			}
		}
	}
	seeds := wanted.Dilated(f.Tool).Intersection(f.Standable)
	unseen := f.Standable.Without(seeds)
	// Inside the seeds only the stops matter, and the rest would be most of the search.
	for queue := slices.Collect(seeds.Rim().Union(seeds.Intersection(hasStop)).Pixels()); len(queue) > 0 && missing > 0; queue = queue[1:] {
		if hasStop.Has(queue[0]) {
			for _, stop := range stops[queue[0]] {
				if j.junctions[stop.member] < 0 {
					j.junctions[stop.member] = stop.at
					missing--
				}
			}
		}
		for _, step := range raster.Steps {
			if p := queue[0].Add(step); unseen.Has(p) {
				unseen.Remove(p)
				queue = append(queue, p)
			}
		}
	}
}
