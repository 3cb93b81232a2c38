package motion

import (
	"math"

	"github.com/paulmach/orb"
)

// Pose is a place and the heading of a body there.
type Pose struct {
	At  orb.Point
	Yaw float64
}

// Facing is the unit vector at an angle.
func Facing(yaw float64) orb.Point {
	sin, cos := math.Sincos(yaw)
	return orb.Point{cos, sin}
}

// Turned is a vector turned by the angle of a Facing.
func Turned(v, facing orb.Point) orb.Point {
	return orb.Point{v[0]*facing[0] - v[1]*facing[1], v[0]*facing[1] + v[1]*facing[0]}
}

// Seen is a vector in the frame of a body with some Facing. It is the inverse of Turned.
func Seen(v, facing orb.Point) orb.Point { return orb.Point{dot(facing, v), cross(facing, v)} }

// Bearing is the heading from one point to another.
func Bearing(from, to orb.Point) float64 { return math.Atan2(to[1]-from[1], to[0]-from[0]) }

// Shorter is an angle the shorter way round.
func Shorter(angle float64) float64 { return angle - 2*math.Pi*math.Floor(angle/(2*math.Pi)+0.5) }

// Piece is a straight, an arc or a turn on the spot. Its Length is negative backwards, and Turn is the change of heading.
type Piece struct{ Length, Turn float64 }

// Undone leads back from the piece's end to its start.
func (p Piece) Undone() Piece { return Piece{-p.Length, -p.Turn} }

// After is the pose at the end of some pieces.
func (p Pose) After(pieces ...Piece) Pose {
	for _, piece := range pieces {
		chord := piece.Length
		if piece.Turn != 0 && chord != 0 {
			chord *= math.Sin(piece.Turn/2) / (piece.Turn / 2)
		}
		if chord != 0 {
			p.At = along(p.At, Facing(p.Yaw+piece.Turn/2), chord)
		}
		p.Yaw += piece.Turn
	}
	return p
}
