package lattice

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// kind is how a waypoint came to be.
type kind uint8

const (
	// centred waypoints stand where the lattice's lines cross.
	centred kind = iota
	// moved waypoints stand in for blocked crossings, at the edge of the standable floor.
	moved
	// leftover waypoints fetch floor that the others miss.
	leftover
)

type waypoint struct {
	at       orb.Point
	foothold raster.Pixel
	area     *area
	cell     cell
	kind     kind
}

const (
	// wallGap is how far a moved waypoint stands back from touching, so that the way to the next is seldom blocked.
	wallGap = 0.4
	// tripPrice is the path, in pitches, that a patch away from all other work is expected to add.
	tripPrice = 6
)

// footprint is the floor that a visit to a waypoint is expected to sweep. Lanes pass through the waypoints
// of the lattice, and so sweep a square; a leftover is only touched.
func (l *Lattice) footprint(w *waypoint) raster.Tile {
	tile := raster.Tile{Centre: w.at, Axis: orb.Point(w.area.frame), HalfSide: l.spec.Pitch/2 + floor.SweepSlack}
	switch {
	case w.kind == leftover:
		tile.Radius = tile.HalfSide
	case w.kind == centred && w.area.surrounded(w.cell):
		tile.Radius = tile.HalfSide * math.Sqrt2
	default:
		tile.Radius = tile.HalfSide * 1.2
	}
	return tile
}

// gain is the number of unswept pixels in a waypoint's footprint.
func (l *Lattice) gain(w *waypoint, unswept *raster.Mask) int {
	gain := 0
	for span := range l.footprint(w).Spans(unswept.Height) {
		gain += unswept.CountSpan(span)
	}
	return gain
}

func (l *Lattice) sweep(w *waypoint, unswept *raster.Mask) {
	for span := range l.footprint(w).Spans(unswept.Height) {
		unswept.RemoveSpan(span)
	}
}

// leastGain is the number of pixels that pays for a visit to a waypoint.
func (l *Lattice) leastGain(k kind) int {
	pixels := l.spec.Pitch * l.spec.Pitch / floor.Worth
	if k == leftover {
		pixels *= l.spec.Detour
	}
	// A tool as large as the whole floor must still be put to use.
	return max(int(math.Ceil(min(pixels, float64(l.wantedArea)/floor.Worth))), 1)
}

// standAt makes a waypoint at a point, if a robot can get there.
func (l *Lattice) standAt(p orb.Point, a *area, c cell, k kind) (waypoint, bool) {
	foothold, found := l.spec.Floor.Foothold(p)
	return waypoint{p, foothold, a, c, k}, found && l.spec.Reachable.Has(foothold)
}

// pays says that a waypoint's gain is worth a visit.
func (l *Lattice) pays(w *waypoint, unswept *raster.Mask) bool {
	lacking := l.leastGain(w.kind)
	for span := range l.footprint(w).Spans(unswept.Height) {
		if lacking -= unswept.CountSpan(span); lacking <= 0 {
			return true
		}
	}
	return false
}

// placeWaypoints fills in the waypoints: the centred first, then the others in the order of what they add.
// It gives the wanted floor that they leave.
func (l *Lattice) placeWaypoints(ctx context.Context) (unswept *raster.Mask) {
	l.waypoints = l.gather(ctx, func(list []waypoint, a *area, c cell) []waypoint {
		if centre := a.centre(c); l.areaAt(centre) == a {
			if w, ok := l.standAt(centre, a, c, centred); ok {
				return append(list, w)
			}
		}
		return list
	})
	for v, w := range l.waypoints {
		w.area.centred[w.area.index(w.cell)] = int32(v)
	}
	var candidates []waypoint
	parallel.Do(func() { l.whole, unswept = l.required(l.spec.Wanted) }, func() { candidates = l.gather(ctx, l.offerMoved) })
	l.addBest(ctx, candidates, unswept)
	l.addBest(ctx, l.leftoverCandidates(unswept), unswept)
	return unswept
}

// offerMoved offers, for a crossing that is blocked or in another area, the ends of the lanes that run towards it,
// or failing those the nearest reachable pixel. Lane ends on both sides of a wall share the cell.
func (l *Lattice) offerMoved(candidates []waypoint, a *area, c cell) []waypoint {
	if a.centredAt(c) >= 0 {
		return candidates
	}
	before := len(candidates)
	for _, step := range raster.Steps {
		if v := a.centredAt(c.Add(step)); v >= 0 {
			if w, ok := l.standAt(l.laneEnd(l.waypoints[v].at, a.centre(c)), a, c, moved); ok {
				candidates = append(candidates, w)
			}
		}
	}
	if len(candidates) == before && l.areaAt(a.centre(c)) == a {
		if pixel, found := l.spec.Reachable.Nearest(a.centre(c), l.spec.Pitch); found {
			candidates = append(candidates, waypoint{pixel.Centre(), pixel, a, c, moved})
		}
	}
	return candidates
}

// add makes a waypoint one that the wanted floor requires.
func (l *Lattice) add(w waypoint, unswept *raster.Mask) {
	l.whole, l.waypoints = append(l.whole, int32(len(l.waypoints))), append(l.waypoints, w)
	l.sweep(&w, unswept)
}

func (l *Lattice) leftoverAt(p raster.Pixel) waypoint {
	a := l.areaAt(p.Centre())
	return waypoint{p.Centre(), p, a, a.cellAt(p.Centre()), leftover}
}

// laneEnd is how far the body gets from one point towards another.
func (l *Lattice) laneEnd(from, towards orb.Point) orb.Point {
	length := planar.Distance(from, towards)
	reached, blocked := 0.0, length
	for blocked-reached > 0.05 {
		if middle := (reached + blocked) / 2; l.spec.Floor.Clear(from, motion.Between(from, towards, middle/length)) {
			reached = middle
		} else {
			blocked = middle
		}
	}
	return motion.Between(from, towards, max(reached-wallGap, 0)/length)
}

// leftoverCandidates offers the reachable pixels at the walls and on unswept floor.
func (l *Lattice) leftoverCandidates(unswept *raster.Mask) []waypoint {
	var spots []raster.Pixel
	// Candidates a small part of a pitch apart are as good as all of them.
	spacing := max(int(l.spec.Pitch/8), 1)
	offered := raster.NewMask(unswept.Width/spacing+1, unswept.Height/spacing+1)
	for _, pixels := range []*raster.Mask{l.spec.Reachable.Rim(), l.spec.Reachable.Intersection(unswept)} {
		for pixel := range pixels.Pixels() {
			if square := (raster.Pixel{X: pixel.X / spacing, Y: pixel.Y / spacing}); !offered.Has(square) {
				offered.Add(square)
				spots = append(spots, pixel)
			}
		}
	}
	return collect(spots, func(candidates []waypoint, pixel raster.Pixel) []waypoint {
		if w := l.leftoverAt(pixel); l.pays(&w, unswept) {
			return append(candidates, w)
		}
		return candidates
	})
}

// addBest keeps adding the candidate that sweeps the most, while that pays.
func (l *Lattice) addBest(ctx context.Context, candidates []waypoint, unswept *raster.Mask) {
	// The largest gain comes first, and of equals the first candidate.
	rank := func(candidate int32, gain int) float64 {
		return float64(candidate) - float64(gain)*float64(len(candidates))
	}
	var queue shortest.Queue
	for i, gain := range collect(candidates, func(gains []int, w waypoint) []int { return append(gains, l.gain(&w, unswept)) }) {
		if gain >= l.leastGain(candidates[i].kind) {
			queue.Push(rank(int32(i), gain), int32(i))
		}
	}
	for queued, i, ok := queue.Pop(); ok && ctx.Err() == nil; queued, i, ok = queue.Pop() {
		w := &candidates[i]
		switch gain := l.gain(w, unswept); {
		case gain < l.leastGain(w.kind):
		case rank(i, gain) > queued:
			queue.Push(rank(i, gain), i)
		default:
			l.add(*w, unswept)
		}
	}
}

// required lists the waypoints that are worth a visit when the given floor is still to be swept, and gives what they leave.
func (l *Lattice) required(pending *raster.Mask) (required []int32, unswept *raster.Mask) {
	unswept = pending.Clone()
	for v := range l.waypoints {
		// Centred waypoints are judged on the whole of their squares, so that close lanes do not knock holes in each other.
		w, counted := &l.waypoints[v], unswept
		if w.kind == centred {
			counted = pending
		}
		if l.pays(w, counted) {
			required = append(required, int32(v))
			l.sweep(w, unswept)
		}
	}
	return required, unswept
}

// worthFetching drops, from the waypoints that a replan requires, the clusters with too little floor to pay
// for a trip of their own. Among them are the scraps that the first plan passed over.
func (l *Lattice) worthFetching(required []int32, edges []cellgraph.Edge) []int32 {
	isRequired, clusters := make([]bool, len(l.waypoints)), disjoint.NewSets(len(l.waypoints))
	for _, v := range required {
		isRequired[v] = true
	}
	for _, e := range edges {
		if isRequired[e.A] && isRequired[e.B] {
			clusters.Unite(e.A, e.B)
		}
	}
	gain, unswept := make([]int, len(l.waypoints)), l.spec.Pending.Clone()
	for _, v := range required {
		gain[clusters.Find(v)] += l.gain(&l.waypoints[v], unswept)
		l.sweep(&l.waypoints[v], unswept)
	}
	return slices.DeleteFunc(required, func(v int32) bool { return gain[clusters.Find(v)] < tripPrice*l.leastGain(centred) })
}
