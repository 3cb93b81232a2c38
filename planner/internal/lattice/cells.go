package lattice

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Cells is the lattice of a benchmark grid: a vertex on every reachable pixel, joined to its four neighbours.
// Its methods are those of Lattice.
type Cells struct {
	Graph *cellgraph.Graph

	reachable *raster.Mask
	vertexAt  []int32
}

// BuildCells makes the graph. It uses neither Entries, Wanted nor Pitch.
func BuildCells(spec Spec) *Cells {
	m := spec.Reachable
	c := &Cells{reachable: m}
	c.Graph, c.vertexAt = cellgraph.FromCells(m.Width, m.Height, m.Flags())
	g := c.Graph
	if m.Without(spec.Pending).Count() > 0 {
		for v := range int32(g.Order()) {
			g.Required[v] = spec.Pending.Has(c.pixel(v))
		}
	}
	if spec.Resolution != 1 || spec.Floor.Terrain != nil {
		c.weigh(spec)
	}
	return c
}

func (c *Cells) weigh(spec Spec) {
	g, plain := c.Graph, spec.Floor.Terrain == nil
	if g.Step = 0; plain {
		g.Step = spec.Resolution
	}
	for v := range int32(g.Order()) {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if g.Weight[arc] = spec.Resolution; !plain {
				g.Weight[arc] *= (spec.Floor.Slowness(c.pixel(v)) + spec.Floor.Slowness(c.pixel(g.To[arc]))) / 2
			}
		}
	}
}

func (c *Cells) pixel(v int32) raster.Pixel {
	return raster.Pixel{X: int(c.Graph.Col[v]), Y: int(c.Graph.Row[v])}
}

// Enter gives a reachable pixel's vertex, and its centre.
func (c *Cells) Enter(p raster.Pixel) (int32, orb.LineString) {
	return c.vertexAt[c.reachable.Index(p)], orb.LineString{p.Centre()}
}

// Follow extends a path along a walk.
func (c *Cells) Follow(path orb.LineString, walk cellgraph.Walk) orb.LineString {
	col, row := c.Graph.Col, c.Graph.Row
	for i, v := range walk {
		if i > 1 && i+1 < len(walk) && col[walk[i-1]]+col[walk[i+1]] == 2*col[v] && row[walk[i-1]]+row[walk[i+1]] == 2*row[v] {
			continue // The walk runs straight through.
		}
		path = polyline.Extend(path, c.pixel(v).Centre())
	}
	return path
}

// AppendFootprint appends a vertex's pixel.
func (c *Cells) AppendFootprint(spans []raster.Span, v int32) []raster.Span {
	p := c.pixel(v)
	return append(spans, raster.Span{Y: p.Y, From: p.X, To: p.X + 1})
}
