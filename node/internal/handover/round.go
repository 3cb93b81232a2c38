package handover

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// rounded is a trip's path with arcs at its new corners, where those are clear and save a robot time.
func (w *Work) rounded(trip Trip, r *Robot) orb.LineString {
	f, fitted := w.floor, map[orb.Point]bool{}
	for _, piece := range trip.Pieces {
		for i := 1; i+1 < len(piece); i++ {
			fitted[piece[i]] = true
		}
	}
	drive := f.Drive(r.Limits)
	drive.Enter, drive.Leave = r.Speed, r.Speed
	// A wider arc would leave too much of a lane's end. Beyond the margin, an arc changes no speed.
	longest := 0.4 * w.toolWidth()
	margin := longest + (r.BrakingDistance()+r.LongestChord())/f.Resolution
	least := max(r.LeastArc, 5*motion.CornerCut) / f.Resolution
	path, route, done := orb.LineString{trip.Path[0]}, polyline.NewRoute(trip.Path), 0.0
	for corner := range route.Corners(0) {
		if fitted[corner.Point] || corner.At <= done {
			continue
		}
		from, to := max(corner.At-margin, done), corner.At+margin
		quickest, bestCut, best := drive.Along(route.Slice(from, to)), 0.0, orb.LineString(nil)
		for cut := min(longest, corner.At-done, route.Length()-corner.At); cut > longest/8; cut *= 0.7 {
			arc, radius := arcAt(route.At(corner.At-cut), corner.Point, route.At(corner.At+cut), f.Resolution)
			if radius < least {
				continue
			}
			seconds := drive.Along(slices.Concat(route.Slice(from, corner.At-cut), arc, route.Slice(corner.At+cut, to)))
			if seconds < quickest && w.isClear(arc) {
				quickest, bestCut, best = seconds, cut, arc
			}
		}
		if best != nil {
			path, done = polyline.Extend(polyline.Extend(path, route.Slice(done, corner.At-bestCut)...), best...), corner.At+bestCut
		}
	}
	return polyline.Extend(path, route.Slice(done, route.Length())...)
}

// arcAt leads from a to b by the widest arc in the corner between them. Its chords touch it from outside, as the planner's do.
func arcAt(a, corner, b orb.Point, resolution float64) (line orb.LineString, radius float64) {
	cut := min(planar.Distance(a, corner), planar.Distance(corner, b))
	yaw := motion.Bearing(a, corner)
	turn := motion.Shorter(motion.Bearing(corner, b) - yaw)
	if cut == 0 || math.Abs(turn) < 0.01 || math.Abs(turn) > 3 {
		return nil, 0
	}
	radius = cut / math.Tan(math.Abs(turn)/2)
	chords := float64(motion.Chords(math.Abs(turn), radius*resolution))
	half := radius * math.Tan(math.Abs(turn)/chords/2)
	line = orb.LineString{a, motion.Between(corner, a, (cut-half)/planar.Distance(a, corner))}
	for i := 1.0; i < chords; i++ {
		last, facing := line[len(line)-1], motion.Facing(yaw+turn*i/chords)
		line = append(line, orb.Point{last[0] + 2*half*facing[0], last[1] + 2*half*facing[1]})
	}
	return append(line, b), radius
}

func (w *Work) isClear(line orb.LineString) bool {
	for i := 1; i < len(line); i++ {
		if !w.floor.Clear(line[i-1], line[i]) {
			return false
		}
	}
	return true
}
