package steer

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

const (
	// skewPrice is the lengths of a body that it is worth to take a door straight, and not at a right angle.
	skewPrice = 5
	// Up to the sine straightEnough, the ragged jambs of a scanned door say more than the path does.
	straightEnough = 0.15
)

// surcharge is what a path costs beyond its pieces' price: for slow ground, for passing parked robots, and for
// taking doors at an angle, which leaves a long body no room for error. It also gives the door that is taken worst.
func (r *Roadmap) surcharge(path orb.LineString) (cost float64, worst floor.Gate) {
	if f := r.Space.Floor; f.Terrain != nil {
		cost = f.Charging(0).Cost(path) - planar.Length(path)
	}
	for i := 1; i < len(path) && (r.Space.Body != nil || len(r.parked) > 0); i++ {
		cost += r.crowding(path[i-1], path[i])
		for gate := range r.Space.Gates(path[i-1], path[i]) {
			if cost += r.skewCost(gate); gate.Skew > worst.Skew {
				worst = gate
			}
		}
	}
	return cost, worst
}

// Askew is the part of a path's cost that is for taking doors at an angle.
func (r *Roadmap) Askew(path orb.LineString) (cost float64) {
	for i := 1; i < len(path) && r.Space.Body != nil; i++ {
		for gate := range r.Space.Gates(path[i-1], path[i]) {
			cost += r.skewCost(gate)
		}
	}
	return cost
}

func (r *Roadmap) skewCost(gate floor.Gate) float64 {
	return max(gate.Skew-straightEnough, 0) * skewPrice * 2 * r.Space.Body.Outer
}

// through is the way between two poses that lines up some distance before a gate and goes straight on as far beyond it.
func (r *Roadmap) through(from, to motion.Pose, gate motion.Pose, distance float64) (pieces []motion.Piece) {
	if math.Abs(motion.Shorter(gate.Yaw-motion.Bearing(from.At, to.At))) > math.Pi/2 {
		return nil
	}
	for i, ends := range [2][2]motion.Pose{{from, gate.After(motion.Piece{Length: -distance})}, {gate.After(motion.Piece{Length: distance}), to}} {
		var curves []motion.Curve
		if r.Radius > 0 {
			curves = motion.AppendCurves(nil, ends[0], ends[1], r.Radius, false)
		} else {
			curves = motion.AppendPivots(nil, ends[0], ends[1], false)
		}
		best := 0
		for k := range curves {
			if r.Of(curves[k][:]...) < r.Of(curves[best][:]...) {
				best = k
			}
		}
		if pieces = append(pieces, curves[best][:]...); i == 0 {
			pieces = append(pieces, motion.Piece{Length: 2 * distance})
		}
	}
	return motion.Tidied(pieces)
}

// straightened is a link that takes its doors straight, as far as there is room to line up for them.
func (r *Roadmap) straightened(from, to *End, link Link) Link {
	const mostDoors, posesTried = 4, 3
	for range mostDoors {
		_, gate := r.surcharge(link.Path)
		if gate.Skew <= straightEnough {
			break
		}
		// The link may be changed from any of the poses between its pieces. The gate lies after the one numbered at.
		poses, at, nearest := []motion.Pose{from.Pose(link.Exit)}, 0, math.Inf(1)
		for i, piece := range link.Pieces {
			poses = append(poses, poses[i].After(piece))
			if distance := planar.DistanceFromSegment(poses[i].At, poses[i+1].At, gate.At); distance < nearest && piece.Length != 0 {
				at, nearest = i, distance
			}
		}
		best := link
		for i := at; i >= max(at-2*posesTried, 0); i-- {
			for k := at + 1; k <= min(at+1+2*posesTried, len(link.Pieces)); k++ {
				for _, distance := range [2]float64{r.Space.Body.Outer / 2, r.Space.Body.Outer} {
					middle := r.through(poses[i], poses[k], gate.Pose, distance)
					pieces := motion.Tidied(slices.Concat(link.Pieces[:i], middle, link.Pieces[k:]))
					if middle == nil || r.Of(pieces...) >= best.Cost || !r.draw(poses[i], middle, poses[k], r.pen) {
						continue
					}
					if tried, drives := r.Along(from, to, link.Exit, link.Entry, pieces); drives && tried.Cost < best.Cost {
						best = tried
					}
				}
			}
		}
		if best.Cost == link.Cost {
			break
		}
		link = best
	}
	return link
}
