package smooth

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Rescue makes floor worth more and more until at most so many pixels are unswept, and bends the paths out to fetch it.
// It is needed where the tool is large for the floor, so that scraps that are small for the tool add up.
// If ctx ends, the rest is left as it is.
func (s *Smoother) Rescue(ctx context.Context, unswept int) {
	// On a map with many pixels to a pitch, slivers along the walls are thinner than the usual steps.
	if fine := s.pitch / 30; fine > 0.3 {
		s.steps = append(s.steps, fine)
	}
	// The dearer rounds buy little floor with much driving, so they stop half as far again from the goal.
	for _, goal := range [...]int{unswept, unswept, unswept, 3 * unswept / 2, 3 * unswept / 2, 3 * unswept / 2} {
		if s.tally.none.Count() <= goal || ctx.Err() != nil {
			return
		}
		s.worth *= 2
		for i := range s.paths {
			s.paths[i] = s.addBumps(ctx, s.paths[i])
		}
		s.Fit(ctx)
	}
}

// addBumps tries a bump every half pitch along a path.
func (s *Smoother) addBumps(ctx context.Context, path orb.LineString) orb.LineString {
	done := orb.LineString{path[0]}
	for i := 1; i < len(path); i++ {
		for at := s.pitch / 4; at < planar.Distance(done[len(done)-1], path[i]) && ctx.Err() == nil; at += s.pitch / 2 {
			last := len(done) - 1
			segment := stretch{done[max(last-1, 0)], path[min(i+1, len(path)-1)], orb.LineString{done[last], path[i]}}
			if corners := s.bump(segment, at); corners != nil {
				done, at = append(done, corners...), 0
			}
		}
		done = append(done, path[i])
	}
	return done
}

// bump gives the corners of a swerve or a spur that pays, at some distance along a segment, or nil.
func (s *Smoother) bump(segment stretch, at float64) orb.LineString {
	from, to := segment.points[0], segment.points[1]
	along := direction(from, to)
	foot, across := shifted(from, along, at), orb.Point{-along[1], along[0]}
	for _, height := range [...]float64{0.75, -0.75, 0.4, -0.4, 0.2, -0.2} {
		tip, unswept := shifted(foot, across, height*s.pitch), 0
		if !s.floor.Standable.Has(raster.PixelAt(tip)) {
			// Scraps lie along walls, and are best reached from as near the wall as the body fits.
			nearest, found := s.floor.Standable.Nearest(tip, math.Abs(height)*s.pitch)
			if !found {
				continue
			}
			tip = nearest.Centre()
		}
		for span := range raster.NewStroke(tip, tip, s.tally.radius).Spans(s.tally.none.Height) {
			unswept += s.tally.none.CountSpan(span)
		}
		if float64(unswept)*s.worth < cornerPrice*s.pitch*s.pitch {
			continue
		}
		var corners orb.LineString
		if at > 1.5*s.pitch {
			corners = append(corners, shifted(foot, along, -s.pitch))
		}
		corners = append(corners, tip)
		if planar.Distance(foot, to) > 1.5*s.pitch {
			corners = append(corners, shifted(foot, along, s.pitch))
		}
		if s.replace(segment, corners...) {
			return corners
		}
		// In clutter there is no room to swerve, but there may be to go out and back.
		if spur := (orb.LineString{foot, tip, foot}); s.replace(segment, spur...) {
			return spur
		}
	}
	return nil
}
