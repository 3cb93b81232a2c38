package motion

import (
	"math"

	"github.com/paulmach/orb"
)

// Curve is a way from one pose to another. Pieces that it does not need are zero.
type Curve [5]Piece

// noAngle, in radians, is one that only rounding errors have.
const noAngle = 1e-7

// AppendPivots appends the ways between two poses for a vehicle that turns on the spot: a turn, a straight and a turn.
// A long turn is also offered the other way round, where there may be more room.
func AppendPivots(curves []Curve, from, to Pose, reverse bool) []Curve {
	length := norm(minus(to.At, from.At))
	add := func(yaw, length float64) {
		first, last := Shorter(yaw-from.Yaw), Shorter(to.Yaw-yaw)
		curves = append(curves, Curve{{0, first}, {length, 0}, {0, last}})
		if math.Abs(first) > math.Pi/2+noAngle {
			curves = append(curves, Curve{{0, first - math.Copysign(2*math.Pi, first)}, {length, 0}, {0, last}})
		}
		if math.Abs(last) > math.Pi/2+noAngle {
			curves = append(curves, Curve{{0, first}, {length, 0}, {0, last - math.Copysign(2*math.Pi, last)}})
		}
	}
	if length < 1e-7 {
		add(from.Yaw, 0)
		return curves
	}
	yaw := Bearing(from.At, to.At)
	if add(yaw, length); reverse {
		add(yaw+math.Pi, -length)
	}
	return curves
}

// AppendCurves appends the curves of some radius between two poses, among which is the shortest: those of Dubins (1957)
// or, with reverse, also those of Reeds and Shepp (1990). Each is a chain of circles that touch, with at most one straight.
func AppendCurves(curves []Curve, from, to Pose, radius float64, reverse bool) []Curve {
	c := chains{curves: curves, from: from.Yaw, to: to.Yaw, radius: radius, reverse: reverse}
	leaves, arrives := Facing(from.Yaw+math.Pi/2), Facing(to.Yaw+math.Pi/2)
	for _, first := range [2]float64{1, -1} {
		for _, last := range [2]float64{1, -1} {
			span := minus(along(to.At, arrives, last*radius), along(from.At, leaves, first*radius))
			c.first, c.last, c.apart, c.bearing = first, last, norm(span), from.Yaw
			if c.apart > 1e-9*radius {
				c.bearing = math.Atan2(span[1], span[0])
			}
			if c.withStraight(0, 0); first == last {
				c.threeArcs()
			} else if reverse {
				c.fourArcs()
			}
			if reverse {
				c.withStraight(1, 0)
				c.withStraight(0, 1)
				c.withStraight(1, 1)
			}
		}
	}
	return c.curves
}

// chains makes the curves from one circle to another, whose centres are so far apart on a bearing.
// A circle's hand is 1 if it is on the vehicle's left, and -1 on its right.
type chains struct {
	curves           []Curve
	from, to, radius float64
	reverse          bool

	first, last    float64
	apart, bearing float64
}

// arc turns from one heading to another on a circle: forwards, or else the shorter way.
func (c *chains) arc(hand, from, to float64, forwards bool) Piece {
	angle := Shorter(hand * (to - from))
	if math.Abs(angle) < noAngle {
		return Piece{}
	}
	if angle < 0 && forwards {
		angle += 2 * math.Pi
	}
	return Piece{angle * c.radius, hand * angle}
}

// withStraight adds the curves with a straight, and with so many quarter circles, 0 or 1, before and after it.
func (c *chains) withStraight(before, after float64) {
	enters, leaves := c.first*(1-2*before), c.last*(1-2*after)
	aside, taken := (leaves-enters)*c.radius, 2*c.radius*(before+after)
	squared := c.apart*c.apart - aside*aside
	if squared < taken*taken-1e-9*c.radius*c.radius {
		return
	}
	length := math.Sqrt(max(squared, 0))
	skew := 0.0
	if aside != 0 {
		skew = math.Atan2(aside, length)
	}
	if yaw := c.bearing - skew; taken == 0 {
		c.curves = append(c.curves, Curve{c.arc(c.first, c.from, yaw, true), {length, 0}, c.arc(c.last, yaw, c.to, true)})
	}
	if !c.reverse {
		return
	}
	for _, gear := range [2]float64{1, -1} {
		yaw := c.bearing - gear*skew + (1-gear)*math.Pi/2
		in, out := yaw-before*gear*enters*math.Pi/2, yaw+after*gear*leaves*math.Pi/2
		curve := Curve{
			c.arc(c.first, c.from, in, false), c.arc(enters, in, yaw, false), {gear * (length - taken), 0},
			c.arc(leaves, yaw, out, false), c.arc(c.last, out, c.to, false),
		}
		if taken > 0 || gear < 0 || curve[0].Length < 0 || curve[4].Length < 0 {
			c.curves = append(c.curves, curve)
		}
	}
}

// through adds the curve along a chain of circles, given the bearing from each centre to the next.
func (c *chains) through(forwards bool, bearings ...float64) {
	var curve Curve
	hand, yaw := c.first, c.from
	for i, bearing := range bearings {
		touch := bearing + hand*math.Pi/2
		curve[i] = c.arc(hand, yaw, touch, forwards)
		hand, yaw = -hand, touch
	}
	curve[len(bearings)] = c.arc(hand, yaw, c.to, forwards)
	c.curves = append(c.curves, curve)
}

func (c *chains) threeArcs() {
	if c.apart > 4*c.radius {
		return
	}
	spread := math.Acos(c.apart / (4 * c.radius))
	for _, angle := range [2]float64{spread, -spread} {
		if c.through(true, c.bearing+angle, c.bearing-angle); c.reverse {
			c.through(false, c.bearing+angle, c.bearing-angle)
		}
	}
}

// fourArcs adds the chains whose two middle arcs are equal: their centres form a trapezium or a zigzag.
func (c *chains) fourArcs() {
	apart := c.apart / (2 * c.radius)
	if apart <= 1 {
		spread := math.Acos((apart + 1) / 2)
		c.through(false, c.bearing+spread, c.bearing+math.Pi, c.bearing-spread)
		c.through(false, c.bearing-spread, c.bearing+math.Pi, c.bearing+spread)
	}
	if apart >= 1 && apart <= 3 {
		spread := math.Acos(min((apart*apart+3)/(4*apart), 1))
		for _, angle := range [2]float64{spread, -spread} {
			middle := minus(orb.Point{apart, 0}, scaled(Facing(angle), 2))
			c.through(false, c.bearing+angle, c.bearing+math.Atan2(middle[1], middle[0]), c.bearing+angle)
		}
	}
}
