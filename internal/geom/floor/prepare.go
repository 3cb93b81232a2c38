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
	Rules
}

// Rules are the planner's options that shape the floor, in metres.
type Rules struct {
	ToolWidth, RobotRadius, Margin, TurnCost float64
	Inflated, CellMoves                      bool
}

// IsFree says whether a tool may sweep a pixel of a map with the given value.
func IsFree(value int8, inflated bool) bool {
	return value == 0 || inflated && value > 0 && value <= Inscribed
}

// Alike says whether two maps give the same floor.
func Alike(a, b *raster.Grid, inflated bool) bool {
	return a.Placement == b.Placement && slices.EqualFunc(a.Data, b.Data, func(u, v int8) bool {
		return u == v || IsFree(u, inflated) == IsFree(v, inflated) && (!inflated || u != Inscribed && v != Inscribed)
	})
}

// Prepare joins a map and its layers into the floor that the body meets.
func Prepare(spec Spec) *Floor {
	grid := spec.Map
	clearance := (spec.RobotRadius + spec.Margin) / grid.Resolution
	if spec.CellMoves {
		clearance = 0
	}
	free := grid.Mask(func(v int8) bool { return IsFree(v, spec.Inflated) })
	var forbidden *raster.Mask
	if spec.Keepout != nil {
		forbidden = overlapped(grid.Placement, spec.Keepout)
		free = free.Without(forbidden)
	}
	barriers := []Barrier{{free, clearance}}
	if spec.Inflated {
		// A costmap has allowed for the body, but not round what it does not show.
		barriers[0] = Barrier{grid.Mask(func(v int8) bool { return v >= 0 && v < Inscribed }), min(spec.Margin/grid.Resolution, clearance)}
		if forbidden != nil {
			barriers = append(barriers, Barrier{forbidden.Complement(), clearance})
		}
	}
	f := New(free, barriers...)
	f.Spec, f.Placement, f.Forbidden, f.Radius = spec, grid.Placement, forbidden, clearance
	f.Tool, f.TurnCost, f.Terrain = f.ToolRadius(spec.ToolWidth), spec.TurnCost/grid.Resolution, sampled(grid.Placement, spec.Terrain)
	if len(spec.Zone) > 0 {
		f.Asked = Inside(f.Placement, spec.Zone...).Intersection(free)
	}
	return f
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
	if f.Spec.Inflated && f.Forbidden == nil {
		g.barriers = append(g.barriers, Barrier{open, f.Radius})
	} else {
		last := &g.barriers[len(g.barriers)-1]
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
