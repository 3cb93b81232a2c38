// Package smooth straightens coverage paths and fits their corners to the floor. It makes a change only if
// the body stays clear, and the driving saved or the floor gained outweighs the other. Lengths are in pixels.
package smooth

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const (
	// cornerPrice, in pitches, is charged for every corner, however slight.
	cornerPrice = 0.25
	// skewPrice is charged on each unit of length off the lattice's axes, so that short segments stay square.
	skewPrice = 0.08
	// greatestLoss, in squares of one pitch, is the most floor that one change gives up, however dear turns or terrain are.
	greatestLoss = 0.25
	// shortSegment, in pitches, is the longest that cannot be a lane.
	shortSegment = 3
	// straight, in pixels, is how far from a line a point on it may be.
	straight = 0.01
	// longestCut is the most corners that one change replaces.
	longestCut = 4
	fitRounds  = 2
)

// Smoother improves the paths of a fleet that together sweep one floor.
type Smoother struct {
	floor *floor.Floor
	tally *tally
	paths []orb.LineString
	pitch float64
	axis  orb.Point
	// worth starts as floor.Worth.
	worth float64
	// steps are the distances by which corners are moved, longest first.
	steps []float64
}

// New takes over some paths, to change them in place but for their ends. They are to sweep the wanted floor
// in lanes a pitch wide, along or across a unit vector.
func New(f *floor.Floor, wanted *raster.Mask, pitch float64, axis orb.Point, paths []orb.LineString) *Smoother {
	s := &Smoother{f, newTally(wanted, pitch/2+floor.SweepSlack), paths, pitch, axis, floor.Worth, []float64{pitch / 4, pitch / 10}}
	for _, path := range paths {
		s.tally.add(path)
	}
	return s
}

// Straighten drops the corners that do not pay. If ctx ends, the rest is left as it is.
func (s *Smoother) Straighten(ctx context.Context) {
	for i := range s.paths {
		s.paths[i] = s.cutCorners(ctx, s.paths[i])
	}
}

// Fit moves corners to where they sweep more or cost less. If ctx ends, the rest is left as it is.
func (s *Smoother) Fit(ctx context.Context) {
	for range fitRounds {
		for _, path := range s.paths {
			for i := 1; i+1 < len(path) && ctx.Err() == nil; i++ {
				s.slideSegment(path, i)
				s.moveCorner(path, i)
			}
		}
		s.Straighten(ctx)
	}
}

// stretch is a piece of a path, with the points before and after it. At the path's ends those repeat its own.
type stretch struct {
	lead, trail orb.Point
	points      orb.LineString
}

func stretchOf(path orb.LineString, first, last int) stretch {
	return stretch{path[max(first-1, 0)], path[min(last+1, len(path)-1)], path[first : last+1]}
}

// cutCorners replaces each short run of corners by none, or a pair of them by one.
func (s *Smoother) cutCorners(ctx context.Context, path orb.LineString) orb.LineString {
	done := make(orb.LineString, 0, len(path))
	for i, p := range path {
		done = append(done, p)
		for cut := 1; cut <= longestCut && cut+2 <= len(done) && ctx.Err() == nil; cut++ {
			first := len(done) - cut - 2
			old := stretch{done[max(first-1, 0)], path[min(i+1, len(path)-1)], done[first:]}
			if s.replace(old) {
				done, cut = append(done[:first+1], p), 0
			} else if cut == 2 {
				if corner, merged := s.mergeCorners(old); merged {
					done, cut = append(done[:first+1], corner, p), 0
				}
			}
		}
	}
	return slices.Clip(done)
}

// mergeCorners tries one corner in place of two near ones: where their outer segments meet, or halfway between them.
func (s *Smoother) mergeCorners(old stretch) (corner orb.Point, merged bool) {
	a, b, c, d := old.points[0], old.points[1], old.points[2], old.points[3]
	if planar.Distance(b, c) > 1.5*s.pitch {
		return corner, false
	}
	if corner, meet := crossing(a, b, c, d); meet && planar.Distance(b, corner) < 2*s.pitch && s.replace(old, corner) {
		return corner, true
	}
	corner = motion.Between(b, c, 0.5)
	return corner, s.replace(old, corner)
}

// slideSegment shifts the short segment after a corner sideways, along the segments at its ends.
// That lengthens or shortens a U-turn and leaves its lanes as they are.
func (s *Smoother) slideSegment(path orb.LineString, i int) {
	if i+2 >= len(path) || planar.Distance(path[i], path[i+1]) > shortSegment*s.pitch {
		return
	}
	s.descend(func(step float64) bool {
		along := direction(path[i], path[i+1])
		for _, side := range [2]float64{step, -step} {
			across := orb.Point{-along[1], along[0]}
			from, to := shifted(path[i], across, side), shifted(path[i+1], across, side)
			b, meetsFirst := crossing(path[i-1], path[i], from, to)
			c, meetsSecond := crossing(path[i+1], path[i+2], from, to)
			if meetsFirst && meetsSecond && max(planar.Distance(b, path[i]), planar.Distance(c, path[i+1])) < s.pitch &&
				s.replace(stretchOf(path, i-1, i+2), b, c) {
				path[i], path[i+1] = b, c
				return true
			}
		}
		return false
	})
}

// moveCorner moves a corner along either of its segments.
func (s *Smoother) moveCorner(path orb.LineString, i int) {
	s.descend(func(step float64) bool {
		for _, side := range [2]int{-1, 1} {
			for _, distance := range [2]float64{step, -step} {
				corner := shifted(path[i], direction(path[i+side], path[i]), distance)
				if s.replace(stretchOf(path, i-1, i+1), corner) {
					path[i] = corner
					return true
				}
			}
		}
		return false
	})
}

// descend repeats a move a few times while it succeeds, in long steps and then in short ones.
func (s *Smoother) descend(move func(step float64) bool) {
	for _, step := range s.steps {
		for range 4 {
			if !move(step) {
				break
			}
		}
	}
}

// direction is the unit vector from one point to another.
func direction(from, to orb.Point) orb.Point {
	length := planar.Distance(from, to)
	return orb.Point{(to[0] - from[0]) / length, (to[1] - from[1]) / length}
}

func shifted(p, direction orb.Point, distance float64) orb.Point {
	return orb.Point{p[0] + distance*direction[0], p[1] + distance*direction[1]}
}

// crossing is where the line through a and b meets the line through c and d, unless they are all but parallel.
func crossing(a, b, c, d orb.Point) (orb.Point, bool) {
	u, v := direction(a, b), direction(c, d)
	sine := u[0]*v[1] - u[1]*v[0]
	if math.Abs(sine) < 1e-3 {
		return orb.Point{}, false
	}
	return shifted(a, u, ((c[0]-a[0])*v[1]-(c[1]-a[1])*v[0])/sine), true
}
