package schedule

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// roadmap is where a robot may go during one search: the stations of a window, and a lattice beside them.
// It is worked out only as far as the search looks.
type roadmap struct {
	*Problem
	table *table
	window
	// nodes holds the window's stations, in order, and then points of the lattice.
	nodes     []node
	onLattice map[raster.Pixel]int32
	// beside lists the stations that each point of the lattice is linked to.
	beside map[raster.Pixel][]int32

	obstacles []obstacle
	// spans and links hold every node's and link's lists.
	spans []span
	links []link
}

type node struct {
	point orb.Point
	// safe and links are nil until they are needed.
	safe  []span
	links []link
	// firstSafe is the place of safe in the roadmap's spans.
	firstSafe int32
}

type link struct {
	to      int32
	seconds float64
	// barred lists the times at which a robot must not set out.
	barred []span
}

// span is an interval of time.
type span struct {
	from, to float64
}

func (m *roadmap) reset(w window) {
	m.window, m.nodes, m.spans, m.links = w, m.nodes[:0], m.spans[:0], m.links[:0]
	m.onLattice, m.beside = map[raster.Pixel]int32{}, map[raster.Pixel][]int32{}
	for station := w.first; station <= w.last; station++ {
		m.addStation()
	}
}

// addStation takes in the next station. It must be called before any search.
func (m *roadmap) addStation() {
	id := int32(len(m.nodes))
	m.nodes = append(m.nodes, node{point: m.route.stations[m.first+int(id)]})
	for _, pixel := range m.latticeBeside(m.nodes[id].point) {
		m.beside[pixel] = append(m.beside[pixel], id)
	}
}

// stationOf is a node's place on the route, or offRoute.
func (m *roadmap) stationOf(id int32) int {
	if station := m.first + int(id); station <= m.last {
		return station
	}
	return offRoute
}

// latticeBeside gives the points of the lattice round a station.
func (m *roadmap) latticeBeside(p orb.Point) (pixels [4]raster.Pixel) {
	if m.CellMoves {
		for i, step := range raster.Steps {
			pixels[i] = raster.PixelAt(p).Add(step)
		}
		return pixels
	}
	stride := m.stride()
	x, y, side := int(math.Floor(p[0]/stride)*stride), int(math.Floor(p[1]/stride)*stride), int(stride)
	return [4]raster.Pixel{{X: x, Y: y}, {X: x + side, Y: y}, {X: x, Y: y + side}, {X: x + side, Y: y + side}}
}

func (m *roadmap) latticeNode(pixel raster.Pixel) int32 {
	id, found := m.onLattice[pixel]
	if !found {
		id = int32(len(m.nodes))
		m.onLattice[pixel], m.nodes = id, append(m.nodes, node{point: pixel.Centre()})
	}
	return id
}

func (m *roadmap) canDrive(a, b orb.Point) bool {
	if m.CellMoves {
		return a[0] == b[0] || a[1] == b[1] // between free neighbours
	}
	return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1]) > verifySlack && m.Floor.Clear(a, b)
}

// safeSpans gives the times at which a robot may stand on a node.
func (m *roadmap) safeSpans(id int32) []span {
	n := &m.nodes[id]
	if n.safe == nil {
		m.obstacles = m.table.appendObstacles(m.obstacles[:0], m.viewer, n.point, n.point, 0, m.start.time)
		barred, from := m.barredSpans(n.point, n.point, 0), m.start.time
		mark := len(m.spans)
		for _, b := range barred {
			if b.from > from-instant {
				m.spans = append(m.spans, span{from, b.from})
			}
			from = max(from, b.to)
		}
		// A last span is always added, if only one that never begins, so that the list is not nil.
		m.spans = append(m.spans, span{from, math.Inf(1)})
		n.safe, n.firstSafe = m.spans[mark:], int32(mark)
	}
	return n.safe
}

// barredSpans gives, in order of their beginnings, the times at which a move would run into one of m.obstacles.
func (m *roadmap) barredSpans(from, to orb.Point, seconds float64) []span {
	mark := len(m.spans)
	for i := range m.obstacles {
		o := &m.obstacles[i]
		if motion.Apart(from, to, o.From, o.To, o.clearance) {
			continue
		}
		first, last, found := motion.Departures(from, to, seconds, o.Leg, o.clearance-searchSlack)
		if found && last > m.start.time-instant {
			// Widening closes the cracks between the spans of one robot's legs.
			m.spans = append(m.spans, span{first - instant/4, last + instant/4})
		}
	}
	barred := m.spans[mark:]
	slices.SortFunc(barred, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	merged := barred[:0]
	for _, b := range barred {
		if last := len(merged) - 1; last >= 0 && b.from <= merged[last].to {
			merged[last].to = max(merged[last].to, b.to)
		} else {
			merged = append(merged, b)
		}
	}
	m.spans = m.spans[:mark+len(merged)]
	return merged
}

// linksOf gives the moves from a node.
func (m *roadmap) linksOf(id int32) []link {
	if m.nodes[id].links != nil {
		return m.nodes[id].links
	}
	here, mark := m.nodes[id].point, len(m.links)
	m.obstacles = m.table.appendObstacles(m.obstacles[:0], m.viewer, here, here, 1.5*m.stride(), m.start.time)
	add := func(to int32) {
		there := m.nodes[to].point
		seconds := m.seconds(m.robot, here, there)
		m.links = append(m.links, link{to, seconds, m.barredSpans(here, there, seconds)})
	}
	addLattice := func(pixel raster.Pixel) {
		if m.Floor.Standable.Has(pixel) && m.canDrive(here, pixel.Centre()) {
			add(m.latticeNode(pixel))
		}
	}
	if station := m.stationOf(id); station != offRoute {
		if station < m.last {
			add(id + 1)
		}
		if station > m.first {
			add(id - 1)
		}
		for _, pixel := range m.latticeBeside(here) {
			addLattice(pixel)
		}
	} else {
		pixel, stride := raster.PixelAt(here), int(m.stride())
		for _, station := range m.beside[pixel] {
			if m.canDrive(here, m.nodes[station].point) {
				add(station)
			}
		}
		for _, s := range raster.Steps {
			addLattice(pixel.Add(raster.Pixel{X: s.X * stride, Y: s.Y * stride}))
			if !m.CellMoves {
				addLattice(pixel.Add(raster.Pixel{X: (s.X - s.Y) * stride, Y: (s.X + s.Y) * stride}))
			}
		}
	}
	m.nodes[id].links = m.links[mark:]
	return m.nodes[id].links
}
