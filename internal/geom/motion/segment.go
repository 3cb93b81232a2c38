package motion

import (
	"math"

	"github.com/paulmach/orb"
)

func minus(a, b orb.Point) orb.Point             { return orb.Point{a[0] - b[0], a[1] - b[1]} }
func scaled(a orb.Point, by float64) orb.Point   { return orb.Point{a[0] * by, a[1] * by} }
func along(a, by orb.Point, s float64) orb.Point { return orb.Point{a[0] + s*by[0], a[1] + s*by[1]} }
func dot(a, b orb.Point) float64                 { return a[0]*b[0] + a[1]*b[1] }
func cross(a, b orb.Point) float64               { return a[0]*b[1] - a[1]*b[0] }
func norm(a orb.Point) float64                   { return math.Sqrt(dot(a, a)) }

// Between is the point a share of the way from a to b.
func Between(a, b orb.Point, share float64) orb.Point { return along(a, minus(b, a), share) }

// nearestAlong is the s from 0 to limit that makes offset + s*drift shortest.
func nearestAlong(offset, drift orb.Point, limit float64) float64 {
	if speed := dot(drift, drift); speed > 0 {
		return min(max(-dot(offset, drift)/speed, 0), limit)
	}
	return 0
}

// within is the range of s from 0 to limit in which offset + s*drift is shorter than radius.
func within(offset, drift orb.Point, radius, limit float64) (enter, leave float64, found bool) {
	speed := dot(drift, drift)
	if speed == 0 {
		return 0, limit, dot(offset, offset) < radius*radius
	}
	miss := cross(offset, drift)
	spread := radius*radius*speed - miss*miss
	if spread <= 0 {
		return 0, 0, false
	}
	middle, half := -dot(offset, drift)/speed, math.Sqrt(spread)/speed
	return max(middle-half, 0), min(middle+half, limit), middle+half > 0 && middle-half < limit
}

// Apart is a quick test that is true only if the segments ab and cd are at least the given distance apart.
func Apart(a, b, c, d orb.Point, distance float64) bool {
	beyond := func(p, q, r, s float64) bool {
		return p-r >= distance && p-s >= distance && q-r >= distance && q-s >= distance
	}
	return beyond(a[0], b[0], c[0], d[0]) || beyond(c[0], d[0], a[0], b[0]) ||
		beyond(a[1], b[1], c[1], d[1]) || beyond(c[1], d[1], a[1], b[1])
}

// Nearest gives the least distance between the segments ab and cd, and the share of the way along each at which it is.
func Nearest(a, b, c, d orb.Point) (distance, alongAB, alongCD float64) {
	ab, cd, ac := minus(b, a), minus(d, c), minus(c, a)
	distance = math.Inf(1)
	try := func(s, u float64) {
		if gap := norm(minus(along(a, ab, s), along(c, cd, u))); gap < distance {
			distance, alongAB, alongCD = gap, s, u
		}
	}
	try(0, nearestAlong(ac, cd, 1))
	try(1, nearestAlong(minus(c, b), cd, 1))
	try(nearestAlong(minus(a, c), ab, 1), 0)
	try(nearestAlong(minus(a, d), ab, 1), 1)
	if skew := cross(ab, cd); skew != 0 {
		if s, u := cross(ac, cd)/skew, cross(ac, ab)/skew; s > 0 && s < 1 && u > 0 && u < 1 {
			try(s, u)
		}
	}
	return distance, alongAB, alongCD
}

// Entry gives the share of the way from a to b at which a point first comes nearer than clearance to the segment cd.
func Entry(a, b, c, d orb.Point, clearance float64) (share float64, found bool) {
	ab, cd, ca := minus(b, a), minus(d, c), minus(a, c)
	share = math.Inf(1)
	for _, end := range [2]orb.Point{c, d} {
		if enter, _, ok := within(minus(a, end), ab, clearance, 1); ok {
			share, found = min(share, enter), true
		}
	}
	if length := norm(cd); length > 0 {
		aside, drift := orb.Point{cross(cd, ca) / length}, orb.Point{cross(cd, ab) / length}
		// A point that comes into the strip beyond either end meets the disc there first.
		if enter, _, ok := within(aside, drift, clearance, 1); ok {
			if ahead := dot(along(ca, ab, enter), cd); ahead >= 0 && ahead <= length*length {
				share, found = min(share, enter), true
			}
		}
	}
	return share, found
}
