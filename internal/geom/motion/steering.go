package motion

import (
	"iter"
	"math"

	"github.com/paulmach/orb"
)

const (
	// Cusp is the angle beyond which a corner of a vehicle's path is a change of direction, and no turn.
	// So a path's points alone say how the body faces. Draw splits a longer turn on the spot with a tiny step.
	Cusp = math.Pi - 0.3
	// chordAngle is the most that a steered vehicle's heading changes from one step to the next.
	chordAngle = 0.18
	// chordSlack is the share of its radius that an arc may lose by being drawn in chords.
	chordSlack = 0.01
)

// Steering is how a vehicle can change its heading.
type Steering struct {
	// TurningRadius is that of its tightest turn in metres, or 0 if it turns on the spot.
	TurningRadius float64
	// Reverse lets it drive backwards.
	Reverse bool
}

// Chord is the longest step, in metres, of an arc that is to be driven at its own radius.
func Chord(radius float64) float64 { return min(chordAngle*radius, 0.9*math.Sqrt(8*CornerCut*radius)) }

// Step is a straight part of a vehicle's path.
type Step struct {
	// Index is that of From in the path.
	Index    int
	From, To orb.Point
	Length   float64
	// Yaw is the body's heading, to which it has turned by Turn at From.
	Yaw, Turn float64
	// Shifts says that the step before went the other way. A path's first step follows driving forwards.
	Backward, Shifts bool
}

// Steps yields the steps of a path that begins with a heading. Repeated points are passed over.
func (s Steering) Steps(path orb.LineString, yaw float64) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		backward := false
		for i := 1; i < len(path); i++ {
			step := Step{Index: i - 1, From: path[i-1], To: path[i], Length: norm(minus(path[i], path[i-1]))}
			if step.Length < 1e-6 {
				continue
			}
			if step.Yaw = Bearing(step.From, step.To); backward {
				step.Yaw += math.Pi
			}
			if step.Turn = Shorter(step.Yaw - yaw); s.Reverse && math.Abs(step.Turn) > Cusp {
				step.Yaw, step.Turn, step.Shifts, backward = step.Yaw+math.Pi, Shorter(step.Turn+math.Pi), true, !backward
			}
			step.Yaw, step.Backward = Shorter(step.Yaw), backward
			if yaw = step.Yaw; !yield(step) {
				return
			}
		}
	}
}

// Reversals gives the first and last index of each stretch of a path that is driven backwards.
func (s Steering) Reversals(path orb.LineString, yaw float64) (ranges [][2]int) {
	for step := range s.Steps(path, yaw) {
		if step.Backward && step.Shifts {
			ranges = append(ranges, [2]int{step.Index})
		}
		if step.Backward {
			ranges[len(ranges)-1][1] = step.Index + 1
		}
	}
	return ranges
}

// Takes says whether the vehicle can make a turn between two steps, of which the shorter is so many metres long.
func (s Steering) Takes(turn, shorter float64, shifts bool) bool {
	switch turn = math.Abs(turn); {
	case shifts:
		return turn < math.Pi-Cusp
	case s.TurningRadius == 0 || turn < noAngle:
		return turn < Cusp
	}
	sine, cosine := math.Sincos(turn / 2)
	return CornerRadius(sine, cosine, shorter) >= (1-chordSlack)*s.TurningRadius
}

// SetsOff says whether the vehicle can begin with a step at an angle to its heading. An arc's first chord is not quite along it.
func (s Steering) SetsOff(turn float64) bool {
	if s.TurningRadius == 0 {
		return math.Abs(turn) < Cusp
	}
	return math.Abs(turn) < 0.6*chordAngle
}
