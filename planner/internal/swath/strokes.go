package swath

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/edges"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
)

// laneWorth is how many times the usual length of lane a piece of floor is worth when the lanes are laid.
const laneWorth = 5

// stroke is a lane or a straight piece of headland.
type stroke struct {
	// ways holds its two directions. One that cannot be driven is nil.
	ways [2]*way
	// length is that of its work.
	length float64
	// A robot drives no stroke after one of a later phase.
	phase int
	// kept says that it stays even if it does not pay.
	kept bool
}

// span is a stretch of a line.
type span struct{ from, to float64 }

func (s span) length() float64 { return s.to - s.from }

// layer turns lines into strokes, as far as they sweep floor that those before them do not.
type layer struct {
	*crew
	unswept *raster.Mask
	strokes []*stroke
}

// layStrokes gives the headlands, and the lanes within them.
func (c *crew) layStrokes() []*stroke {
	l := &layer{crew: c, unswept: c.wanted.Clone()}
	if l.unswept.Intersection(c.touched).Count() == 0 {
		return nil
	}
	walls := l.wallLines()
	inner := c.wanted.Intersection(c.touched).Intersection(c.Space.Floor.Free.Eroded(0.75 * c.Pitch))
	for _, line := range walls {
		l.take(inner, line.At(0), line.At(line.length))
	}
	lanes := c.Lanes.Swaths(c.Graph, inner, laneWorth, c.turnCost()/2)
	// A vehicle that can reverse needs no headland to turn on, so lanes run up to the walls that they meet.
	var later []wallLine
	for _, line := range walls {
		if c.Space.Reverse && c.Radius > 0 && c.Walls == WallsAnyTime && l.endsLanes(line) {
			later = append(later, line)
		} else {
			l.lay(line.Line, span{0, line.length}, c.Pitch/2, true)
		}
	}
	for _, lane := range lanes {
		l.lay(steer.LineAt(motion.Pose{At: lane[0], Yaw: motion.Bearing(lane[0], lane[1])}), span{0, planar.Distance(lane[0], lane[1])}, 1.5*c.Pitch, false)
	}
	for _, line := range later {
		l.lay(line.Line, span{0, line.length}, c.Pitch/2, true)
	}
	// The lanes' own ends and the corners of the rooms are for the turns to sweep.
	for _, lane := range c.Lanes.Swaths(c.Graph, l.unswept.Intersection(c.touched).Eroded(1).Dilated(1), laneWorth, c.turnCost()) {
		l.lay(steer.LineAt(motion.Pose{At: lane[0], Yaw: motion.Bearing(lane[0], lane[1])}), span{0, planar.Distance(lane[0], lane[1])}, 0, false)
	}
	return l.strokes
}

// turnCost is about what one more stroke adds to a path, beyond its length.
func (f *Fleet) turnCost() float64 { return f.Pitch + math.Pi*f.Radius/2 }

func (l *layer) take(from *raster.Mask, a, b orb.Point) {
	for span := range raster.NewStroke(a, b, l.reach).Spans(from.Height) {
		from.RemoveSpan(span)
	}
}

func (l *layer) count(in *raster.Mask, a, b orb.Point) (count int) {
	for span := range raster.NewStroke(a, b, l.reach).Spans(in.Height) {
		count += in.CountSpan(span)
	}
	return count
}

// wallLine runs from its origin, with a wall on its right.
type wallLine struct {
	steer.Line
	length float64
}

// wallLines follow the walls as closely as sweeping up to them takes, longest first.
func (l *layer) wallLines() (lines []wallLine) {
	f, tolerance := l.Space.Floor, max(1.5, l.Pitch/8)
	centres := l.Reachable.Intersection(f.Free.Eroded(l.Pitch / 2))
	if body := l.Space.Body; body != nil {
		centres = centres.Intersection(f.Free.Eroded(min(body.Left, body.Right)))
	}
	// Nothing else comes as near the walls, so their rim counts for more than the strip's inner side.
	rim := l.wanted.Without(centres.Dilated(l.Pitch / 4))
	for _, straight := range edges.Straights(centres, tolerance, l.Pitch) {
		along, length := steer.LineAt(motion.Pose{At: straight[0], Yaw: motion.Bearing(straight[0], straight[1])}), planar.Distance(straight[0], straight[1])
		best, most := along, 0.0
		if l.count(l.unswept, straight[0], straight[1]) == 0 {
			continue
		}
		for aside := tolerance + 1; aside >= -tolerance; aside -= l.grain() / 4 {
			line, score := along, 0.0
			line.Origin = orb.Point{along.Origin[0] - aside*along.Facing[1], along.Origin[1] + aside*along.Facing[0]}
			for _, run := range l.clearRuns(&line, span{0, length}, 4*l.grain()) {
				a, b := line.At(run.from), line.At(run.to)
				score += float64(laneWorth*l.count(rim, a, b)+l.count(l.wanted, a, b)) - 3*l.Pitch*l.turnCost()*min(1, score)
			}
			// The further a long body keeps from the wall, the sooner it can turn off.
			if l.Space.Body != nil {
				score *= 1 + 0.4*aside/l.Pitch
			}
			if score > most {
				best, most = line, score
			}
		}
		if most > 0 {
			lines = append(lines, wallLine{best, length})
		}
	}
	slices.SortStableFunc(lines, func(a, b wallLine) int { return cmp.Compare(b.length, a.length) })
	return lines
}

// endsLanes says that the lanes beside a wall run into it.
func (l *layer) endsLanes(line wallLine) bool {
	middle := line.At(line.length / 2)
	inside := orb.Point{middle[0] - l.Pitch*line.Facing[1], middle[1] + l.Pitch*line.Facing[0]}
	along, known := l.Lanes.Direction(l.Graph, inside)
	return known && math.Abs(motion.Seen(along, line.Facing)[1]) > 0.8
}

// clearRuns gives the stretches of part of a line on which the body fits, to some precision.
func (f *Fleet) clearRuns(line *steer.Line, part span, grain float64) (runs []span) {
	for at := part.from; at < part.to; {
		step := min(8*f.grain(), part.to-at)
		fits := f.Space.MayStand(line.At(at))
		if fits && !f.Space.Slides(line.At(at), line.Facing, step) {
			step = min(grain, step)
			fits = f.Space.Slides(line.At(at), line.Facing, step)
		}
		switch last := len(runs) - 1; {
		case !fits:
			step = grain
		case last >= 0 && runs[last].to == at:
			runs[last].to = at + step
		default:
			runs = append(runs, span{at, at + step})
		}
		at += step
	}
	return runs
}

// workRuns gives the stretches of part of a line on which at least a share of the tool's width is over some floor.
// Gaps that are not worth a turn are bridged.
func (f *Fleet) workRuns(line *steer.Line, part span, over *raster.Mask, share float64) (runs []span) {
	samples := math.Ceil(f.Pitch / f.grain())
	step := max(f.grain(), f.Pitch/6)
	for at := part.from; at <= part.to; at += step {
		centre, hits := line.At(at), 0.0
		for i := 0.0; i <= samples; i++ {
			aside := (i/samples - 0.5) * f.Pitch
			if over.Has(raster.PixelAt(orb.Point{centre[0] - aside*line.Facing[1], centre[1] + aside*line.Facing[0]})) {
				hits++
			}
		}
		switch last := len(runs) - 1; {
		case hits < share*samples:
		case last >= 0 && at-runs[last].to < 2*f.turnCost():
			runs[last].to = at
		default:
			runs = append(runs, span{at, at})
		}
	}
	return runs
}

// lay makes strokes of a line, within some overshoot of a part of it.
func (l *layer) lay(line steer.Line, part span, overshoot float64, wall bool) {
	part = span{part.from - overshoot, part.to + overshoot}
	room := 4 * l.Stride()
	back := steer.LineAt(motion.Pose{At: line.Origin, Yaw: line.Yaw + math.Pi})
	var backRuns []span
	for _, clear := range l.clearRuns(&line, span{part.from - room, part.to + room}, l.grain()) {
		// The other way round, a long body gets further at one end and less far at the other.
		slack := l.Pitch / 2
		if body := l.Space.Body; body != nil {
			slack += body.Outer - body.Inner
		}
		for _, work := range l.workRuns(&line, span{max(part.from, clear.from-slack), min(part.to, clear.to+slack)}, l.unswept, 1.0/laneWorth) {
			inset := min(l.Pitch/4, work.length()/4)
			work = span{work.from + inset, work.to - inset}
			s := &stroke{length: work.length(), kept: wall && l.Walls != WallsAnyTime}
			if wall == (l.Walls == WallsLast) && l.Walls != WallsAnyTime {
				s.phase = 1
			}
			fitted := span{max(work.from, clear.from), min(work.to, clear.to)}
			if fitted.length() < 2*l.Stub || !s.kept && float64(laneWorth*l.count(l.unswept, line.At(fitted.from), line.At(fitted.to)))/l.Pitch < fitted.length()+l.turnCost() {
				continue
			}
			if s.ways[0] = l.wayOn(s, line, clear, work); !s.kept || s.ways[0] == nil {
				if backRuns == nil {
					backRuns = append(l.clearRuns(&back, span{-part.to - room, -part.from + room}, l.grain()), span{})
				}
				work := span{-work.to, -work.from}
				s.ways[1] = l.wayOn(s, back, slices.MaxFunc(backRuns, func(a, b span) int {
					return cmp.Compare(min(a.to, work.to)-max(a.from, work.from), min(b.to, work.to)-max(b.from, work.from))
				}), work)
			}
			if w := cmp.Or(s.ways[0], s.ways[1]); w != nil {
				l.take(l.unswept, w.At(w.from), w.At(w.to))
				l.strokes = append(l.strokes, s)
			}
		}
	}
}

// wayOn is a stroke's way along a line, with as much of its work as the vehicle can get to and back from. It is nil if that is none.
func (l *layer) wayOn(s *stroke, line steer.Line, clear, work span) *way {
	w := &way{Line: line, low: clear.from, high: clear.to, stroke: s, from: max(work.from, clear.from), to: min(work.to, clear.to)}
	if w.to-w.from < 2*l.Stub {
		return nil
	}
	var found bool
	w.sureEntry, w.sureExit, found = l.Access(l.region, w.end(w.low, w.from, w.to-l.Stub, w.from), w.end(w.from+l.Stub, w.to, w.high, w.to))
	if found && w.sureExit-w.sureEntry < l.Stub {
		// A short stroke is joined before its work begins, and left after it ends.
		middle := (w.from + w.to - l.Stub) / 2
		w.sureEntry, w.sureExit, found = l.Access(l.region, w.end(w.low, w.from, middle, w.from), w.end(middle+l.Stub, w.to, w.high, w.to))
	}
	if !found {
		return nil
	}
	w.from, w.to = max(w.from, w.sureEntry-l.Leeway()), min(w.to, w.sureExit+l.Leeway())
	return w
}
