package planner

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

// Site is a map with its layers, prepared for one body and tool, so that many plans can share that work.
// It never changes, so goroutines may share it.
type Site floor.Sealed

// Prepare reads a request's Map, Keepout, Terrain, polygons, rooms and Options. Nothing that they point to may change afterwards.
func Prepare(request Request) (Site, error) {
	r := &request
	r.Options = r.withBody()
	if err := r.validateSite(); err != nil {
		return Site{}, err
	}
	spec := floor.Spec{Map: r.Map.raster(), Keepout: r.Keepout.raster(), Terrain: r.Terrain.raster(), Zone: r.Zone, Rules: r.rules()}
	spec.Rooms, spec.RoomNames = r.Rooms, r.RoomNames
	spec.Fence = floor.Fence{Boundary: r.Boundary, Exclusions: r.Exclusions}
	return Site(floor.Seal(floor.Prepare(spec))), nil
}

// Plan is the function Plan with the site in place of the request's Map, Keepout, Terrain, polygons and rooms.
// ToolWidth, RobotRadius, Footprint, TurningRadius, Reverse, Margin, TurnCost, CellMoves and the options for reading the map must be as they were for Prepare.
func (s Site) Plan(ctx context.Context, request Request) (*Result, error) {
	return s.plan(ctx, request, time.Now())
}

func (s Site) plan(ctx context.Context, request Request, began time.Time) (*Result, error) {
	f := floor.Unseal(floor.Sealed(s))
	if request.Options = request.withBody(); f == nil || f.Spec.Rules != request.rules() {
		return nil, failure(ErrInvalidRequest, "the site was not prepared for these options; call Prepare with them")
	}
	request.Map = &Grid{f.Width, f.Height, f.Resolution, Pose(f.Origin), f.Grid.Data}
	request.Zone, request.Rooms, request.RoomNames = f.Spec.Zone, f.Spec.Rooms, f.Spec.RoomNames
	if err := cmp.Or(request.validate(), request.validateJob()); err != nil {
		return nil, err
	}
	j := &job{request: request, floor: f, began: began}
	if !f.InMission {
		j.warnings = slices.Clone(f.Warnings)
	}
	return j.run(ctx)
}

func (o *Options) rules() floor.Rules {
	return floor.Rules{
		ToolWidth: o.ToolWidth, RobotRadius: o.RobotRadius, Margin: o.Margin, TurnCost: o.TurnCost, CellMoves: o.CellMoves,
		Footprint: o.Footprint, Steering: o.steering(),
		Legend: floor.Legend{Inflated: o.Inflated, FreeThreshold: o.FreeThreshold, OccupiedThreshold: o.OccupiedThreshold, Despeckle: o.Despeckle},
	}
}
