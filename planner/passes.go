package planner

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// sweep finds every robot's path, pass by pass.
func (j *job) sweep(ctx context.Context) error {
	r := &j.request
	if r.isVehicle() {
		return j.sweepAsVehicles(ctx)
	}
	first, end := r.passRange()
	if r.Count > 0 && (end-first > 1 || r.Edges != EdgesNone || j.tires() || j.floor.Rooms != nil) {
		if err := j.suggestStarts(ctx); err != nil {
			return err
		}
	}
	if j.floor.Rooms != nil {
		j.labelRooms()
	}
	j.paths, j.repeats = make([]orb.LineString, len(j.fleet)), make([][]int, len(j.fleet))
	if j.recharges = make([][]int, len(j.fleet)); j.tires() {
		if err := j.fitBatteries(); err != nil {
			return err
		}
	}
	var passes []*pass
	for number := first; number < end; number++ {
		p := j.newPass(number)
		// Lanes take turns in two directions, so a pass may be one that has been planned already.
		if like := len(passes) - 2; like >= 0 && passes[like].pending == p.pending && (like > 0 || j.batteries == nil) && (number < end-1 || j.closed()) {
			p = passes[like]
		} else if err := p.run(ctx); err != nil {
			return err
		}
		for robot, path := range p.paths {
			if number > first {
				j.repeats[robot] = append(j.repeats[robot], len(j.paths[robot])-1)
			}
			j.paths[robot] = joined(j.paths[robot], path)
		}
		passes, j.due = append(passes, p), append(j.due, p.whole)
	}
	if j.first = passes[0]; j.batteries != nil {
		j.cutIntoTrips()
	}
	return nil
}

// passRange gives the first pass to plan and the one after the last, counting from 0.
func (r *Request) passRange() (first, end int) {
	if r.Pass > 0 {
		return r.Pass - 1, r.Pass
	}
	return 0, r.passCount()
}

// joined is a path and then another that begins at its end.
func joined(path, next orb.LineString) orb.LineString {
	return append(slices.Clip(path), next[min(len(path), 1):]...)
}

// closed says that all robots end where they start.
func (j *job) closed() bool {
	return !slices.ContainsFunc(j.fleet, func(m member) bool { return m.end == nil || m.end.Way[0] != m.start.Way[0] })
}

// pass is one sweep of the floor by all robots. It has its own fleet, with the starts and ends of its lanes.
type pass struct {
	*job
	fleet   []member
	graph   *cellgraph.Graph
	pending *raster.Mask
	// whole is what was pending before the edges took their part, and repeated says that the pass is not the first.
	whole    *raster.Mask
	repeated bool
	// ofTrips says that the fleet has a member for each trip.
	ofTrips bool
	// roomless says that the rooms are to be ignored.
	roomless bool
	// timeShare is the part of the time limit that may have gone by the end of its search, which has timeSpan of it.
	timeShare, timeSpan float64
	// edges holds each robot's way along the walls, if any, and paths all that it drives.
	edges, paths []orb.LineString
	tours
}

func (j *job) newPass(number int) *pass {
	r := &j.request
	first, end := r.passRange()
	p := &pass{job: j, fleet: slices.Clone(j.fleet), graph: j.graph, pending: j.pending, timeShare: float64(number+1-first) / float64(end-first)}
	if j.directed {
		p.graph = j.lanes.Directed(number%2 == 1)
	}
	if number > first {
		whole := *p.graph
		whole.Required = j.lanes.Whole()
		p.graph, p.pending = &whole, j.wanted
	}
	if j.roomOf != nil && (number > first || r.Swept == nil) {
		p.leaveFinishedRooms(number)
	}
	p.graph, p.whole, p.repeated, p.timeSpan = j.batteries.withinRange(p.graph), p.pending, number > first, 1/float64(end-first)
	if j.batteries != nil {
		p.timeSpan /= 1 + tripAttempts
		p.timeShare -= tripAttempts * p.timeSpan
	}
	for robot := range p.fleet {
		m := &p.fleet[robot]
		// Between passes a robot is at its start or, if it has a battery, at its dock.
		if m.Runtime == 0 && number < end-1 {
			m.end = new(m.start)
		} else if m.Runtime > 0 && number > first {
			m.start = *m.end
		}
		if number > first {
			m.Busy += j.seconds(robot, j.paths[robot]) * m.Speed
		}
	}
	return p
}

func (p *pass) run(ctx context.Context) error {
	if p.request.Edges != EdgesNone {
		if err := p.followEdges(ctx); err != nil {
			return err
		}
	}
	ctx, cancel := p.until(ctx, p.overtime())
	defer cancel()
	if err := p.solve(ctx); err != nil {
		return err
	}
	if p.paths = p.withEdges(p.draft(ctx, p.solution)); p.batteries != nil && !p.inOrder() {
		return p.shapeTrips(ctx)
	}
	return nil
}

// withEdges joins the ways along the walls to the lanes.
func (p *pass) withEdges(lanes []orb.LineString) []orb.LineString {
	paths := slices.Clone(lanes)
	for robot, edge := range p.edges {
		if p.request.Edges == EdgesFirst {
			paths[robot] = joined(edge, paths[robot])
		} else {
			paths[robot] = joined(paths[robot], edge)
		}
	}
	return paths
}

// standingAt is the approach of a robot at a point that has a foothold, or else the one that it had.
func (j *job) standingAt(at orb.Point, had floor.Approach) floor.Approach {
	pixel, found := j.floor.Foothold(at)
	if !found || planar.Distance(at, had.Way[0]) == 0 {
		return had
	}
	return floor.Approach{Way: polyline.Extend(orb.LineString{at}, pixel.Centre()), Pixel: pixel}
}
