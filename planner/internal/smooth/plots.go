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
	// A plot is halved from leastCorners on, and each half again for every twelve times as many.
	leastCorners = 60
)

var everywhere = orb.Bound{Min: orb.Point{math.Inf(-1), math.Inf(-1)}, Max: orb.Point{math.Inf(1), math.Inf(1)}}

// edit changes some corners in a row, in place or not, and gives the result.
type edit func(f *fitter, path []corner) []corner

// piece is the corners of a course from first to before end, and what is to stand in their place.
type piece struct {
	first, end int
	corners    []corner
	// due counts those of them that are due, and far enough from its ends to be edited.
	due int
}

// apply edits some courses. Pieces in plots too far apart to affect each other go side by side,
// and then so do the seams between them, for as long as those can be divided.
func (s *Smoother) apply(ctx context.Context, courses []*course, e edit) {
	for _, c := range courses {
		for i := range c.corners {
			c.corners[i].due = true
		}
	}
	for divided := true; divided && ctx.Err() == nil; {
		plots := s.divide(courses, everywhere, leastCorners)
		s.editPlots(courses, plots, e)
		divided = len(plots) > 1
	}
}

func (s *Smoother) editPlots(courses []*course, plots []orb.Bound, e edit) {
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
	for i, c := range courses {
		var own []piece
		for plot := range plots {
			own = append(own, pieces[plot][i]...)
		}
		c.putIn(own)
	}
}

func (c *course) putIn(pieces []piece) {
	slices.SortFunc(pieces, func(a, b piece) int { return a.first - b.first })
	path, next := c.spare[:0], 0
	for _, p := range pieces {
		path, next = append(append(path, c.corners[next:p.first]...), p.corners...), p.end
	}
	c.corners, c.spare = append(path, c.corners[next:]...), c.corners
}

// editPiece edits corners beyond which the path may go on. Near such an end no trial counts, as not all could be made.
func (f *fitter) editPiece(path []corner, goesBack, goesOn bool, e edit) []corner {
	var head [leadCorners]corner
	var tail [trailCorners]corner
	copy(head[:], path)
	copy(tail[max(trailCorners-len(path), 0):], path[max(len(path)-trailCorners, 0):])
	path[0].pinned, path[len(path)-1].pinned = goesBack, goesOn
	path = e(f, path)
	for i := range path {
		path[i].pinned, path[i].due = false, false
	}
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

// piecesIn gives the runs of a plot's corners that it takes to edit those that are due.
func (c *course) piecesIn(plot orb.Bound) (pieces []piece) {
	inside := 0
	for i := range c.corners {
		if !plot.Contains(c.corners[i].at) {
			inside = i + 1
			continue
		}
		// The corners that have just got all that they need are one, or at the path's end the last few.
		last := i - trailCorners
		if i == len(c.corners)-1 {
			last = i
		}
		for k := max(i-trailCorners, 0); k <= last; k++ {
			first := max(k-leadCorners, 0)
			if first < inside || !c.corners[k].due {
				continue
			}
			if len(pieces) == 0 || pieces[len(pieces)-1].end <= first {
				pieces = append(pieces, piece{first: first})
			}
			p := &pieces[len(pieces)-1]
			p.end, p.due = i+1, p.due+1
		}
	}
	return pieces
}

// divide halves a plot that has at least so many corners due, along whichever axis shares the work best.
func (s *Smoother) divide(courses []*course, plot orb.Bound, least int) []orb.Bound {
	work := func(plot orb.Bound) (corners int) {
		for _, c := range courses {
			for _, p := range c.piecesIn(plot) {
				corners += p.due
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
		for _, at := range middles(courses, plot, all, axis) {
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
	return append(s.divide(courses, best[0], 12*least), s.divide(courses, best[1], 12*least)...)
}

// middles are some places along an axis with about half of a plot's due corners on either side.
func middles(courses []*course, plot orb.Bound, due, axis int) []float64 {
	const samples = 200
	var places []float64
	seen := 0
	for _, c := range courses {
		for i := range c.corners {
			if k := &c.corners[i]; k.due && plot.Contains(k.at) {
				if seen++; seen%(1+due/samples) == 0 {
					places = append(places, k.at[axis])
				}
			}
		}
	}
	slices.Sort(places)
	return []float64{places[len(places)/2], places[len(places)*9/20], places[len(places)*11/20]}
}
