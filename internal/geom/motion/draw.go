package motion

import (
	"math"

	"github.com/paulmach/orb"
)

// Nudge is the length, in metres, of the step that parts two turns on the spot, or one from a change of direction.
const Nudge = 0.001

// Pen turns pieces into a path whose Steps drive them. Both are in the units of its fields.
type Pen struct {
	// Chord is the longest step along an arc, and Nudge is the constant in these units.
	Chord, Nudge float64
}

// Tidied joins neighbouring pieces of one kind and drops the empty ones, in place.
func Tidied(pieces []Piece) []Piece {
	const noLength = 1e-6
	kept := pieces[:0]
	for _, p := range pieces {
		if math.Abs(p.Length) < noLength {
			p.Length = 0
		}
		if math.Abs(p.Turn) < noAngle {
			p.Turn = 0
		}
		if last := len(kept) - 1; last >= 0 && (p.Length == 0 && kept[last].Length == 0 || p.Turn == 0 && kept[last].Turn == 0) {
			p, kept = Piece{p.Length + kept[last].Length, p.Turn + kept[last].Turn}, kept[:last]
		}
		if math.Abs(p.Length) >= noLength || math.Abs(p.Turn) >= noAngle {
			kept = append(kept, p)
		}
	}
	return kept
}

// Draw appends the path of some Tidied pieces between two poses, both of which are passed forwards.
// It fails for pieces that are too short to be told from rounding.
func (pen Pen) Draw(path orb.LineString, from Pose, pieces []Piece, to orb.Point) (orb.LineString, bool) {
	first, pose, gear := len(path), from, 1.0
	path = append(path, from.At)
	for len(pieces) > 0 {
		if turn := pieces[0].Turn; pieces[0].Length == 0 {
			pieces = pieces[1:]
			next, mark := 1.0, len(path)-1
			if len(pieces) > 0 {
				next = math.Copysign(1, pieces[0].Length)
			}
			path, pose.Yaw = pen.pivot(path, pose.Yaw, turn, gear, next), pose.Yaw+turn
			if len(pieces) == 0 && len(path)-1 > mark {
				// The path must end at the pose itself, so the step before the turn makes room.
				if mark == first {
					return path, false
				}
				back := minus(path[mark], path[len(path)-1])
				for i := mark; i < len(path); i++ {
					path[i] = along(path[i], back, 1)
				}
			}
			continue
		}
		count, length := 0, 0.0
		for gear = math.Copysign(1, pieces[0].Length); count < len(pieces) && pieces[count].Length*gear > 0; count++ {
			length += gear * pieces[count].Length
		}
		if length < 5*pen.Nudge {
			return path, false
		}
		path, pose = pen.run(path, pose, pieces[:count], length)
		pieces = pieces[count:]
	}
	if len(path)-1 > first {
		path[len(path)-1] = to
	}
	return path, true
}

// pivot appends the nudges that a turn on the spot needs, between driving in one gear and in the next.
func (pen Pen) pivot(path orb.LineString, yaw, turn, gear, next float64) orb.LineString {
	const widest = Cusp - 0.2
	if next != gear {
		path = append(path, along(path[len(path)-1], Facing(yaw), next*pen.Nudge))
	}
	parts := math.Ceil(math.Abs(turn) / widest)
	for part := 1.0; part < parts; part++ {
		path = append(path, along(path[len(path)-1], Facing(yaw+turn*part/parts), next*pen.Nudge))
	}
	return path
}

// run appends pieces that are driven one way. Equal steps keep every corner as wide as the arcs, however those meet.
func (pen Pen) run(path orb.LineString, pose Pose, pieces []Piece, length float64) (orb.LineString, Pose) {
	step := length / math.Ceil(length/pen.Chord)
	begins, next := 0.0, 1.0
	for _, p := range pieces {
		size := math.Abs(p.Length)
		for ; next*step < min(begins+size, length-step/2); next++ {
			into := next*step - begins
			if inner := math.Floor((size - into) / step); p.Turn == 0 && into >= step*(1-1e-9) && inner >= 1 {
				// Points with both neighbours on the straight are no corners.
				next += inner - 1
				continue
			}
			path = append(path, pose.After(Piece{p.Length * into / size, p.Turn * into / size}).At)
		}
		pose, begins = pose.After(p), begins+size
	}
	return append(path, pose.At), pose
}
