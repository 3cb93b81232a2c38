package smooth

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/tally"
)

const (
	// A change needs so many corners of a piece before the one that it moves, and so many after.
	leadCorners, trailCorners = 2, 3
	// overlap is how far a seam reaches into the pieces beside it, so that it can change all that they could not.
	overlap = leadCorners + trailCorners
	// The floor is halved from leastCorners on, and each half again for every eight times as many.
	leastCorners = 100
)

var everywhere = orb.Bound{Min: orb.Point{math.Inf(-1), math.Inf(-1)}, Max: orb.Point{math.Inf(1), math.Inf(1)}}

// edit changes some corners in a row, in place or not, and gives the result.
type edit func(f *fitter, path []corner) []corner

// piece is the corners of a course from first to before end, and what is to stand in their place.
type piece struct {
	first, end int
	corners    []corner
}

// apply edits some courses. The pieces that lie in plots too far apart to affect each other go side by side, and the seams between them last.
func (s *Smoother) apply(ctx context.Context, courses []*course, e edit) {
	if ctx.Err() != nil {
		return
	}
	plots := s.divide(courses, everywhere, leastCorners)
	if len(plots) == 1 {
		plots = nil
	}
	pieces := make([][][]piece, len(plots))
	parallel.Each(len(plots), func(plot int) {
		f := s.newFitter(plots[plot])
		for _, c := range courses {
			own := c.piecesIn(f.plot)
			f.take(c)
			for i, p := range own {
				own[i].corners = f.editPiece(slices.Clone(c.corners[p.first:p.end]), p.first > 0, p.end < len(c.corners), e)
			}
			pieces[plot] = append(pieces[plot], own)
		}
	})
	f := s.newFitter(everywhere)
	for i, c := range courses {
		var own []piece
		for plot := range plots {
			own = append(own, pieces[plot][i]...)
		}
		slices.SortFunc(own, func(a, b piece) int { return a.first - b.first })
		f.take(c)
		c.corners = f.sew(c.corners, own, e)
	}
}

// sew puts edited pieces into a path, and edits what lies between them.
func (f *fitter) sew(path []corner, pieces []piece, e edit) []corner {
	if len(pieces) == 0 {
		return e(f, path)
	}
	done, next := make([]corner, 0, len(path)), 0
	for _, p := range append(pieces, piece{first: len(path), end: len(path)}) {
		if p.first == 0 || next == len(path) {
			done, next = append(done, p.corners...), p.end
			continue
		}
		first, taken := max(len(done)-overlap, 0), min(overlap, len(p.corners))
		seam := slices.Concat(done[first:], path[next:p.first], p.corners[:taken])
		seam = f.editPiece(seam, first > 0, p.end < len(path) || taken < len(p.corners), e)
		done, next = append(append(done[:first], seam...), p.corners[taken:]...), p.end
	}
	return done
}

// editPiece edits corners beyond which the path may go on. Near such an end no trial counts, as not all could be made.
func (f *fitter) editPiece(path []corner, goesBack, goesOn bool, e edit) []corner {
	var head [leadCorners]corner
	var tail [trailCorners]corner
	copy(head[:], path)
	copy(tail[max(trailCorners-len(path), 0):], path[max(len(path)-trailCorners, 0):])
	path[0].pinned, path[len(path)-1].pinned = goesBack, goesOn
	path = e(f, path)
	path[0].pinned, path[len(path)-1].pinned = false, false
	for i := range min(leadCorners, len(path)) {
		if goesBack {
			path[i].trials = head[i].trials
		}
	}
	for i := range min(trailCorners, len(path)) {
		if goesOn {
			path[len(path)-1-i].trials = tail[trailCorners-1-i].trials
		}
	}
	return path
}

// piecesIn gives the runs of corners within a plot that are long enough to edit.
func (c *course) piecesIn(plot orb.Bound) (pieces []piece) {
	first := 0
	for i := 0; i <= len(c.corners); i++ {
		if i < len(c.corners) && plot.Contains(c.corners[i].at) {
			continue
		}
		if i-first >= 2*overlap {
			pieces = append(pieces, piece{first: first, end: i})
		}
		first = i + 1
	}
	return pieces
}

// divide halves a plot that has at least so many corners, along whichever axis shares the work best.
func (s *Smoother) divide(courses []*course, plot orb.Bound, least int) []orb.Bound {
	work := func(plot orb.Bound) (corners int) {
		for _, c := range courses {
			for _, p := range c.piecesIn(plot) {
				corners += p.end - p.first - overlap
			}
		}
		return corners
	}
	all := work(plot)
	if all < least {
		return []orb.Bound{plot}
	}
	// A fitter looks for scraps up to a pitch beyond its tool.
	margin := s.tally.Radius + s.Pitch + 3
	var best [2]orb.Bound
	saved := 0
	for axis := range 2 {
		for _, at := range middles(courses, plot, axis) {
			if axis == 0 {
				at = tally.Grain * math.Round(at/tally.Grain)
			}
			low, high := plot, plot
			low.Max[axis], high.Min[axis] = min(at-margin, plot.Max[axis]), max(at+margin, plot.Min[axis])
			if lesser := min(work(low), work(high)); lesser > saved {
				best, saved = [2]orb.Bound{low, high}, lesser
			}
		}
	}
	if saved < all/8 {
		return []orb.Bound{plot}
	}
	return append(s.divide(courses, best[0], 8*least), s.divide(courses, best[1], 8*least)...)
}

// middles are some places along an axis with about half of a plot's corners on either side.
func middles(courses []*course, plot orb.Bound, axis int) []float64 {
	const stride = 5
	var places []float64
	for _, c := range courses {
		for i := 0; i < len(c.corners); i += stride {
			if at := c.corners[i].at; plot.Contains(at) {
				places = append(places, at[axis])
			}
		}
	}
	slices.Sort(places)
	return []float64{places[len(places)/2], places[len(places)*9/20], places[len(places)*11/20]}
}
