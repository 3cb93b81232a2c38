package lattice

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/block"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// number gives the vertices their columns and rows. Each area's carry on from the largest's where they meet,
// so that searches can steer by them.
func (l *Lattice) number() {
	g := l.Graph
	shifts, least := map[*area]cell{}, cell{}
	for _, a := range l.areas {
		shift, main, own := l.blockShift(a), l.areas[0].cellAt(a.anchor), a.cellAt(a.anchor)
		shifts[a] = shift.Add(cell{X: (main.X - own.X) &^ 1, Y: (main.Y - own.Y) &^ 1})
		least = cell{X: min(least.X, shifts[a].X&^1), Y: min(least.Y, shifts[a].Y&^1)}
	}
	for v, w := range l.waypoints {
		c := w.cell.Add(shifts[w.area])
		g.Col[v], g.Row[v] = int32(c.X-least.X), int32(c.Y-least.Y)
		if len(l.areas) > 1 {
			g.Area = append(g.Area, int8(slices.Index(l.areas, w.area)))
		}
	}
}

// blockShift is the renumbering of an area's columns and rows, by 0 or 1 each, that leaves the most 2 x 2 blocks whole.
func (l *Lattice) blockShift(a *area) cell {
	filled := raster.NewMask(len(a.cols), len(a.rows))
	for _, v := range l.whole {
		if l.waypoints[v].area == a {
			filled.Add(l.waypoints[v].cell)
		}
	}
	var whole [4]int
	for c := range filled.Pixels() {
		if filled.Has(c.Add(cell{X: 1})) && filled.Has(c.Add(cell{Y: 1})) && filled.Has(c.Add(cell{X: 1, Y: 1})) {
			whole[c.X%2+c.Y%2*2]++
		}
	}
	best := slices.Index(whole[:], slices.Max(whole[:]))
	return cell{X: best % 2, Y: best / 2}
}

// Whole marks the vertices that would be required if all the wanted floor were pending.
func (l *Lattice) Whole() []bool {
	whole := make([]bool, len(l.waypoints))
	for _, v := range l.whole {
		whole[v] = true
	}
	return whole
}

// Directed is the graph with its lane directions fixed: along the spec's angles, or else so that the whole
// of the wanted floor has the fewest lanes. With across, they are at right angles to those.
func (l *Lattice) Directed(across bool) *cellgraph.Graph {
	g := *l.Graph
	g.Lanes = slices.Repeat([]cellgraph.Axis{cellgraph.AlongRow}, g.Order())
	if l.spec.Angle == nil {
		whole := *l.Graph
		whole.Required = l.Whole()
		blocks := block.Coarsen(&whole, nil)
		axes := blocks.Lanes(&whole, nil)
		for v, piece := range blocks.PieceOf {
			if !l.waypoints[v].area.fixed {
				g.Lanes[v] = axes[piece]
			}
		}
	}
	g.Weight = slices.Clone(g.Weight)
	for v := range g.Lanes {
		if across {
			g.Lanes[v] = cellgraph.AlongRow + cellgraph.AlongColumn - g.Lanes[v]
		}
	}
	for v := range int32(g.Order()) {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if next := g.To[arc]; g.Lanes[v] == g.Lanes[next] && g.Axis(v, next) != g.Lanes[v] {
				g.Weight[arc] *= cellgraph.CrossPrice
			}
		}
	}
	return &g
}
