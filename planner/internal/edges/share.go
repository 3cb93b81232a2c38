package edges

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/lattice"
	"github.com/fleetcover/fleetcover/planner/internal/router"
)

const (
	// stint is the pitches of edge that a robot takes at a time, and the least that one leaves between itself and another.
	stint = 12
	// impatience is the transit that it is worth to give a stint to a robot that has driven a unit less.
	// The lanes even out the rest.
	impatience = 0.5
)

// Robot is where one begins, how fast it is, and how long it is busy until then.
type Robot struct {
	Start       floor.Approach
	Speed, Busy float64
}

// Share gives each robot a path from its start, such that together they drive the outline wherever floor is pending.
// Each path ends at a point with a foothold. Backward has them drive with the edge on their left.
func (o *Outline) Share(ctx context.Context, roads *lattice.Lattice, pending *raster.Mask, robots []Robot, backward bool) ([]orb.LineString, error) {
	s := &sharer{
		Outline: o, steps: slices.Clone(o.steps), roads: roads, finder: router.NewFinder(roads.Graph, 0),
		open: o.due(pending), entries: map[int32][]int{}, held: map[int]bool{},
	}
	for i := range s.steps {
		own := &s.steps[i]
		if backward {
			*own = step{own.to, own.from, own.after, own.before}
		}
		vertex, way := s.enter(own.from)
		if _, back := s.enter(own.to); way == nil || back == nil {
			s.open[i] = false
		}
		if s.open[i] {
			s.entries[vertex] = append(s.entries[vertex], i)
		}
	}
	walkers := make([]*walker, len(robots))
	for i, r := range robots {
		walkers[i] = &walker{Robot: r, path: slices.Clone(r.Start.Way), next: -1}
		s.seek(walkers[i])
	}
	for ctx.Err() == nil {
		w := slices.MinFunc(walkers, func(a, b *walker) int { return cmp.Compare(a.rank(), b.rank()) })
		switch {
		case w.next < 0:
			paths := make([]orb.LineString, len(walkers))
			for i, w := range walkers {
				paths[i] = w.path
			}
			return paths, nil
		case w.transit == nil || s.admits(w.next):
			s.drive(w)
		default:
			s.seek(w)
		}
	}
	return nil, ctx.Err()
}

type sharer struct {
	*Outline
	steps  []step
	roads  *lattice.Lattice
	finder *router.Finder
	// open marks the steps still to be driven, and held those that the robot on the one before will take next.
	open []bool
	held map[int]bool
	// entries lists the steps that begin near each vertex.
	entries map[int32][]int
}

// walker is a robot that has driven a path, and would take a step next, or -1, after a transit, or nil, that is so far.
type walker struct {
	Robot
	path    orb.LineString
	next    int
	transit cellgraph.Walk
	far     float64
}

// rank is lowest for the walker whose turn it is.
func (w *walker) rank() float64 {
	if w.next < 0 {
		return math.Inf(1)
	}
	return w.far/w.Speed + impatience*w.Busy
}

// enter gives the vertex nearest to a point, and the way there, or nil.
func (s *sharer) enter(p orb.Point) (int32, orb.LineString) {
	pixel, found := s.floor.Foothold(p)
	if !found {
		return 0, nil
	}
	vertex, way := s.roads.Enter(pixel)
	return vertex, polyline.Extend(orb.LineString{p}, way...)
}

// admits says whether a robot may join the outline at a step, without leaving a stub behind it to be fetched later.
func (s *sharer) admits(i int) bool {
	behind := 0.0
	for k := s.steps[i].before; k >= 0 && s.open[k]; k = s.steps[k].before {
		if behind += planar.Distance(s.steps[k].from, s.steps[k].to); k == i || behind >= stint*s.pitch {
			return s.open[i]
		}
	}
	return behind == 0 && s.open[i] && !s.held[i]
}

// seek finds the nearest step at which a walker may join the outline.
func (s *sharer) seek(w *walker) {
	here := w.path[len(w.path)-1]
	source, _ := s.enter(here)
	w.next = -1
	w.transit = s.finder.Find(router.Query{Sources: []int32{source}, Toward: router.Everywhere, IsGoal: func(v int32) bool {
		for _, i := range s.entries[v] {
			if s.admits(i) && (w.next < 0 || planar.Distance(here, s.steps[i].from) < planar.Distance(here, s.steps[w.next].from)) {
				w.next = i
			}
		}
		metres, _ := s.finder.Reached(v)
		w.far = metres / s.floor.Resolution
		return w.next >= 0
	}})
}

// drive takes a walker to its next step and along a stint.
func (s *sharer) drive(w *walker) {
	if w.transit != nil {
		_, out := s.enter(w.path[len(w.path)-1])
		_, in := s.enter(s.steps[w.next].from)
		way := s.floor.Tighten(polyline.Extend(s.roads.Follow(out, w.transit), polyline.Reversed(in)...))
		w.path, w.Busy = polyline.Extend(w.path, way...), w.Busy+planar.Length(way)/w.Speed
	}
	delete(s.held, w.next)
	driven := 0.0
	for ; w.next >= 0 && s.open[w.next] && !s.held[w.next] && driven < stint*s.pitch; w.next = s.steps[w.next].after {
		own := &s.steps[w.next]
		s.open[w.next], w.path = false, polyline.Extend(w.path, own.to)
		driven += planar.Distance(own.from, own.to)
	}
	if w.Busy += driven / w.Speed; w.next >= 0 && s.open[w.next] && !s.held[w.next] {
		s.held[w.next], w.transit, w.far = true, nil, 0
		return
	}
	// Two ends that only met would each be rounded off, and leave a gap.
	if w.next >= 0 {
		if _, way := s.enter(s.steps[w.next].to); way != nil {
			w.path = polyline.Extend(w.path, s.steps[w.next].to)
		}
	}
	s.seek(w)
}
