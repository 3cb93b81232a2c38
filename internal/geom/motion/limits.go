package motion

import (
	"cmp"
	"math"
)

// CornerCut is how far, in metres, a robot may pass inside a corner of its path. So a sharp corner costs
// all but a stop, and an arc that is drawn in short chords is driven through.
const CornerCut = 0.01

// Limits say how a robot can move, in metres, radians and seconds.
//
// Without an Acceleration it changes speed at once. Without a TurnRate, the Acceleration also limits it
// sideways. With neither it is not Timed: it drives every path at full speed.
type Limits struct {
	Speed, Acceleration, TurnRate float64
}

// Timed says that stops and turns take time.
func (l Limits) Timed() bool { return l.Acceleration > 0 || l.TurnRate > 0 }

// Or fills in what is zero from other limits.
func (l Limits) Or(other Limits) Limits {
	return Limits{cmp.Or(l.Speed, other.Speed), cmp.Or(l.Acceleration, other.Acceleration), cmp.Or(l.TurnRate, other.TurnRate)}
}

// BrakingDistance is the metres that a stop from full speed takes.
func (l Limits) BrakingDistance() float64 {
	if l.Acceleration == 0 {
		return 0
	}
	return l.Speed * l.Speed / (2 * l.Acceleration)
}

// EasyRadius is that of the tightest arc that needs no slowing down.
func (l Limits) EasyRadius() float64 {
	switch {
	case l.TurnRate > 0:
		return l.Speed / l.TurnRate
	case l.Acceleration > 0:
		return l.Speed * l.Speed / l.Acceleration
	}
	return 0
}

func (l Limits) arcSpeed(radius float64) float64 {
	switch {
	case l.TurnRate > 0:
		return min(l.Speed, l.TurnRate*radius)
	case l.Acceleration > 0:
		return min(l.Speed, math.Sqrt(l.Acceleration*radius))
	}
	return l.Speed
}

// CornerSeconds is what an arc between two long straights adds to driving through their corner at full speed.
// For a radius of 0 it is that of a sharp corner. A wide arc saves time.
func (l Limits) CornerSeconds(angle, radius float64) float64 {
	if !l.Timed() {
		return 0
	}
	radius = max(radius, sharpRadius(math.Cos(angle/2)))
	speed := l.arcSpeed(radius)
	seconds := radius*angle/speed - 2*radius*math.Tan(angle/2)/l.Speed
	if l.Acceleration > 0 {
		seconds += (l.Speed - speed) * (l.Speed - speed) / (l.Acceleration * l.Speed)
	}
	return seconds
}

// CornerRadius is that of the widest arc that stays within CornerCut of a corner and takes at most half of the
// shorter of its steps. The sine and cosine are of half its angle.
func CornerRadius(sine, cosine, step float64) float64 {
	return min(sharpRadius(cosine), step/2*cosine/sine)
}

// sharpRadius is that of the widest arc within CornerCut of a corner, given the cosine of half its angle.
func sharpRadius(halfCosine float64) float64 {
	return CornerCut * halfCosine / max(1-halfCosine, 1e-15)
}

// Chords is the number of corners that stand for an arc, such that a robot drives them at the arc's own radius.
func Chords(angle, radius float64) int {
	return max(1, int(math.Ceil(angle/(2*math.Acos(radius/(radius+CornerCut)))-0.05)))
}

// LongestChord is the longest step of an arc that is drawn with so many Chords, and is no wider than it needs to be.
func (l Limits) LongestChord() float64 {
	return 2 * math.Sqrt(CornerCut*(2*l.EasyRadius()+CornerCut)) * min(l.EasyRadius()/CornerCut, 1)
}
