package lattice

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// cell names a crossing of an area's lines by its column (X) and row (Y).
type cell = raster.Pixel

// area is a part of the floor with lines of its own.
type area struct {
	frame      frame
	cols, rows []float64
	// fixed says that its lanes must run along its rows.
	fixed bool
	// centred is each cell's centred waypoint, or -1.
	centred []int32
	// anchor is the point at which its cells are numbered like those of the largest area.
	anchor orb.Point
}

// fitAreas turns and spaces the lines to suit the wanted floor, and extends them over all that is reachable.
func fitAreas(s *Spec) (*zoning, []*area) {
	// The core is where a waypoint is of full use: its tool overhangs no wall and no edge of the zone.
	core := s.Wanted.Eroded(s.Pitch / 2).Intersection(s.Reachable)
	if core.Count() == 0 {
		core = s.Reachable
	}
	rim := core.Rim()
	var z *zoning
	if s.Angle != nil {
		z = wholeFloor(core, *s.Angle)
		z.fixed = []bool{true}
	} else {
		z = zone(core, rim, s.Pitch)
	}
	if len(s.Fixed) > 0 {
		z = z.withFixed(core, s.Fixed, s.Pitch)
	}
	areas, reachable := make([]*area, len(z.angles)), z.split(s.Reachable)
	// The others are numbered by the first, so it spans them all.
	reachable[0] = s.Reachable
	cores := z.split(core)
	parallel.Each(len(cores), func(i int) {
		own, ownRim, angle := cores[i], rim, z.angles[i]
		a := &area{fixed: z.isFixed(i)}
		if len(areas) > 1 {
			ownRim = own.Rim()
			if a.anchor = middleOf(ownRim.Without(rim), own); !a.fixed {
				angle = refinedDirection(ownRim.Intersection(rim), angle)
			}
		}
		a.frame = frameAt(angle)
		bound := a.boundOf(reachable[i]).Pad(min(float64(i), 1) * s.Pitch)
		lines := func(axis int) []float64 {
			return spread(fitLanes(own, ownRim, a.frame, axis, s.Pitch), bound.Min[axis], bound.Max[axis], s.Pitch)
		}
		parallel.Do(func() { a.cols = lines(0) }, func() { a.rows = lines(1) })
		a.centred, areas[i] = slices.Repeat([]int32{-1}, len(a.cols)*len(a.rows)), a
	})
	return z, areas
}

// middleOf is the mean of the first of some masks that is not empty.
func middleOf(masks ...*raster.Mask) (middle orb.Point) {
	for _, m := range masks {
		if count := float64(m.Count()); count > 0 {
			for span := range m.Spans() {
				share := float64(span.To-span.From) / count
				middle[0], middle[1] = middle[0]+share*float64(span.From+span.To-1)/2, middle[1]+share*float64(span.Y)
			}
			break
		}
	}
	return middle
}

// boundOf is the box round a mask, in the area's frame.
func (a *area) boundOf(m *raster.Mask) orb.Bound {
	bound := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	for span := range m.Spans() {
		for _, x := range [2]int{span.From, span.To - 1} {
			bound = bound.Extend(a.frame.toLattice(raster.Pixel{X: x, Y: span.Y}.Centre()))
		}
	}
	return bound
}

// gather joins, area by area and row by row, what a function appends for each crossing. It gives less if ctx ends.
func (l *Lattice) gather(ctx context.Context, offer func(list []waypoint, a *area, c cell) []waypoint) []waypoint {
	var rows [][]waypoint
	for _, a := range l.areas {
		own := make([][]waypoint, len(a.rows))
		parallel.Each(len(own), func(row int) {
			if ctx.Err() != nil {
				return
			}
			var list []waypoint
			for col := range a.cols {
				list = offer(list, a, cell{X: col, Y: row})
			}
			own[row] = list
		})
		rows = append(rows, own...)
	}
	return slices.Concat(rows...)
}

func (a *area) index(c cell) int { return c.Y*len(a.cols) + c.X }

func (a *area) centredAt(c cell) int32 {
	if uint(c.X) >= uint(len(a.cols)) || uint(c.Y) >= uint(len(a.rows)) {
		return -1
	}
	return a.centred[a.index(c)]
}

func (a *area) surrounded(c cell) bool {
	for _, step := range raster.Steps {
		if a.centredAt(c.Add(step)) < 0 {
			return false
		}
	}
	return true
}

func (a *area) centre(c cell) orb.Point { return a.frame.toMap(orb.Point{a.cols[c.X], a.rows[c.Y]}) }

// cellAt is the cell whose centre is nearest to a point.
func (a *area) cellAt(p orb.Point) cell {
	nearest := func(lanes []float64, at float64) int {
		i, _ := slices.BinarySearch(lanes, at)
		if i == len(lanes) || i > 0 && at-lanes[i-1] < lanes[i]-at {
			return i - 1
		}
		return i
	}
	p = a.frame.toLattice(p)
	return cell{X: nearest(a.cols, p[0]), Y: nearest(a.rows, p[1])}
}
