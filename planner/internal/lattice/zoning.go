package lattice

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/mincut"
)

const (
	// mostTiles bounds the tiles that hold floor, and so the time for choosing directions.
	mostTiles = 12_000
	// seamPrice is for a unit of border between two lattices, against 1 for lanes that end at a wall or at other lanes.
	seamPrice = 2.3
	// leastArea, in squares of one pitch, is the smallest floor that gets a lattice of its own.
	leastArea = 20
	// priceUnit is the whole number that stands for the price of one tile's side.
	priceUnit = 64
)

// zoning divides the map, by square tiles, into areas that each have one direction.
type zoning struct {
	side, width, height int
	// area is each tile's index in angles. Area 0 is the largest.
	area   []int16
	angles []float64
	// fixed, if set, says for each area that its angle was given.
	fixed []bool
}

// wholeFloor is the zoning of one area.
func wholeFloor(m *raster.Mask, angle float64) *zoning {
	return &zoning{side: max(m.Width, m.Height), width: 1, height: 1, area: []int16{0}, angles: []float64{angle}}
}

func (z *zoning) tileAt(p raster.Pixel) int {
	return min(max(p.Y/z.side, 0), z.height-1)*z.width + min(max(p.X/z.side, 0), z.width-1)
}

func (z *zoning) areaAt(p orb.Point) int { return int(z.area[z.tileAt(raster.PixelAt(p))]) }

// split divides a mask among the areas.
func (z *zoning) split(m *raster.Mask) []*raster.Mask {
	if len(z.angles) == 1 {
		return []*raster.Mask{m}
	}
	parts := make([]*raster.Mask, len(z.angles))
	for i := range parts {
		parts[i] = raster.NewMask(m.Width, m.Height)
	}
	z.eachRun(m, func(tile int, run raster.Span) { parts[z.area[tile]].AddSpan(run) })
	return parts
}

// eachRun visits a mask's spans, cut at the tiles' sides.
func (z *zoning) eachRun(m *raster.Mask, visit func(tile int, run raster.Span)) {
	for span := range m.Spans() {
		for x := span.From; x < span.To; x += z.side - x%z.side {
			visit(z.tileAt(raster.Pixel{X: x, Y: span.Y}), raster.Span{Y: span.Y, From: x, To: min(span.To, x+z.side-x%z.side)})
		}
	}
}

// zone gives each room, wing and corridor the direction in which the fewest lanes end, at walls and at other areas.
func zone(core, rim *raster.Mask, pitch float64) *zoning {
	var walls []wall
	var main float64
	parallel.Do(func() { walls = wallsOf(core, pitch) }, func() { main = dominantDirection(rim) })
	frames := frameAngles(walls, main, pitch)
	if len(frames) == 1 {
		return wholeFloor(core, main)
	}
	z := &zoning{side: int(math.Ceil(max(pitch, math.Sqrt(float64(core.Count())/mostTiles))))}
	z.width, z.height = core.Width/z.side+1, core.Height/z.side+1
	t := newTiling(z, core)
	lanes := t.chooseLanes(t.wallPrices(walls, frames))
	z.area = slices.Repeat([]int16{-1}, z.width*z.height)
	for v, tile := range t.tiles {
		z.area[tile] = int16(lanes[v] / 2)
	}
	z.number(frames, int(leastArea*pitch*pitch)/(z.side*z.side))
	if len(z.angles) == 0 {
		return wholeFloor(core, main)
	}
	return z
}

// number turns the tiles' frames into areas: the connected sets of enough tiles, each grown over the other tiles near it.
func (z *zoning) number(frames []float64, leastTiles int) {
	parts := raster.PartsOf(z.width, z.height, z.area)
	order := make([]int, len(parts.Area))
	for part := range order {
		order[part] = part
	}
	slices.SortStableFunc(order, func(a, b int) int { return parts.Area[b] - parts.Area[a] })
	areaOf := slices.Repeat([]int16{-1}, len(order))
	for _, part := range order {
		if parts.Area[part] >= leastTiles && len(z.angles) < math.MaxInt8 {
			areaOf[part], z.angles = int16(len(z.angles)), append(z.angles, frames[parts.Label[part]])
		}
	}
	for tile := range z.area {
		if part := parts.At(raster.Pixel{X: tile % z.width, Y: tile / z.width}); part >= 0 {
			z.area[tile] = areaOf[part]
		}
	}
	z.grow()
}

// grow gives each tile without an area that of the nearest with one.
func (z *zoning) grow() {
	var front []raster.Pixel
	for tile, area := range z.area {
		if area >= 0 {
			front = append(front, raster.Pixel{X: tile % z.width, Y: tile / z.width})
		}
	}
	for ; len(front) > 0; front = front[1:] {
		for _, step := range raster.Steps {
			if next := front[0].Add(step); uint(next.X) < uint(z.width) && uint(next.Y) < uint(z.height) && z.area[next.Y*z.width+next.X] < 0 {
				z.area[next.Y*z.width+next.X], front = z.area[front[0].Y*z.width+front[0].X], append(front, next)
			}
		}
	}
}

// tiling is the graph of the tiles that hold floor. An edge weighs the share of the side between two that is open.
type tiling struct {
	*zoning
	graph cellgraph.Graph
	// tiles holds each vertex's tile, and vertex each tile's vertex or -1.
	tiles  []int
	vertex []int32
}

func newTiling(z *zoning, core *raster.Mask) *tiling {
	t := &tiling{zoning: z, vertex: slices.Repeat([]int32{-1}, z.width*z.height)}
	// open counts the pixels along each tile's left and lower sides that have floor beyond them.
	open := make([][2]int, len(t.vertex))
	z.eachRun(core, func(tile int, run raster.Span) {
		if t.vertex[tile] < 0 {
			t.vertex[tile], t.tiles = int32(len(t.tiles)), append(t.tiles, tile)
		}
		if run.From%z.side == 0 && core.Has(raster.Pixel{X: run.From - 1, Y: run.Y}) {
			open[tile][0]++
		}
		if run.Y--; run.Y >= 0 && (run.Y+1)%z.side == 0 {
			open[tile][1] += core.CountSpan(run)
		}
	})
	var edges []cellgraph.Edge
	for v, tile := range t.tiles {
		for side, other := range [2]int{tile - 1, tile - z.width} {
			if pixels := open[tile][side]; pixels > 0 {
				edges = append(edges, cellgraph.Edge{A: int32(v), B: t.vertex[other], Weight: float64(pixels) / float64(z.side)})
			}
		}
	}
	t.graph.Col = make([]int32, len(t.tiles))
	t.graph.Link(edges)
	return t
}

// wallPrices gives, for each lane direction, what the walls in each tile cost it. Directions 2f and 2f+1 are those of frame f.
func (t *tiling) wallPrices(walls []wall, frames []float64) [][]float64 {
	prices := make([][]float64, 2*len(frames))
	parallel.Each(len(prices), func(direction int) {
		prices[direction] = make([]float64, len(t.tiles))
		angle := frames[direction/2] + float64(direction%2)*math.Pi/2
		for _, w := range walls {
			samples := math.Ceil(2 * w.length / float64(t.side))
			price := w.price(angle) * w.length / samples / float64(t.side)
			// The floor lies to the left of a wall.
			sin, cos := math.Sincos(w.angle)
			for i := 0.5; i < samples; i++ {
				at := motion.Between(w.from, w.to, i/samples)
				if v := t.vertex[t.tileAt(raster.PixelAt(orb.Point{at[0] - 1.5*sin, at[1] + 1.5*cos}))]; v >= 0 {
					prices[direction][v] += price
				}
			}
		}
	})
	return prices
}

func seam(a, b int) float64 {
	switch {
	case a == b:
		return 0
	case a/2 == b/2:
		return 1
	}
	return seamPrice
}

// chooseLanes gives each vertex a direction. Each direction in turn takes over the tiles where that pays, which is a minimum cut.
func (t *tiling) chooseLanes(prices [][]float64) []int {
	g, lanes := &t.graph, make([]int, len(t.tiles))
	whole := func(price float64) int32 { return int32(math.Round(price * priceUnit)) }
	supply, capacity := make([]int32, len(lanes)), make([]int32, len(g.To))
	// The main frame comes last as well as first, to win back what only seemed better than one of its two directions.
	for turn := 1; turn < len(prices)+2; turn++ {
		taker := turn % len(prices)
		clear(capacity)
		for v, own := range lanes {
			supply[v] = whole(prices[taker][v]) - whole(prices[own][v])
		}
		for v, own := range lanes {
			for arc := g.First[v]; arc < g.First[v+1]; arc++ {
				if next := g.To[arc]; int(next) > v {
					weight, theirs := g.Weight[arc], lanes[next]
					neither, onlyNext, onlyOwn := whole(weight*seam(own, theirs)), whole(weight*seam(own, taker)), whole(weight*seam(taker, theirs))
					// With all of the price on one arc, the flow would have to cross the whole floor to cancel what that adds to the supplies.
					price := max(onlyNext+onlyOwn-neither, 0)
					back := min(max(onlyOwn-neither/2, 0), price)
					supply[v] += onlyOwn - neither - back
					supply[next] -= onlyOwn - back
					capacity[arc], capacity[g.Twin[arc]] = price-back, back
				}
			}
		}
		for v, taken := range mincut.DemandSide(g, supply, capacity) {
			if taken {
				lanes[v] = taker
			}
		}
	}
	return lanes
}
