package steer

import (
	"math"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// Prices say what a way costs beyond its length.
type Prices struct {
	// Pivot and Arc are for each radian, on the spot and on the move.
	Pivot, Arc float64
	// Stop is for each turn on the spot, and Braking more for each that is sharp. Shift is for each change of direction.
	Stop, Braking, Shift float64
	// Backward is how many times dearer driving backwards is.
	Backward float64
}

// Of is the cost of some pieces that come between two stretches driven forwards.
func (p *Prices) Of(pieces ...motion.Piece) (cost float64) {
	backward := false
	for _, piece := range pieces {
		turn := math.Abs(piece.Turn)
		switch {
		case piece.Length > 1e-6:
			if cost += piece.Length + p.Arc*turn; backward {
				cost, backward = cost+p.Shift, false
			}
		case piece.Length < -1e-6:
			if cost += p.Backward*-piece.Length + p.Arc*turn; !backward {
				cost, backward = cost+p.Shift, true
			}
		case turn > 1e-6:
			cost += p.Stop + p.Braking*min(turn*turn, 1) + p.Pivot*turn
		}
	}
	if backward {
		cost += p.Shift
	}
	return cost
}
