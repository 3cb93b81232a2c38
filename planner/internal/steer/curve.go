package steer

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

type pricedCurve struct {
	pieces []motion.Piece
	cost   float64
}

// curvesBetween gives the curves from one pose to another, whatever is in their way. They hold until the next call.
func (r *Roadmap) curvesBetween(from, to motion.Pose) []motion.Curve {
	if r.Radius > 0 {
		r.curves = motion.AppendCurves(r.curves[:0], from, to, r.Radius, r.Space.Reverse)
		return r.curves
	}
	r.curves = motion.AppendPivots(r.curves[:0], from, to, r.Space.Reverse)
	if r.Rounding > 0 {
		// Lanes that lie closer than usual are still joined by one half circle.
		radius := r.Rounding
		if half := math.Abs(motion.Seen(orb.Point{to.At[0] - from.At[0], to.At[1] - from.At[1]}, motion.Facing(from.Yaw))[1]) / 2; half > tightestRounding*radius {
			radius = min(radius, half)
		}
		r.curves = motion.AppendCurves(r.curves, from, to, radius, false)
	}
	return r.curves
}

// estimate is the cost from one pose to another on open floor.
func (r *Roadmap) estimate(from, to motion.Pose) float64 {
	least := math.Inf(1)
	curves := r.curvesBetween(from, to)
	for i := range curves {
		least = min(least, r.Of(curves[i][:]...))
	}
	return least
}

// cheapest finds the curve of least cost that can be driven, if there is one below some cost.
// It leaves its pieces in r.tidy, and its path in r.line.
func (r *Roadmap) cheapest(from, to motion.Pose, below float64) (cost float64, found bool) {
	// A long body swings out less on an arc that is so many times as wide as it could take.
	const gentle = 3
	if planar.Distance(from.At, to.At) >= below {
		return 0, false
	}
	curves := r.curvesBetween(from, to)
	if r.Space.Body != nil && r.Radius > 0 && min(r.Space.Slack(from.At), r.Space.Slack(to.At)) < 0 {
		r.curves = motion.AppendCurves(curves, from, to, gentle*r.Radius, false)
		curves = r.curves
	}
	r.priced = r.priced[:0]
	for i := range curves {
		if cost := r.Of(curves[i][:]...); cost < below {
			r.priced = append(r.priced, pricedCurve{curves[i][:], cost})
		}
	}
	offer := func(pieces []motion.Piece) {
		if pieces != nil && r.Of(pieces...) < below {
			r.priced = append(r.priced, pricedCurve{pieces, r.Of(pieces...)})
		}
	}
	var best []motion.Piece
	peels, straightens, drawn := r.Space.Body != nil && r.Radius == 0, true, false
	// Where the few cheapest are blocked, the search does better than the rest.
	for tries := 0; tries < 6 && len(r.priced) > 0; tries++ {
		next := 0
		for i, p := range r.priced {
			if p.cost < r.priced[next].cost {
				next = i
			}
		}
		p := r.priced[next]
		if p.cost >= below {
			break
		}
		r.priced[next], r.priced = r.priced[len(r.priced)-1], r.priced[:len(r.priced)-1]
		if drawn = false; !r.mayFit(from, p.pieces) || !r.draw(from, p.pieces, to, r.pen) {
			if peels {
				offer(r.peel(from, to))
			}
			peels = false
			continue
		}
		extra, gate := r.surcharge(r.line)
		if p.cost+extra < below {
			best, below, drawn = p.pieces, p.cost+extra, true
		}
		if gate.Skew > straightEnough && straightens {
			offer(r.through(from, to, gate.Pose, r.Space.Body.Outer/2))
			offer(r.through(from, to, gate.Pose, r.Space.Body.Outer))
			straightens, peels = false, false
		}
	}
	return below, best != nil && (drawn || r.draw(from, best, to, r.pen))
}

// mayFit tries a few points of some pieces, which rules most of them out quickly.
func (r *Roadmap) mayFit(from motion.Pose, pieces []motion.Piece) bool {
	for _, p := range pieces {
		if p.Length == 0 {
			from.Yaw += p.Turn
			continue
		}
		for range 2 {
			if from = from.After(motion.Piece{Length: p.Length / 2, Turn: p.Turn / 2}); !r.space.MayStand(from.At) {
				return false
			}
		}
	}
	return true
}

// draw puts the path of some pieces in r.line, and says whether it can be driven.
func (r *Roadmap) draw(from motion.Pose, pieces []motion.Piece, to motion.Pose, pen motion.Pen) (drives bool) {
	r.tidy = motion.Tidied(append(r.tidy[:0], pieces...))
	r.line, drives = pen.Draw(r.line[:0], from, r.tidy, to.At)
	return drives && r.space.Joins(r.line, from.Yaw, to.Yaw, r.Stub)
}

// drawClosely is draw with shorter chords if need be, which keep the body nearer to the true arcs.
func (r *Roadmap) drawClosely(from motion.Pose, pieces []motion.Piece, to motion.Pose) bool {
	fine := motion.Pen{Chord: max(r.pen.Chord/4, 5*r.pen.Nudge), Nudge: r.pen.Nudge}
	return r.draw(from, pieces, to, r.pen) || !math.IsInf(fine.Chord, 1) && r.draw(from, pieces, to, fine)
}
