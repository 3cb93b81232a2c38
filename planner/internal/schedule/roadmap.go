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
	nodes []node
	// sites outlasts a window, as the floor does not change. windows counts those.
	sites   map[raster.Pixel]*site
	windows int
	// spacing is the lattice's.
	spacing float64

	// These hold every node's lists.
	obstacles []obstacle
	nears     []int32
	spans     []span
	links     []link
}

type node struct {
	point orb.Point
	// site is nil for a station.
	site *site
	// The lists are nil until they are needed. near indexes the obstacles that may bar the node or its links, by starting time.
	safe  []span
	near  []int32
	links []link
	// firstSafe is the place of safe in the roadmap's spans.
	firstSafe int32
}

// site is a point of the lattice.
type site struct {
	pixel raster.Pixel
	// point is the pixel's centre or, where the body does not fit there, the nearest at which it does.
	// Otherwise a narrow passage might have no site at all.
	point orb.Point
	fits  bool
	// exits lists the neighbours that the floor allows a step to, once it has been surveyed.
	exits    []*site
	surveyed bool
	// node, or -1, and the stations beside it are those of the window with this number.
	window int
	node   int32
	beside []int32
	// The obstacles round the block that has this site for its middle lie between two indices, if gathered.
	gathered bool
	from, to int
}

type link struct {
	to      int32
	seconds float64
}

// span is an interval of time.
type span struct {
	from, to float64
}

func (m *roadmap) reset(w window) {
	m.window, m.nodes, m.spans, m.links, m.obstacles = w, m.nodes[:0], m.spans[:0], m.links[:0], m.obstacles[:0]
	m.nears, m.windows = m.nears[:0], m.windows+1
	for station := w.first; station <= w.last; station++ {
		m.addStation()
	}
}

// addStation takes in the next station. It must be called before any search.
func (m *roadmap) addStation() {
	id := int32(len(m.nodes))
	m.nodes = append(m.nodes, node{point: m.route.stations[m.first+int(id)]})
	for _, pixel := range m.latticeBeside(m.nodes[id].point) {
		s := m.refresh(m.siteAt(pixel))
		s.beside = append(s.beside, id)
	}
}

func (m *roadmap) siteAt(pixel raster.Pixel) *site {
	s := m.sites[pixel]
	if s == nil {
		s = &site{pixel: pixel, point: pixel.Centre(), fits: m.Floor.Standable.Has(pixel)}
		if !s.fits && !m.CellMoves {
			if nearest, found := m.Floor.Standable.Nearest(s.point, m.spacing/2); found {
				s.point, s.fits = nearest.Centre(), true
			}
		}
		m.sites[pixel] = s
	}
	return s
}

// refresh makes a site forget earlier windows.
func (m *roadmap) refresh(s *site) *site {
	if s.window != m.windows {
		s.window, s.node, s.beside, s.gathered = m.windows, -1, s.beside[:0], false
	}
	return s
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
	stride := m.spacing
	x, y, side := int(math.Floor(p[0]/stride)*stride), int(math.Floor(p[1]/stride)*stride), int(stride)
	return [4]raster.Pixel{{X: x, Y: y}, {X: x + side, Y: y}, {X: x, Y: y + side}, {X: x + side, Y: y + side}}
}

func (m *roadmap) nodeOf(s *site) int32 {
	if m.refresh(s).node < 0 {
		s.node, m.nodes = int32(len(m.nodes)), append(m.nodes, node{point: s.point, site: s})
	}
	return s.node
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
	if n.safe != nil {
		return n.safe
	}
	n.near = m.obstaclesNear(n.point, m.longestLink(id))
	mark := len(m.spans)
	for _, i := range n.near {
		o := &m.obstacles[i]
		if motion.Apart(n.point, n.point, o.From, o.To, o.clearance) {
			continue
		}
		if first, last, found := motion.Departures(n.point, n.point, 0, o.Leg, o.clearance-searchSlack); found && last > m.start.time-instant {
			// Widening closes the cracks between the spans of one robot's legs.
			m.spans = append(m.spans, span{first - instant/4, last + instant/4})
		}
	}
	barred, from := m.spans[mark:], m.start.time
	slices.SortFunc(barred, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	// The gaps are written over the barred spans, each of which gives one at most.
	m.spans = m.spans[:mark]
	for i, b := range barred {
		if b.from > from || i == 0 && b.from > from-instant {
			m.spans = append(m.spans, span{from, b.from})
		}
		from = max(from, b.to)
	}
	// A last span is always added, if only one that never begins, so that the list is not nil.
	m.spans = append(m.spans, span{from, math.Inf(1)})
	n.safe, n.firstSafe = m.spans[mark:], int32(mark)
	return n.safe
}

// In strides: the side of the blocks whose nodes share one look at the table, and the longest link that it allows for.
const blockSide, usualLink = 3, 1.5

// obstaclesNear gives the indices of the obstacles that matter within some distance of a point, by starting time.
func (m *roadmap) obstaclesNear(p orb.Point, reach float64) []int32 {
	side := blockSide * m.stride()
	var from, to int
	if reach > usualLink*m.stride() {
		from, to = m.gather(p, reach)
	} else {
		middle := raster.PixelAt(orb.Point{math.Round(p[0]/side) * side, math.Round(p[1]/side) * side})
		block := m.refresh(m.siteAt(middle))
		if !block.gathered {
			block.from, block.to = m.gather(middle.Centre(), side/2+usualLink*m.stride())
			block.gathered = true
		}
		from, to = block.from, block.to
	}
	mark := len(m.nears)
	for i := from; i < to; i++ {
		if o := &m.obstacles[i]; !motion.Apart(p, p, o.From, o.To, o.clearance+reach) {
			m.nears = append(m.nears, int32(i))
		}
	}
	return m.nears[mark:]
}

func (m *roadmap) gather(p orb.Point, reach float64) (from, to int) {
	from = len(m.obstacles)
	m.obstacles = m.table.appendObstacles(m.obstacles, &m.viewer, p, p, reach, m.start.time, math.Inf(1))
	slices.SortFunc(m.obstacles[from:], func(a, b obstacle) int { return cmp.Compare(a.Start, b.Start) })
	return from, len(m.obstacles)
}

// longestLink bounds how far a node's links lead along either axis.
func (m *roadmap) longestLink(id int32) (longest float64) {
	here := m.nodes[id].point
	include := func(p orb.Point) { longest = max(longest, math.Abs(p[0]-here[0]), math.Abs(p[1]-here[1])) }
	if at := m.nodes[id].site; at != nil {
		for _, to := range m.exitsOf(at) {
			include(to.point)
		}
		for _, station := range at.beside {
			include(m.nodes[station].point)
		}
		return longest
	}
	station := m.first + int(id)
	include(m.route.stations[max(station-1, 0)])
	include(m.route.stations[min(station+1, m.route.last())])
	for _, pixel := range m.latticeBeside(here) {
		include(m.siteAt(pixel).point)
	}
	return longest
}

// firstDeparture is the first time, from one on, at which a robot may set out along a link of a node whose safe spans
// are known. It stops looking beyond the latest.
func (m *roadmap) firstDeparture(id int32, l link, time, latest float64) float64 {
	from, to, near := m.nodes[id].point, m.nodes[l.to].point, m.nodes[id].near
	for i := 0; i < len(near) && m.obstacles[near[i]].Start <= time+l.seconds && time <= latest; i++ {
		o := &m.obstacles[near[i]]
		if o.End < time || motion.Apart(from, to, o.From, o.To, o.clearance) {
			continue
		}
		if first, last, found := motion.Departures(from, to, l.seconds, o.Leg, o.clearance-searchSlack); found && time > first+instant/2 && time < last {
			time, i = last, -1
		}
	}
	return time
}

// linksOf gives the moves between a node and its neighbours that the floor allows.
func (m *roadmap) linksOf(id int32) []link {
	if m.nodes[id].links != nil {
		return m.nodes[id].links
	}
	here, mark := m.nodes[id].point, len(m.links)
	add := func(to int32) {
		seconds := m.seconds(m.robot, here, m.nodes[to].point)
		if m.OnRails {
			seconds = math.Abs(m.route.clock[m.stationOf(to)] - m.route.clock[m.stationOf(id)])
		}
		m.links = append(m.links, link{to, seconds})
	}
	if station := m.stationOf(id); station != offRoute {
		if station < m.last {
			add(id + 1)
		}
		if station > m.first {
			add(id - 1)
		}
		for _, pixel := range m.latticeBeside(here) {
			if to := m.siteAt(pixel); to.fits && !m.OnRails && m.canDrive(here, to.point) {
				add(m.nodeOf(to))
			}
		}
	} else {
		at := m.nodes[id].site
		for _, station := range at.beside {
			if m.canDrive(here, m.nodes[station].point) {
				add(station)
			}
		}
		for _, to := range m.exitsOf(at) {
			add(m.nodeOf(to))
		}
	}
	m.nodes[id].links = m.links[mark:]
	return m.nodes[id].links
}

func (m *roadmap) exitsOf(s *site) []*site {
	if s.surveyed {
		return s.exits
	}
	s.surveyed, s.exits = true, make([]*site, 0, 8)
	stride := int(m.spacing)
	for _, step := range raster.Steps {
		for _, way := range [2]raster.Pixel{step, {X: step.X - step.Y, Y: step.X + step.Y}} {
			to := m.siteAt(s.pixel.Add(raster.Pixel{X: way.X * stride, Y: way.Y * stride}))
			if to.fits && (slices.Contains(to.exits, s) || !to.surveyed && m.canDrive(s.point, to.point)) {
				s.exits = append(s.exits, to)
			}
		}
	}
	return s.exits
}
