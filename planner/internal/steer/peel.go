package steer

import (
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// peel is a way between two poses for a body that has no room to swing round at one of them, as beside a wall or in a door.
// From each such end it turns as far as it can, goes a little way, and turns further, until a straight joins the two.
// The pieces hold until the next call. They are nil if that fails, or was not needed.
func (r *Roadmap) peel(from, to motion.Pose) []motion.Piece {
	const mostSteps, precision = 8, 0.02
	ends, sides, step := [2]motion.Pose{from, to}, [2]float64{leaving, joining}, r.Space.Body.Outer/4
	if !r.InSight(from.At, to.At) && planar.Distance(from.At, to.At) > mostSteps*step {
		return nil
	}
	r.peeled[0], r.peeled[1] = r.peeled[0][:0], r.peeled[1][:0]
	for steps := 0; steps <= mostSteps; steps++ {
		yaw, apart := motion.Bearing(ends[0].At, ends[1].At), planar.Distance(ends[0].At, ends[1].At)
		turns := [2]float64{motion.Shorter(yaw - ends[0].Yaw), motion.Shorter(yaw - ends[1].Yaw)}
		if apart < step/2 || max(math.Abs(turns[0]), math.Abs(turns[1])) > motion.Cusp {
			return nil
		}
		// Taking the ends in turn keeps one from using up the other's room.
		end := steps % 2
		fits := r.space.SwingRoom(ends[end], turns[end], precision)
		if fits == turns[end] {
			end = 1 - end
			fits = r.space.SwingRoom(ends[end], turns[end], precision)
		}
		if fits == turns[end] {
			if steps == 0 {
				return nil
			}
			r.peeled[0] = append(r.peeled[0], motion.Piece{Turn: turns[0]}, motion.Piece{Length: apart}, motion.Piece{Turn: -turns[1]})
			for _, p := range slices.Backward(r.peeled[1]) {
				r.peeled[0] = append(r.peeled[0], p.Undone())
			}
			return r.peeled[0]
		}
		pieces := [2]motion.Piece{{Turn: fits}, {Length: sides[end] * step * (1 + 0.1/(math.Abs(fits)+0.05))}}
		next := ends[end].After(pieces[:]...)
		if !r.space.Fits(next) {
			return nil
		}
		ends[end], r.peeled[end] = next, append(r.peeled[end], pieces[:]...)
	}
	return nil
}
