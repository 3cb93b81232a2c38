package planner

import (
	"context"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner/internal/lattice"
)

// Fetching a scrap beside the lanes adds about so many pitches of path, or as long as they take.
const plainDetour, timedDetour = 1.5, 4

// layOut builds the cell graph.
func (j *job) layOut(ctx context.Context) (err error) {
	j.priceTurns()
	r, pitch := &j.request, j.pitch()
	if cells := float64(j.reach.Reachable.Count()) / (pitch * pitch); cells > MaxCells {
		return failure(ErrTooLarge, "the floor has %.0f cells and the limit is %d; use a wider tool, less overlap, or a part of the map", cells, MaxCells)
	}
	if j.wanted = j.reach.Sweepable; r.Overlap > 0 {
		// Planning is for a tool as narrow as the pitch, which touches less of the floor along the walls.
		if near := j.reach.Reachable.Dilated(j.laneReach() + floor.SweepSlack).Intersection(j.wanted); near.Count() > 0 {
			j.wanted = near
		}
	}
	j.pending = j.unswept(j.wanted)
	spec := lattice.Spec{
		Floor: j.floor, Reachable: j.reach.Reachable, Wanted: j.wanted, Pending: j.pending,
		Pitch: pitch, Resolution: r.Map.Resolution, Detour: plainDetour,
	}
	for part, first := range j.floor.Parts.First {
		if j.reach.Reached[part] {
			spec.Entries = append(spec.Entries, first)
		}
	}
	if r.CellMoves {
		cells := lattice.BuildCells(spec)
		j.graph, j.layout = cells.Graph, cells
		return nil
	}
	if j.timed() {
		spec.Detour = timedDetour
	}
	if r.FixLanes {
		spec.Angle = new(r.LaneAngle - r.Map.Origin.Yaw)
	}
	spec.Fixed = j.fixedLanes()
	j.directed = r.FixLanes || spec.Fixed != nil || r.passCount() > 1
	if r.Edges != EdgesNone && !r.isVehicle() {
		j.traceEdges()
		strip := j.outline.Strip()
		spec.Wanted, spec.Pending = spec.Wanted.Without(strip), spec.Pending.Without(strip)
	}
	if j.lanes, err = lattice.Build(ctx, spec); err != nil {
		return err
	}
	j.graph, j.layout = j.lanes.Graph, j.lanes
	return nil
}
