package sim

import (
	"cmp"
	"encoding/json"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/planner"
)

// The costs that Nav2 gives to a cell with an obstacle, and to one where a robot's centre means a collision.
const (
	lethal    = 254
	inscribed = 253
)

const (
	tileShift = 5
	tileSide  = 1 << tileShift
	// These bound the work, whatever the parameters ask: two numbers of cells, and a cell's side in metres.
	longestReach, widestWindow, finestCell = 100, 1000, 0.005
)

// tile holds each cell's squared distance, in cells, to the nearest lethal one, as far as that matters.
type tile [tileSide * tileSide]uint16

// costmap is a robot's local costmap. Its cells are worked out when they are first needed.
type costmap struct {
	world      *world
	origin     planner.Pose
	sin, cos   float64
	resolution float64
	// half is the distance from the robot to the window's edge.
	half float64
	// footprint is padded, and lies between the two radii.
	footprint    orb.Ring
	inner, outer float64
	// reach is how many cells away a lethal one matters, and costs holds the cost for each squared distance up to there.
	reach int
	costs []uint8

	tiles   map[raster.Pixel]*tile
	version int
	last    *tile
	lastAt  raster.Pixel
}

func newCostmap(r *Robot, origin planner.Pose) *costmap {
	p, given := r.profile, section{r.Parameters, nav2.CostmapPrefix}
	c := &costmap{world: r.fleet.world, origin: origin, resolution: max(p.CostmapResolution, finestCell), inner: math.Inf(1)}
	c.sin, c.cos = math.Sincos(origin.Yaw)
	c.half = max(p.CostmapSize/2, c.resolution)
	c.footprint = footprintOf(r.Parameters, cmp.Or(p.Radius, r.fleet.model.Radius), p.Padding)
	for i, corner := range c.footprint[1:] {
		c.inner = min(c.inner, planar.DistanceFromSegment(c.footprint[i], corner, orb.Point{}))
		c.outer = max(c.outer, math.Hypot(corner[0], corner[1]))
	}
	inflation := math.Ceil(given.number("inflation_layer.inflation_radius", 0.55)/c.resolution - 1e-9)
	decay := given.positive("inflation_layer.cost_scaling_factor", 10)
	c.reach = int(min(max(inflation, math.Ceil(c.outer/c.resolution)+2), longestReach))
	c.costs = make([]uint8, c.reach*c.reach+2)
	for squared := range c.reach*c.reach + 1 {
		switch cells := math.Sqrt(float64(squared)); {
		case squared == 0:
			c.costs[squared] = lethal
		case cells > inflation:
		case cells*c.resolution <= c.inner:
			c.costs[squared] = inscribed
		default:
			c.costs[squared] = uint8((inscribed - 1) * math.Exp(-decay*(cells*c.resolution-c.inner)))
		}
	}
	return c
}

// footprintOf is closed. Like Nav2 it takes 16 corners for a disc, and pads along both axes, so further on the diagonals.
func footprintOf(parameters nav2.Parameters, radius, padding float64) (corners orb.Ring) {
	text, _ := parameters[nav2.CostmapPrefix+"footprint"].(string)
	if json.Unmarshal([]byte(text), &corners) != nil || len(corners) < 3 {
		corners = make(orb.Ring, 16)
		for i := range corners {
			sin, cos := math.Sincos(float64(i) * math.Pi / 8)
			corners[i] = orb.Point{radius * cos, radius * sin}
		}
	}
	for i, corner := range corners {
		for axis, value := range corner {
			corners[i][axis] += padding * float64(cmp.Compare(value, 0))
		}
	}
	return append(corners, corners[0])
}

func (c *costmap) cellAt(p orb.Point) raster.Pixel {
	x, y := p[0]-c.origin.X, p[1]-c.origin.Y
	return raster.Pixel{X: int(math.Floor((c.cos*x + c.sin*y) / c.resolution)), Y: int(math.Floor((c.cos*y - c.sin*x) / c.resolution))}
}

func (c *costmap) toWorld(column, row float64) orb.Point {
	return orb.Point{c.origin.X + c.resolution*(c.cos*column-c.sin*row), c.origin.Y + c.resolution*(c.sin*column+c.cos*row)}
}

func (c *costmap) squaredClearance(cell raster.Pixel) int {
	if c.version != c.world.version {
		c.tiles, c.version, c.last = map[raster.Pixel]*tile{}, c.world.version, nil
	}
	if at := (raster.Pixel{X: cell.X >> tileShift, Y: cell.Y >> tileShift}); c.last == nil || at != c.lastAt {
		if c.last, c.lastAt = c.tiles[at], at; c.last == nil {
			c.last = c.newTile(at)
			c.tiles[at] = c.last
		}
	}
	return int(c.last[cell.Y&(tileSide-1)*tileSide+cell.X&(tileSide-1)])
}

// newTile makes a cell lethal if its centre is, and finds the distances along the rows and then across them.
func (c *costmap) newTile(at raster.Pixel) *tile {
	side := tileSide + 2*c.reach
	left, bottom := float64(at.X*tileSide-c.reach)+0.5, float64(at.Y*tileSide-c.reach)+0.5
	t, gaps := new(tile), make([]int, side)
	for i := range t {
		t[i] = uint16(len(c.costs) - 1)
	}
	for y := range side {
		gap := side
		for x := range gaps {
			if gap++; c.world.solid(c.toWorld(left+float64(x), bottom+float64(y))) {
				gap = 0
			}
			gaps[x] = gap
		}
		if gap >= side {
			continue
		}
		for x := side - 2; x >= 0; x-- {
			gaps[x] = min(gaps[x], gaps[x+1]+1)
		}
		for row := max(y-2*c.reach, 0); row <= min(y, tileSide-1); row++ {
			across := row + c.reach - y
			for x, along := range gaps[c.reach:][:tileSide] {
				t[row*tileSide+x] = uint16(min(int(t[row*tileSide+x]), along*along+across*across))
			}
		}
	}
	return t
}

func (c *costmap) cost(p orb.Point) uint8 { return c.costs[c.squaredClearance(c.cellAt(p))] }

// collides says whether the footprint's outline, drawn from cell to cell, crosses a lethal one. What lies inside it does not count.
func (c *costmap) collides(pose planner.Pose) bool {
	if safe := c.outer/c.resolution + 2; float64(c.squaredClearance(c.cellAt(placeOf(pose)))) > safe*safe {
		return false
	}
	sin, cos := math.Sincos(pose.Yaw)
	var from raster.Pixel
	for i, corner := range c.footprint {
		to := c.cellAt(orb.Point{pose.X + cos*corner[0] - sin*corner[1], pose.Y + sin*corner[0] + cos*corner[1]})
		if i > 0 && c.crossesLethal(from, to) {
			return true
		}
		from = to
	}
	return false
}

func (c *costmap) crossesLethal(from, to raster.Pixel) bool {
	x, y := float64(to.X-from.X), float64(to.Y-from.Y)
	steps := max(math.Abs(x), math.Abs(y), 1)
	for step := 0.0; step <= min(steps, widestWindow); step++ {
		if c.squaredClearance(from.Add(raster.Pixel{X: int(math.Round(x * step / steps)), Y: int(math.Round(y * step / steps))})) == 0 {
			return true
		}
	}
	return false
}

// window is the costmap round a place, with the values that Nav2 publishes.
func (c *costmap) window(centre orb.Point) *planner.Grid {
	side := int(min(math.Round(2*c.half/c.resolution), widestWindow))
	first := c.cellAt(centre).Add(raster.Pixel{X: -side / 2, Y: -side / 2})
	corner := c.toWorld(float64(first.X), float64(first.Y))
	g := &planner.Grid{
		Width: side, Height: side, Resolution: c.resolution,
		Origin: planner.Pose{X: corner[0], Y: corner[1], Yaw: c.origin.Yaw}, Data: make([]int8, side*side),
	}
	for y := range side {
		for x := range side {
			switch cost := int(c.costs[c.squaredClearance(first.Add(raster.Pixel{X: x, Y: y}))]); {
			case cost >= inscribed:
				g.Data[y*side+x] = int8(100 + cost - lethal)
			case cost > 0:
				g.Data[y*side+x] = int8(1 + 97*(cost-1)/251)
			}
		}
	}
	return g
}
