package planner

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Values of an OccupancyGrid.
const (
	// inscribed marks, in a Nav2 costmap, floor so near an obstacle that the body would touch it.
	inscribed = 99
	occupied  = 100
)

func (g *Grid) mask(test func(value int8) bool) *raster.Mask {
	return raster.MaskOf(g.Width, g.Height, g.Data, test)
}

// pixelPoint is ToPixel for points. Coordinates that only rounding keeps from being whole are made so.
func (g *Grid) pixelPoint(world orb.Point) orb.Point {
	var p orb.Point
	p[0], p[1] = g.ToPixel(world)
	for i, v := range p {
		if whole := math.Round(v); math.Abs(v-whole) < 1e-6 {
			p[i] = whole
		}
	}
	return p
}

// projection is ToWorld for many points.
func (g *Grid) projection() orb.Projection {
	sin, cos := math.Sincos(g.Origin.Yaw)
	return func(p orb.Point) orb.Point {
		x, y := (p[0]+0.5)*g.Resolution, (p[1]+0.5)*g.Resolution
		return orb.Point{g.Origin.X + x*cos - y*sin, g.Origin.Y + x*sin + y*cos}
	}
}

// newFloor joins the map, the keepout mask and the terrain into the floor that the body meets.
func (j *job) newFloor() *floor.Floor {
	r, grid := &j.request, j.request.Map
	clearance := j.pixels(r.RobotRadius + r.Margin)
	if r.CellMoves {
		clearance = 0
	}
	free := grid.mask(func(v int8) bool { return v == 0 || r.Inflated && v > 0 && v <= inscribed })
	var barriers []floor.Barrier
	if r.Keepout != nil {
		forbidden := j.forbidden()
		if forbidden.Count() == 0 {
			j.warn("the keepout mask forbids nothing on the map; check its origin, and that forbidden areas are black")
		}
		free = free.Without(forbidden)
		if r.Inflated {
			barriers = append(barriers, floor.Barrier{Open: forbidden.Complement(), Radius: clearance})
		}
	}
	if r.Inflated {
		open := grid.mask(func(v int8) bool { return v >= 0 && v < inscribed })
		barriers = append(barriers, floor.Barrier{Open: open, Radius: min(j.pixels(r.Margin), clearance)})
	} else {
		barriers = append(barriers, floor.Barrier{Open: free, Radius: clearance})
	}
	f := floor.New(free, barriers...)
	f.Radius, f.TurnCost, f.Terrain = clearance, j.pixels(r.TurnCost), j.terrain()
	return f
}

// pixels turns metres into pixels of the map.
func (j *job) pixels(metres float64) float64 { return metres / j.request.Map.Resolution }

// forbidden is the map's pixels that an occupied pixel of the keepout mask overlaps.
func (j *job) forbidden() *raster.Mask {
	grid, keepout := j.request.Map, j.request.Keepout
	forbidden, toWorld := raster.NewMask(grid.Width, grid.Height), keepout.projection()
	// Drawing in the sides a little keeps pixels that merely touch from counting as overlapped.
	half := 0.5 - 0.01*min(1, grid.Resolution/keepout.Resolution)
	for span := range keepout.mask(func(v int8) bool { return v >= occupied }).Spans() {
		left, right, y := float64(span.From)-half, float64(span.To-1)+half, float64(span.Y)
		corners := []orb.Point{{left, y - half}, {right, y - half}, {right, y + half}, {left, y + half}}
		for i, corner := range corners {
			corners[i] = grid.pixelPoint(toWorld(corner))
		}
		forbidden.AddOverlapped(corners)
	}
	return forbidden
}

// terrain samples the terrain map at the centre of each of the map's pixels. It is nil if none is slow.
func (j *job) terrain() []uint8 {
	grid, terrain := j.request.Map, j.request.Terrain
	if terrain == nil {
		return nil
	}
	values := make([]uint8, len(grid.Data))
	for y := range grid.Height {
		first := terrain.pixelPoint(grid.ToWorld(0, float64(y)))
		beyond := terrain.pixelPoint(grid.ToWorld(float64(grid.Width), float64(y)))
		for x := range grid.Width {
			p := raster.PixelAt(motion.Between(first, beyond, float64(x)/float64(grid.Width)))
			if p.X >= 0 && p.X < terrain.Width && p.Y >= 0 && p.Y < terrain.Height {
				values[y*grid.Width+x] = uint8(min(max(terrain.Data[p.Y*terrain.Width+p.X], 0), occupied))
			}
		}
	}
	if slices.Max(values) == 0 {
		j.warn("the terrain map slows nothing on the map; check its origin and its mode")
		return nil
	}
	return values
}

// inZone is the free floor that the request asks about.
func (j *job) inZone() *raster.Mask {
	if len(j.request.Zone) == 0 {
		return j.floor.Free
	}
	grid := j.request.Map
	zone := raster.NewMask(grid.Width, grid.Height)
	for _, polygon := range j.request.Zone {
		zone.AddPolygon(project.Polygon(polygon.Clone(), grid.pixelPoint))
	}
	return zone.Intersection(j.floor.Free)
}

// unswept is the pixels of a mask that Request.Swept does not mark.
func (j *job) unswept(m *raster.Mask) *raster.Mask {
	if j.request.Swept == nil {
		return m
	}
	return m.Without(raster.MaskOf(m.Width, m.Height, j.request.Swept, func(swept bool) bool { return swept }))
}
