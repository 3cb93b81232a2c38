package smooth

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// addBumps tries a bump every half pitch along a path.
func (f *fitter) addBumps(ctx context.Context, path []corner) []corner {
	done := append(make([]corner, 0, len(path)+len(path)/8), path[0])
	for i, next := range path[1:] {
		done = append(done, next)
		for at := f.Pitch / 4; at < planar.Distance(done[len(done)-2].at, next.at) && ctx.Err() == nil; at += f.Pitch / 2 {
			first := len(done) - 2
			f.focus(stretch{done[max(first-1, 0)], path[min(i+2, len(path)-1)], done[first:]})
			if fresh := f.bump(at); fresh != nil {
				done, at = append(done[:first], fresh...), 0
			}
		}
	}
	return done
}

// bump tries a swerve or a spur at some distance along the segment in focus, as replace does.
func (f *fitter) bump(at float64) []corner {
	from, to := f.old.corners[0].at, f.old.corners[1].at
	along := direction(from, to)
	foot, across := shifted(from, along, at), orb.Point{-along[1], along[0]}
	least := f.cornerPrice
	if f.timed {
		least *= 2
	}
	worthIt := func(unswept int) bool {
		return float64(unswept)*f.course.worth >= least*f.Pitch*f.Pitch
	}
	if !worthIt(f.tally.UnsweptIn(foot.Bound().Pad(f.tally.Radius + 0.75*f.Pitch))) {
		return nil
	}
	for _, height := range [...]float64{0.75, -0.75, 0.4, -0.4, 0.2, -0.2} {
		tip := shifted(foot, across, height*f.Pitch)
		if !f.Floor.Standable.Has(raster.PixelAt(tip)) {
			// Scraps lie along walls, and are best reached from as near the wall as the body fits.
			nearest, found := f.Floor.Standable.Nearest(tip, math.Abs(height)*f.Pitch)
			if !found {
				continue
			}
			tip = nearest.Centre()
		}
		if !worthIt(f.tally.UnsweptIn(tip.Bound().Pad(0.9 * f.tally.Radius))) {
			continue
		}
		swerve, wish := make([]corner, 0, 3), 0.0
		if f.timed {
			wish = min(f.course.easyRadius, f.Pitch/2)
		}
		if at > 1.5*f.Pitch {
			swerve = append(swerve, corner{at: shifted(foot, along, -f.Pitch), wish: 2 * wish})
		}
		swerve = append(swerve, corner{at: tip, wish: wish})
		if planar.Distance(foot, to) > 1.5*f.Pitch {
			swerve = append(swerve, corner{at: shifted(foot, along, f.Pitch), wish: 2 * wish})
		}
		if fresh := f.replace(swerve...); fresh != nil {
			return fresh
		}
		// In clutter there is no room to swerve, but there may be to go out and back.
		if fresh := f.replace(corner{at: foot}, corner{at: tip}, corner{at: foot}); fresh != nil {
			return fresh
		}
	}
	return nil
}
