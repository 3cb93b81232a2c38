package smooth

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// addBumps tries a bump every half pitch along a path.
func (s *Smoother) addBumps(ctx context.Context, path []corner) []corner {
	done := []corner{path[0]}
	for i, next := range path[1:] {
		done = append(done, next)
		for at := s.Pitch / 4; at < planar.Distance(done[len(done)-2].at, next.at) && ctx.Err() == nil; at += s.Pitch / 2 {
			first := len(done) - 2
			s.focus(stretch{done[max(first-1, 0)], path[min(i+2, len(path)-1)], done[first:]})
			if fresh := s.bump(at); fresh != nil {
				done, at = append(done[:first], fresh...), 0
			}
		}
	}
	return done
}

// bump tries a swerve or a spur at some distance along the segment in focus, as replace does.
func (s *Smoother) bump(at float64) []corner {
	from, to := s.old.corners[0].at, s.old.corners[1].at
	along := direction(from, to)
	foot, across := shifted(from, along, at), orb.Point{-along[1], along[0]}
	least := s.cornerPrice
	if s.timed {
		least *= 2
	}
	worthIt := func(unswept int) bool {
		return float64(unswept)*s.course.worth >= least*s.Pitch*s.Pitch
	}
	if !worthIt(s.tally.UnsweptIn(foot.Bound().Pad(s.tally.Radius + 0.75*s.Pitch))) {
		return nil
	}
	for _, height := range [...]float64{0.75, -0.75, 0.4, -0.4, 0.2, -0.2} {
		tip := shifted(foot, across, height*s.Pitch)
		if !s.Floor.Standable.Has(raster.PixelAt(tip)) {
			// Scraps lie along walls, and are best reached from as near the wall as the body fits.
			nearest, found := s.Floor.Standable.Nearest(tip, math.Abs(height)*s.Pitch)
			if !found {
				continue
			}
			tip = nearest.Centre()
		}
		if !worthIt(s.tally.UnsweptIn(tip.Bound().Pad(0.9 * s.tally.Radius))) {
			continue
		}
		swerve, wish := make([]corner, 0, 3), 0.0
		if s.timed {
			wish = min(s.course.easyRadius, s.Pitch/2)
		}
		if at > 1.5*s.Pitch {
			swerve = append(swerve, corner{at: shifted(foot, along, -s.Pitch), wish: 2 * wish})
		}
		swerve = append(swerve, corner{at: tip, wish: wish})
		if planar.Distance(foot, to) > 1.5*s.Pitch {
			swerve = append(swerve, corner{at: shifted(foot, along, s.Pitch), wish: 2 * wish})
		}
		if fresh := s.replace(swerve...); fresh != nil {
			return fresh
		}
		// In clutter there is no room to swerve, but there may be to go out and back.
		if fresh := s.replace(corner{at: foot}, corner{at: tip}, corner{at: foot}); fresh != nil {
			return fresh
		}
	}
	return nil
}
