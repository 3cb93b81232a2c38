package smooth

import (
	"context"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// cutCorners replaces each short run of corners by none, or a pair of them by one.
func (f *fitter) cutCorners(ctx context.Context, path []corner) []corner {
	// The path never grows, so it is rewritten in place.
	done := path[:0]
	for i, c := range path {
		done = append(done, c)
		for cut := 1; cut <= longestCut && cut+2 <= len(done) && ctx.Err() == nil; cut++ {
			first := len(done) - cut - 2
			if !slices.ContainsFunc(done[first+1:first+1+cut], func(c corner) bool { return !c.kept }) {
				continue
			}
			f.focus(stretch{done[max(first-1, 0)], path[min(i+1, len(path)-1)], done[first:]})
			fresh := f.replace()
			if fresh == nil && cut == 2 {
				fresh = f.mergeCorners()
			}
			if fresh != nil {
				done, cut = append(done[:first], fresh...), 0
			}
		}
	}
	for i := range done {
		done[i].kept = true
	}
	return done
}

// mergeCorners tries one corner in place of the two in focus, if they are near: where their outer segments meet, or halfway between them.
func (f *fitter) mergeCorners() []corner {
	old := f.old.corners
	a, b, c, d, wish := old[0].at, old[1].at, old[2].at, old[3].at, max(old[1].wish, old[2].wish)
	if planar.Distance(b, c) > 1.5*f.Pitch {
		return nil
	}
	if at, meet := crossing(a, b, c, d); meet && planar.Distance(b, at) < 2*f.Pitch {
		if fresh := f.replace(corner{at: at, wish: wish}); fresh != nil {
			return fresh
		}
	}
	return f.replace(corner{at: motion.Between(b, c, 0.5), wish: wish})
}

// bevelCorners cuts across the corners between long segments, where a straight way past them is blocked or loses floor.
func (f *fitter) bevelCorners(ctx context.Context, path []corner) []corner {
	if len(path) < 3 {
		return path
	}
	done := append(make([]corner, 0, len(path)), path[:2]...)
	for i := 2; i < len(path); i++ {
		done = append(done, path[i])
		first := len(done) - 3
		a, b, c := done[first].at, done[first+1], path[i].at
		in, out := planar.Distance(a, b.at), planar.Distance(b.at, c)
		for share := 1.0; share*min(in, out) > 2*f.Pitch && ctx.Err() == nil; share /= 2 {
			cut := share * (min(in, out) - f.Pitch/4)
			f.focus(stretch{done[max(first-1, 0)], path[min(i+1, len(path)-1)], done[first:]})
			if fresh := f.replace(corner{at: motion.Between(b.at, a, cut/in), wish: b.wish}, corner{at: motion.Between(b.at, c, cut/out), wish: b.wish}); fresh != nil {
				done = append(done[:first], fresh...)
				break
			}
		}
	}
	return done
}

// fit tries every move at each corner that is not settled.
func (f *fitter) fit(ctx context.Context, path []corner) []corner {
	path = f.cutCorners(ctx, path)
	for i := 1; i+1 < len(path) && ctx.Err() == nil; i++ {
		if path[i].settled {
			continue
		}
		f.onlyGains = path[i].payingWorth > 0
		path[i].settled, f.payingWorth = true, greatestWorth
		if f.pairs(path, i) {
			if f.slideSegment(path, i); f.timed {
				f.resize(path, i, 2)
			}
		}
		if f.moveCorner(path, i); f.timed {
			f.resize(path, i, 1)
		}
		path[i].payingWorth, path[i].scraps, f.payingWorth = f.payingWorth, f.scrapsBy(&path[i]), 0
	}
	f.onlyGains = false
	return path
}

func (f *fitter) scrapsBy(c *corner) int32 {
	return int32(f.tally.UnsweptIn(c.at.Bound().Pad(f.tally.Radius + f.Pitch/4)))
}

// change tries other corners in place of those from the i-th on, which must be in focus.
func (f *fitter) change(path []corner, i int, corners ...corner) bool {
	fresh := f.replace(corners...)
	if fresh != nil {
		copy(path[i-1:], fresh)
		f.focus(f.old.stretch)
	}
	return fresh != nil
}

// pairs says whether the i-th corner and the next are so near that they should move as one, as in a U-turn.
func (f *fitter) pairs(path []corner, i int) bool {
	return i+2 < len(path) && planar.Distance(path[i].at, path[i+1].at) <= shortSegment*f.Pitch
}

// slideSegment shifts the short segment after a corner sideways, along the segments at its ends.
// That lengthens or shortens a U-turn and leaves its lanes as they are.
func (f *fitter) slideSegment(path []corner, i int) {
	f.focus(stretchOf(path, i-1, i+2))
	f.descend(2, func(way int, step float64) bool {
		b, c := path[i], path[i+1]
		along := direction(b.at, c.at)
		across, side := orb.Point{-along[1], along[0]}, step*float64(1-2*way)
		from, to := shifted(b.at, across, side), shifted(c.at, across, side)
		var meetsFirst, meetsSecond bool
		b.at, meetsFirst = crossing(path[i-1].at, b.at, from, to)
		c.at, meetsSecond = crossing(c.at, path[i+2].at, from, to)
		return meetsFirst && meetsSecond && max(planar.Distance(b.at, path[i].at), planar.Distance(c.at, path[i+1].at)) < f.Pitch &&
			f.change(path, i, b, c)
	})
}

// moveCorner moves a corner along either of its segments.
func (f *fitter) moveCorner(path []corner, i int) {
	f.focus(stretchOf(path, i-1, i+1))
	f.descend(4, func(way int, step float64) bool {
		c := path[i]
		c.at = shifted(c.at, direction(path[i-1+way/2*2].at, c.at), step*float64(1-way%2*2))
		return f.change(path, i, c)
	})
}

// descend tries some ways of moving, in long steps and then in short ones, and repeats one a few times while it succeeds.
// Ways come in pairs that undo each other.
func (f *fitter) descend(ways int, move func(way int, step float64) bool) {
	for _, step := range f.steps {
		for way := 0; way < ways; way++ {
			moves := 0
			for moves < 4 && move(way, step) {
				moves++
			}
			if moves > 0 {
				way |= 1
			}
		}
	}
}

// wishing tries one radius for some corners from the i-th on, which must be in focus.
func (f *fitter) wishing(path []corner, i, count int, radius float64) bool {
	var corners [2]corner
	for k := range count {
		corners[k] = corner{at: path[i+k].at, wish: radius}
	}
	return f.change(path, i, corners[:count]...)
}

// roundCorners tries arcs at every corner, for a U-turn's two together first.
func (f *fitter) roundCorners(ctx context.Context, path []corner) []corner {
	for i := 1; i+1 < len(path) && ctx.Err() == nil; i++ {
		if f.pairs(path, i) {
			f.round(path, i, 2)
		}
		if path[i].wish == 0 {
			f.round(path, i, 1)
		}
	}
	return path
}

// round gives some sharp corners the widest of a few arcs that pays.
func (f *fitter) round(path []corner, i, count int) {
	f.focus(stretchOf(path, i-1, i+count))
	easy := f.course.easyRadius
	for radius := easy; radius >= f.leastRadius; radius = min(radius/2, f.Pitch) {
		if f.wishing(path, i, count, radius) {
			return
		}
	}
}

// resize widens or tightens the arcs of some corners together.
func (f *fitter) resize(path []corner, i, count int) {
	const factor = 1.4
	f.focus(stretchOf(path, i-1, i+count))
	radius := max(path[i].radius, path[i+count-1].radius)
	if radius == 0 {
		f.round(path, i, count)
		return
	}
	widened := false
	for radius < f.course.easyRadius && f.wishing(path, i, count, min(radius*factor, f.course.easyRadius)) {
		radius, widened = radius*factor, true
	}
	for !widened && radius >= f.leastRadius && f.wishing(path, i, count, radius/factor) {
		radius /= factor
	}
}
