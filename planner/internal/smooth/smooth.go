// Package smooth straightens coverage paths. It makes a change only if the body stays clear,
// and the driving saved is worth more than the floor lost. Lengths are in pixels.
package smooth

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/raster"
	"github.com/fleetcover/fleetcover/planner/internal/floor"
)

const (
	// longestCut is the most corners that one change replaces.
	longestCut = 4
	rounds     = 3
)

type smoother struct {
	floor *floor.Floor
	tally *tally
	// pixelWorth is the path that a pixel of floor is worth.
	pixelWorth float64
	// cornerPrice is charged for every corner, however slight.
	cornerPrice float64
}

// Paths straightens paths in place, keeping their ends. Together they are to sweep the wanted floor,
// with a tool of the given reach. If ctx ends, the rest is left as it is.
func Paths(ctx context.Context, f *floor.Floor, wanted *raster.Mask, reach float64, paths []orb.LineString) {
	s := &smoother{f, newTally(wanted, reach+floor.SweepSlack), floor.Worth / (2 * reach), reach / 2}
	for _, path := range paths {
		s.tally.add(path)
	}
	for range rounds {
		for i := range paths {
			paths[i] = s.cutCorners(ctx, paths[i])
		}
	}
}

// cutCorners replaces runs of corners by straight segments.
func (s *smoother) cutCorners(ctx context.Context, path orb.LineString) orb.LineString {
	done := make(orb.LineString, 0, len(path))
	for _, p := range path {
		done = append(done, p)
		for cut := 1; cut <= longestCut && cut+2 <= len(done) && ctx.Err() == nil; cut++ {
			from := len(done) - cut - 2
			if s.replace(done[from:], orb.LineString{done[from], p}) {
				done, cut = append(done[:from+1], p), 0
			}
		}
	}
	return done
}

// replace puts one stretch in the tally in place of another with the same ends, if that is clear and pays.
func (s *smoother) replace(before, after orb.LineString) bool {
	saved := s.price(before) - s.price(after)
	least := int(math.Floor(-saved/s.pixelWorth)) + 1
	if after[0] == after[1] || !s.floor.Clear(after[0], after[1]) || s.tally.change(before, after, least-20) < least {
		return false
	}
	s.tally.add(after)
	s.tally.remove(before)
	return true
}

func (s *smoother) price(path orb.LineString) float64 {
	return s.floor.Cost(path) + s.cornerPrice*float64(len(path))
}
