package floor

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Values of an OccupancyGrid.
const (
	// Inscribed marks, in a Nav2 costmap, floor so near an obstacle that the body would touch it.
	Inscribed = 99
	Occupied  = 100
)

// Spec is a map with its layers, as in planner.Request. Nothing that it points to may change.
type Spec struct {
	Map, Keepout, Terrain *raster.Grid
	Zone                  orb.MultiPolygon
	Rooms                 []Room
	RoomNames             []string
	Fence
	Rules
}

// Rules are the planner's options that shape the floor, in metres.
type Rules struct {
	ToolWidth, RobotRadius, Margin, TurnCost float64
	CellMoves                                bool
	Legend
	// Footprint, if set, is a valid polygon, whose inner radius is RobotRadius.
	Footprint string
	motion.Steering
}

// IsVehicle says that where the body can go depends on its heading, so that only a Space can tell.
func (r Rules) IsVehicle() bool { return r.Footprint != "" || r.TurningRadius > 0 }

// Prepare joins a map and its layers into the floor that the body meets.
func Prepare(spec Spec) *Floor {
	reading := Read(spec.Map, spec.Legend)
	grid := reading.Grid
	clearance := (spec.RobotRadius + spec.Margin) / grid.Resolution
	if spec.CellMoves {
		clearance = 0
	}
	free := reading.FreeMask()
	var forbidden, fenced *raster.Mask
	if spec.Keepout != nil {
		forbidden = overlapped(grid.Placement, spec.Keepout)
		free = free.Without(forbidden)
	}
	barriers := []Barrier{{free, clearance}}
	if reading.Padded {
		barriers = costmapBarriers(grid, forbidden, min(spec.Margin/grid.Resolution, clearance), clearance)
	}
	if spec.isSet() {
		enclosed := spec.enclosed(grid.Placement)
		free, fenced = free.Intersection(enclosed), enclosed.Complement()
		barriers = slices.Insert(barriers, 0, spec.barrier(grid.Placement, enclosed, clearance))
	}
	f := New(free, barriers...)
	f.Spec, f.Reading, f.Placement, f.Forbidden, f.Fenced, f.Radius = spec, reading, grid.Placement, forbidden, fenced, clearance
	f.Tool, f.TurnCost = f.ToolRadius(spec.ToolWidth), spec.TurnCost/grid.Resolution
	if len(spec.Zone) > 0 {
		f.Asked = Inside(f.Placement, spec.Zone...).Intersection(free)
	}
	f.layRooms()
	f.priceGround()
	return f
}

// costmapBarriers keep a margin from a costmap's band. It has not allowed for the body round what it does not show,
// nor round obstacles that it has left without a band, as Nav2's keep-out filter does.
func costmapBarriers(grid *raster.Grid, forbidden *raster.Mask, margin, clearance float64) []Barrier {
	cheap := grid.Mask(func(v int8) bool { return v >= 0 && v < Inscribed })
	bare := grid.Mask(func(v int8) bool { return v >= Occupied }).Intersection(cheap.Dilated(1))
	if forbidden != nil {
		bare = bare.Union(forbidden)
	}
	if bare.Count() == 0 {
		return []Barrier{{cheap, margin}}
	}
	return []Barrier{{cheap, margin}, {bare.Complement(), clearance}}
}

// priceGround makes the terrain map, and the values of a keep-out mask that do not forbid, slow ground.
func (f *Floor) priceGround() {
	spec := &f.Spec
	if f.Terrain = sampled(f.Placement, spec.Terrain); spec.Terrain != nil && f.Terrain == nil {
		f.warn("the terrain map slows nothing on the map; check its origin and its mode")
	}
	if spec.Keepout == nil {
		return
	}
	dear, dearest := 0, uint8(0)
	if slices.ContainsFunc(spec.Keepout.Data, isGraded) {
		values := sampled(f.Placement, spec.Keepout)
		for i, value := range values {
			if value == 0 || !f.Free.Has(raster.Pixel{X: i % f.Width, Y: i / f.Width}) {
				continue
			}
			if f.Terrain == nil {
				f.Terrain = make([]uint8, len(values))
			}
			f.Terrain[i], dear, dearest = max(f.Terrain[i], value), dear+1, max(dearest, value)
		}
	}
	if dear > 0 {
		f.warn("the keepout mask has values of up to %d on %.1f m², and as in Nav2 only 100 forbids: that floor is swept, "+
			"and is up to %.1f times as dear to cross; to forbid it, paint it black or lower the mask's occupied_thresh", dearest, f.AreaOf(dear), slowness(dearest))
	} else if f.Forbidden.Count() == 0 {
		f.warn("the keepout mask forbids nothing on the map; check its origin, and that forbidden areas are black")
	}
}

// ToolRadius is the radius of a tool that is so many metres wide.
func (f *Floor) ToolRadius(width float64) float64 {
	if f.Spec.CellMoves {
		return 0
	}
	// From anywhere on the map, this already reaches all of it.
	return min(width/2/f.Resolution, float64(f.Width+f.Height))
}

// With is the floor with obstacles that the map does not show, at a small part of the cost of preparing it again.
func (f *Floor) With(obstacles *raster.Mask) *Floor {
	g, open := *f, obstacles.Complement()
	g.Obstacles, g.Free, g.Asked = obstacles, f.Free.Without(obstacles), f.Asked.Without(obstacles)
	g.Standable = f.Standable.Intersection(open.Eroded(f.Radius + rounding))
	g.Parts, g.barriers = g.Standable.Parts(), slices.Clone(f.barriers)
	if last := &g.barriers[len(g.barriers)-1]; last.Radius < f.Radius {
		g.barriers = append(g.barriers, Barrier{open, f.Radius})
	} else {
		last.Open = last.Open.Without(obstacles)
	}
	return &g
}

// Inside is the pixels whose centres are within any of some polygons, given in world metres.
func Inside(p raster.Placement, polygons ...orb.Polygon) *raster.Mask {
	inside := p.NewMask()
	for _, polygon := range polygons {
		inside.AddPolygon(project.Polygon(polygon.Clone(), p.ToPixels))
	}
	return inside
}

// overlapped is the pixels that an occupied pixel of a keep-out mask overlaps.
func overlapped(p raster.Placement, keepout *raster.Grid) *raster.Mask {
	forbidden, toWorld := p.NewMask(), keepout.ToWorld()
	// Drawing in the sides a little keeps pixels that merely touch from counting as overlapped.
	half := 0.5 - 0.01*min(1, p.Resolution/keepout.Resolution)
	for span := range keepout.Mask(func(v int8) bool { return v >= Occupied }).Spans() {
		left, right, y := float64(span.From)-half, float64(span.To-1)+half, float64(span.Y)
		corners := []orb.Point{{left, y - half}, {right, y - half}, {right, y + half}, {left, y + half}}
		for i, corner := range corners {
			corners[i] = p.ToPixels(toWorld(corner))
		}
		forbidden.AddOverlapped(corners)
	}
	return forbidden
}

// sampled is a terrain map's value at the centre of each pixel. It is nil if none is slow.
func sampled(p raster.Placement, terrain *raster.Grid) []uint8 {
	if terrain == nil {
		return nil
	}
	values, toWorld := make([]uint8, p.Width*p.Height), p.ToWorld()
	for y := range p.Height {
		first := terrain.ToPixels(toWorld(orb.Point{0, float64(y)}))
		beyond := terrain.ToPixels(toWorld(orb.Point{float64(p.Width), float64(y)}))
		for x := range p.Width {
			value := terrain.At(raster.PixelAt(motion.Between(first, beyond, float64(x)/float64(p.Width))))
			values[y*p.Width+x] = uint8(min(max(value, 0), Occupied))
		}
	}
	if slices.Max(values) == 0 {
		return nil
	}
	return values
}

// Sealed holds a Floor with no exported field or method, so that a public type can be defined from it.
type Sealed struct{ floor *Floor }

// Seal wraps a floor.
func Seal(f *Floor) Sealed { return Sealed{f} }

// Unseal is the inverse of Seal.
func Unseal(s Sealed) *Floor { return s.floor }
