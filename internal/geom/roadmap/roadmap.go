// Package roadmap gives rough distances and clear ways on a floor, at a small part of the cost of searching its pixels.
// Lengths and points are in pixels.
package roadmap

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// mostTiles bounds the tiles that the reachable floor fills, and so the time for one search.
const mostTiles = 1500

// Roadmap has a node for each connected piece of reachable floor in each square tile, so it loses no doorway.
// It never changes, so goroutines may share it.
type Roadmap struct {
	floor *floor.Reach
	side  int
	nodes *raster.Parts
	// hubs holds a pixel near the middle of each node.
	hubs  []raster.Pixel
	roads [][]road
}

type road struct {
	to     int32
	length float32
}

// New takes no account of slow ground.
func New(f *floor.Reach) *Roadmap {
	side := int(math.Ceil(max(2*f.Tool, 2, math.Sqrt(float64(f.Reachable.Count())/mostTiles))))
	m := &Roadmap{floor: f, side: side, nodes: f.Reachable.PartsInTiles(side)}
	m.placeHubs()
	m.joinSides()
	m.joinCorners()
	return m
}

func (m *Roadmap) placeHubs() {
	middles := make([]orb.Point, len(m.nodes.Area))
	for node, s := range m.nodes.Spans() {
		share := float64(s.To-s.From) / float64(m.nodes.Area[node])
		middles[node][0] += share * float64(s.From+s.To-1) / 2
		middles[node][1] += share * float64(s.Y)
	}
	m.hubs = slices.Clone(m.nodes.First)
	for node, s := range m.nodes.Spans() {
		middle := middles[node]
		p := raster.Pixel{X: min(max(int(middle[0]+0.5), s.From), s.To-1), Y: s.Y}
		if planar.DistanceSquared(p.Centre(), middle) < planar.DistanceSquared(m.hubs[node].Centre(), middle) {
			m.hubs[node] = p
		}
	}
}

func (m *Roadmap) join(a, b int32) {
	if !slices.ContainsFunc(m.roads[a], func(r road) bool { return r.to == b }) {
		length := float32(planar.Distance(m.hubs[a].Centre(), m.hubs[b].Centre()))
		m.roads[a], m.roads[b] = append(m.roads[a], road{b, length}), append(m.roads[b], road{a, length})
	}
}

// joinSides joins the nodes that touch.
func (m *Roadmap) joinSides() {
	const usual = 8
	m.roads = make([][]road, len(m.hubs))
	room := make([]road, usual*len(m.hubs))
	for node := range m.roads {
		m.roads[node] = room[node*usual:][:0:usual]
	}
	reachable, before, end := m.floor.Reachable, 0, raster.Pixel{X: -1}
	for node, s := range m.nodes.Spans() {
		if end == (raster.Pixel{X: s.From, Y: s.Y}) {
			m.join(int32(before), int32(node))
		}
		if before, end = node, (raster.Pixel{X: s.To, Y: s.Y}); s.Y%m.side > 0 {
			continue
		}
		for below := (raster.Pixel{X: s.From, Y: s.Y - 1}); below.X < s.To; below.X++ {
			if reachable.Has(below) && (below.X == s.From || !reachable.Has(below.Add(raster.Pixel{X: -1}))) {
				m.join(int32(m.nodes.At(below)), int32(node))
			}
		}
	}
}

// joinCorners joins the nodes whose tiles meet at a corner, if there is a way between them on both sides of it.
func (m *Roadmap) joinCorners() {
	sides := slices.Clone(m.roads)
	var seen []int32
	for node, roads := range sides {
		seen = seen[:0]
		for _, first := range roads {
			for _, second := range sides[first.to] {
				if a, b := m.hubs[node], m.hubs[second.to]; b.Y/m.side <= a.Y/m.side || a.X/m.side == b.X/m.side {
					continue
				}
				if slices.Contains(seen, second.to) {
					m.join(int32(node), second.to)
				}
				seen = append(seen, second.to)
			}
		}
	}
}

// Place is a point on the floor, with a standable pixel to which it has a clear way.
type Place struct {
	Point orb.Point
	pixel raster.Pixel
	node  int32
}

// Place fails where the body does not fit, or the fleet cannot get.
func (m *Roadmap) Place(p orb.Point) (place Place, found bool) {
	pixel, found := m.floor.Foothold(p)
	node := m.nodes.At(pixel)
	return Place{p, pixel, int32(node)}, found && node >= 0
}

// Field holds the distances from a place to all the floor.
type Field struct {
	roadmap *Roadmap
	origin  Place
	// lengths are those of the roads to each node.
	lengths []float32
}

// From measures the floor from a place.
func (m *Roadmap) From(origin Place) *Field {
	lengths, queued := slices.Repeat([]float32{float32(math.Inf(1))}, len(m.hubs)), make([]bool, len(m.hubs))
	lengths[origin.node] = 0
	// Roads are of much the same length, so few nodes come up twice, and a heap would be slower.
	for front, next := []int32{origin.node}, []int32(nil); len(front) > 0; front, next = next, front[:0] {
		for _, node := range front {
			queued[node] = false
			for _, r := range m.roads[node] {
				if length := lengths[node] + r.length; length < lengths[r.to] {
					if lengths[r.to] = length; !queued[r.to] {
						queued[r.to], next = true, append(next, r.to)
					}
				}
			}
		}
	}
	return &Field{m, origin, lengths}
}

// Distance is about the length of the way to a place, and infinite if there is none. It is the straight line,
// and as much more as the roads are longer than they would be in the open.
func (f *Field) Distance(to Place) float64 {
	a, b := f.roadmap.hubs[f.origin.node], f.roadmap.hubs[to.node]
	dx, dy := max(a.X-b.X, b.X-a.X), max(a.Y-b.Y, b.Y-a.Y)
	distance := planar.Distance(f.origin.Point, to.Point)
	if detour := float64(f.lengths[to.node]) - float64(max(dx, dy)) - (math.Sqrt2-1)*float64(min(dx, dy)); detour > 0 {
		return distance + detour
	}
	return distance
}
