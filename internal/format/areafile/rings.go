package areafile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

var errNoArea = errors.New("it encloses no area; give at least three corners, in order round the outline")

func newRing(points []orb.Point) (orb.Ring, error) {
	if len(points) > 0 && points[0] != points[len(points)-1] {
		points = append(points, points[0])
	}
	if len(points) < 4 {
		return nil, errNoArea
	}
	return points, nil
}

// tidy checks a polygon in metres, and winds its rings. Spell gives a point as the file has it.
func tidy(polygon orb.Polygon, spell func(orb.Point) string) error {
	if err := findCrossing(polygon, spell); err != nil {
		return err
	}
	for i, ring := range polygon {
		if planar.Area(ring) == 0 {
			return fmt.Errorf("ring %d: %w", i+1, errNoArea)
		}
		if isHole := i > 0; isHole != (ring.Orientation() == orb.CW) {
			ring.Reverse()
		}
	}
	return nil
}

type side struct {
	// from is not to the right of to.
	from, to orb.Point
	ring     int
}

// findCrossing sweeps over a polygon's sides from left to right. Sides may touch.
func findCrossing(polygon orb.Polygon, spell func(orb.Point) string) error {
	const mostTests = 200_000_000
	var sides []side
	for index, ring := range polygon {
		for i := 1; i < len(ring); i++ {
			if a, b := ring[i-1], ring[i]; a[0] <= b[0] {
				sides = append(sides, side{a, b, index})
			} else {
				sides = append(sides, side{b, a, index})
			}
		}
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(a.from[0], b.from[0]) })
	tests := 0
	for i, s := range sides {
		for _, other := range sides[i+1:] {
			if other.from[0] >= s.to[0] && other.from[0] > s.from[0] {
				break
			}
			if tests++; tests > mostTests {
				return errors.New("it has too many sides to check; simplify it")
			}
			switch at, crosses := s.crossing(other); {
			case crosses && s.ring == other.ring:
				return fmt.Errorf("ring %d crosses itself at %s; put its corners in order round the outline", s.ring+1, spell(at))
			case crosses:
				return fmt.Errorf("rings %d and %d cross at %s; keep each hole inside the outline and apart from the others, or make it a keep-out",
					min(s.ring, other.ring)+1, max(s.ring, other.ring)+1, spell(at))
			}
		}
	}
	return nil
}

func (s side) crossing(other side) (at orb.Point, crosses bool) {
	// A corner that was put on a side may be this many metres past it, once rounded or projected.
	const slack = 1e-3
	straddles := func(a, b float64) bool { return min(a, b) < -slack && max(a, b) > slack }
	if min(s.from[1], s.to[1]) > max(other.from[1], other.to[1]) || max(s.from[1], s.to[1]) < min(other.from[1], other.to[1]) {
		return at, false
	}
	a, b := other.offset(s.from), other.offset(s.to)
	if !straddles(a, b) || !straddles(s.offset(other.from), s.offset(other.to)) {
		return at, false
	}
	share := a / (a - b)
	return orb.Point{s.from[0] + share*(s.to[0]-s.from[0]), s.from[1] + share*(s.to[1]-s.from[1])}, true
}

// offset is how far a point is to the left of the side's line. It is NaN for a side of no length.
func (s side) offset(p orb.Point) float64 {
	return ((s.to[0]-s.from[0])*(p[1]-s.from[1]) - (s.to[1]-s.from[1])*(p[0]-s.from[0])) / planar.Distance(s.from, s.to)
}

// Fence takes the drawing for a field or a boundary. A polygon that lies within another would add nothing to it,
// and is how a pond is drawn in a program that has no holes. So it is kept out, with a warning.
func (d *Drawing) Fence() (fence floor.Fence) {
	bounds, areas := make([]orb.Bound, len(d.Polygons)), make([]float64, len(d.Polygons))
	for i, polygon := range d.Polygons {
		bounds[i], areas[i] = polygon.Bound(), planar.Area(polygon[0])
	}
	isWithin := func(inner, outer int) bool {
		return areas[inner] < 0.9*areas[outer] && bounds[outer].Contains(bounds[inner].Min) && bounds[outer].Contains(bounds[inner].Max) &&
			!slices.ContainsFunc(d.Polygons[inner][0], func(p orb.Point) bool { return !planar.PolygonContains(d.Polygons[outer], p) }) &&
			// One that fills a hole or bridges a bay has its corners within, but not its middle or its sides.
			liesOn(d.Polygons[inner][0], d.Polygons[outer])
	}
	for i, polygon := range d.Polygons {
		nested := false
		for outer := 0; outer < len(d.Polygons) && !nested; outer++ {
			nested = isWithin(i, outer)
		}
		if nested {
			fence.Exclusions = append(fence.Exclusions, polygon)
		} else {
			fence.Boundary = append(fence.Boundary, polygon)
			d.warnOfOverlap(i)
		}
	}
	if len(fence.Exclusions) > 0 {
		d.warn("polygons that lie inside another (%d, of %.1f m²) are taken for obstacles; to sweep them, take them out of the file",
			len(fence.Exclusions), planar.Area(fence.Exclusions))
	}
	return fence
}

// warnOfOverlap speaks of a polygon that lies in good part on a much larger one, as a pond at a field's edge does.
func (d *Drawing) warnOfOverlap(i int) {
	const side, muchLarger, goodPart = 12, 4, 0.25
	polygon, bound := d.Polygons[i], d.Polygons[i].Bound()
	for _, other := range d.Polygons {
		if !bound.Intersects(other.Bound()) || planar.Area(other) < muchLarger*planar.Area(polygon) {
			continue
		}
		own, shared := 0.0, 0.0
		for k := range side * side {
			p := orb.Point{
				bound.Left() + (bound.Right()-bound.Left())*(float64(k%side)+0.5)/side,
				bound.Bottom() + (bound.Top()-bound.Bottom())*(float64(k/side)+0.5)/side,
			}
			if planar.PolygonContains(polygon, p) {
				if own++; planar.PolygonContains(other, p) {
					shared++
				}
			}
		}
		if shared > goodPart*own {
			d.warn("polygon %d lies partly on a larger one, and is taken for floor; if it is a pond or an obstacle, give it in a keep-out file", i+1)
			return
		}
	}
}

// liesOn says that a ring, wound anticlockwise, has a polygon just inside the middle of each side.
func liesOn(ring orb.Ring, polygon orb.Polygon) bool {
	const inset = 0.01
	for i := 1; i < len(ring); i++ {
		a, b := ring[i-1], ring[i]
		if scale := inset / planar.Distance(a, b); a != b &&
			!planar.PolygonContains(polygon, orb.Point{(a[0]+b[0])/2 + (a[1]-b[1])*scale, (a[1]+b[1])/2 + (b[0]-a[0])*scale}) {
			return false
		}
	}
	return true
}
