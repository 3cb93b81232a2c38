package handover

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/roadmap"
)

const (
	// usualPieces is about how many the work is cut into, unless they would then be shorter than shortestPiece.
	usualPieces = 48
	// These are in tool widths. A longer stretch that sweeps nothing is left out.
	shortestPiece, longestIdle = 1.5, 2
	// leastGain, in squares as wide as the tool, is the floor that pays for going to a stretch.
	leastGain = 0.6
)

// piece is a clear stretch of a route, which may be driven either way.
type piece struct {
	line orb.LineString
	ends [2]roadmap.Place
	// route is the index of the one that it was cut from.
	route int
}

// end names an end of a piece, and so the piece as it is driven from there.
type end int32

func (e end) piece() int { return int(e >> 1) }
func (e end) other() end { return e ^ 1 }

func (p *piece) from(e end) orb.LineString {
	if e&1 == 0 {
		return p.line
	}
	return polyline.Reversed(p.line)
}

// Cut finds the pieces of some routes that the body can still drive, and that sweep wanted floor.
func Cut(f *floor.Reach, routes []orb.LineString, wanted *raster.Mask) *Work {
	w := &Work{left: wanted.Clone(), floor: f, roadmap: roadmap.New(f)}
	var stretches []piece
	length := 0.0
	for route, line := range routes {
		for _, clear := range w.mended(line) {
			for _, stretch := range w.useful(clear) {
				stretch.route = route
				stretches, length = append(stretches, stretch), length+planar.Length(stretch.line)
			}
		}
	}
	for _, stretch := range stretches {
		w.divide(stretch, max(length/usualPieces, shortestPiece*w.toolWidth()))
	}
	return w
}

func (w *Work) toolWidth() float64 { return max(2*w.floor.Tool, 1) }

// inSteps is a line with points added, so that a piece can begin or end about anywhere.
func (w *Work) inSteps(line orb.LineString) (steps orb.LineString) {
	route := polyline.NewRoute(line)
	for place := range route.Walk(0, route.Length(), w.toolWidth()/2) {
		steps = append(steps, place.Point)
	}
	return steps
}

// mended gives the clear parts of a route in steps. It leads them round what is in the way, if that is a short way round.
func (w *Work) mended(route orb.LineString) (parts []orb.LineString) {
	steps := w.inSteps(route)
	for from, to := 0, 0; from < len(steps); from = to {
		for to = from + 1; to < len(steps) && w.floor.Clear(steps[to-1], steps[to]); {
			to++
		}
		part := w.trimmed(steps[from:to])
		if len(part) < 2 {
			continue
		}
		if last := len(parts) - 1; last >= 0 {
			a, _ := w.roadmap.Place(parts[last][len(parts[last])-1])
			b, _ := w.roadmap.Place(part[0])
			if way := w.roadmap.From(b).WayFrom(a); way != nil && planar.Length(way) < 2*planar.Distance(a.Point, b.Point)+w.toolWidth() {
				parts[last] = slices.Concat(parts[last], w.inSteps(way)[1:], part[1:])
				continue
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// trimmed is a line from its first to its last point that is on the roadmap.
func (w *Work) trimmed(line orb.LineString) orb.LineString {
	isOff := func(p orb.Point) bool { _, found := w.roadmap.Place(p); return !found }
	for len(line) > 0 && isOff(line[0]) {
		line = line[1:]
	}
	for len(line) > 0 && isOff(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	return line
}

// useful gives the stretches of a line that sweep enough of what is left, and takes their floor out of that.
func (w *Work) useful(line orb.LineString) (stretches []piece) {
	width := w.toolWidth()
	for from := 0; from+1 < len(line); {
		// The stretch so far ends at to, and taken holds what it sweeps, up to kept, and then what the idle steps after it do.
		var taken []raster.Taken
		to, kept, gain, idle := from, 0, 0, 0.0
		for i := from + 1; i < len(line) && idle <= longestIdle*width; i++ {
			pixels, length := 0, planar.Distance(line[i-1], line[i])
			for span := range w.floor.ToolStroke(line[i-1], line[i]).Spans(w.left.Height) {
				pixels, taken = pixels+w.left.CountSpan(span), w.left.Take(taken, span)
			}
			if idle += length; float64(pixels) > length*width/floor.Worth {
				to, kept, gain, idle = i, len(taken), gain+pixels, 0
			} else if to == from {
				break
			}
		}
		w.left.PutBack(taken[kept:])
		if stretch := w.trimmed(line[from : to+1]); len(stretch) > 1 && float64(gain) >= leastGain*width*width {
			stretches = append(stretches, piece{line: stretch})
		} else {
			w.left.PutBack(taken[:kept])
		}
		from = max(to, from+1)
	}
	return stretches
}

// divide cuts a stretch into pieces of about some length, at sharp corners if it can, so that lanes can be joined up anew.
func (w *Work) divide(stretch piece, usual float64) {
	line := stretch.line
	for from := 0; from+1 < len(line); {
		to, best, length := len(line)-1, math.Inf(-1), 0.0
		for i := from + 1; i < len(line) && (length < 1.5*usual || math.IsInf(best, -1)); i++ {
			length += planar.Distance(line[i-1], line[i])
			merit := math.Inf(1)
			if i+1 < len(line) {
				merit = min(polyline.QuarterTurns(line[i-1:i+2]), 1) - math.Abs(length/usual-1)
			}
			if merit > best && (length > usual/2 || i+1 == len(line)) && len(w.trimmed(line[i:i+1])) > 0 {
				to, best = i, merit
			}
		}
		p := piece{line: polyline.Extend(nil, line[from:to+1]...), route: stretch.route}
		p.ends[0], _ = w.roadmap.Place(line[from])
		p.ends[1], _ = w.roadmap.Place(line[to])
		w.pieces, from = append(w.pieces, p), to
	}
}
