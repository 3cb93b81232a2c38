package smooth

import (
	"cmp"
	"context"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

const (
	// From dearWorth on, much driving buys little floor, so Rescue stops half as far again from its goal.
	dearWorth, greatestWorth = 8 * floor.Worth, 64 * floor.Worth
	// Tighter turns are tidier than swerves, which therefore wait for this worth.
	swerveWorth = 1.5 * floor.Worth
	// widestWorths is how many times more floor may be worth to one robot than to another.
	widestWorths = 6
	// A robot that would finish more than this share before the last spends the time on scraps, up to spareWorth.
	together, spareWorth = 0.03, 2 * floor.Worth
)

// Rescue makes floor worth more and more until at most so many pixels are unswept, and bends the paths out to fetch it.
// In an Even fleet that falls first to the robots that would finish first, as it then costs the job no time.
func (s *Smoother) Rescue(ctx context.Context, unswept int) {
	// On a map with many pixels to a pitch, slivers along the walls are thinner than the usual steps.
	if fine := s.Pitch / 30; fine > 0.3 {
		s.steps = append(s.steps, fine)
	}
	for ctx.Err() == nil {
		c := s.nextToFetch(unswept)
		if c == nil {
			break
		}
		if s.isTimed(c) {
			c.worth *= 1.6
		} else {
			c.worth *= 2
		}
		s.apply(ctx, []*course{c}, func(f *fitter, path []corner) []corner { return f.refit(ctx, path) })
		c.finish = s.finishOf(c)
	}
	s.apply(ctx, s.courses, func(f *fitter, path []corner) []corner { return f.cutCorners(ctx, path) })
}

// refit tries again what may pay now that floor is worth more to the course.
func (f *fitter) refit(ctx context.Context, path []corner) []corner {
	if f.course.worth >= swerveWorth {
		path = f.addBumps(ctx, path)
	}
	for i := range path {
		k := &path[i]
		k.settled = k.settled && f.course.worth < k.payingWorth && f.scrapsBy(k) <= k.scraps
	}
	return f.fit(ctx, path)
}

// nextToFetch is the course to which floor is now to be worth more, or nil.
func (s *Smoother) nextToFetch(unswept int) *course {
	thrifty := slices.MinFunc(s.courses, func(a, b *course) int { return cmp.Compare(a.worth, b.worth) })
	if thrifty.worth >= dearWorth {
		unswept = 3 * unswept / 2
	}
	short := s.tally.Unswept.Count() > unswept && thrifty.worth < greatestWorth
	if s.Even && s.rounded {
		last, limit := 0.0, widestWorths*thrifty.worth
		var first *course
		for _, c := range s.courses {
			if c.finish == 0 {
				c.finish = s.finishOf(c)
			}
			if last = max(last, c.finish); c.worth < limit && (short || c.worth < spareWorth) && (first == nil || c.finish < first.finish) {
				first = c
			}
		}
		if first != nil && (short || first.finish < (1-together)*last) {
			return first
		}
	}
	if short {
		return thrifty
	}
	return nil
}
