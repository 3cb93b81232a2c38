package motion

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Body is a convex outline about the point that a path is for, with x forward and y to the left.
type Body struct {
	// Corners run anticlockwise.
	Corners []orb.Point
	// Inner and Outer are the radii of the largest disc within the body and of the smallest round it, both about that point.
	Inner, Outer float64
	// Left and Right are how far it reaches to each side.
	Left, Right float64

	sides []side
}

// side is the half plane in which the dot product with its normal, (x, y), is less than reach.
type side struct{ x, y, reach float64 }

func (s side) normal() orb.Point { return orb.Point{s.x, s.y} }

// NewBody is the convex hull of some points, which must not lie on one line.
func NewBody(points []orb.Point) *Body {
	b := &Body{Corners: hull(points), Inner: math.Inf(1)}
	for i, corner := range b.Corners {
		edge := minus(b.Corners[(i+1)%len(b.Corners)], corner)
		normal := scaled(orb.Point{edge[1], -edge[0]}, 1/norm(edge))
		b.sides = append(b.sides, side{normal[0], normal[1], dot(normal, corner)})
		b.Inner, b.Outer = min(b.Inner, dot(normal, corner)), max(b.Outer, norm(corner))
		b.Left, b.Right = max(b.Left, corner[1]), max(b.Right, -corner[1])
	}
	return b
}

// hull is Andrew's monotone chain.
func hull(points []orb.Point) (corners []orb.Point) {
	sorted := slices.SortedFunc(slices.Values(points), func(a, b orb.Point) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	for range 2 {
		base := len(corners)
		for _, p := range sorted {
			for n := len(corners); n >= base+2 && cross(minus(corners[n-1], corners[n-2]), minus(p, corners[n-1])) <= 1e-12; n-- {
				corners = corners[:n-1]
			}
			corners = append(corners, p)
		}
		corners = corners[:len(corners)-1]
		slices.Reverse(sorted)
	}
	return corners
}

// Scaled is the body so many times as large.
func (b *Body) Scaled(by float64) *Body {
	corners := make([]orb.Point, len(b.Corners))
	for i, corner := range b.Corners {
		corners[i] = scaled(corner, by)
	}
	return NewBody(corners)
}

// Padded holds all that is within a distance of the body, and at its corners up to a twelfth more.
func (b *Body) Padded(by float64) *Body {
	if by == 0 {
		return b
	}
	var corners []orb.Point
	for i, corner := range b.Corners {
		from, to := b.sides[(i+len(b.sides)-1)%len(b.sides)].normal(), b.sides[i].normal()
		angle := math.Atan2(cross(from, to), dot(from, to))
		count := math.Ceil(angle/(math.Pi/4) - 1e-9)
		for k := 0.5; k < count; k++ {
			corners = append(corners, along(corner, Turned(from, Facing(angle*k/count)), by/math.Cos(angle/count/2)))
		}
	}
	return NewBody(corners)
}

// At gives the corners of the body at a pose.
func (b *Body) At(p Pose) []orb.Point {
	corners, facing := make([]orb.Point, len(b.Corners)), Facing(p.Yaw)
	for i, corner := range b.Corners {
		corners[i] = along(p.At, Turned(corner, facing), 1)
	}
	return corners
}

// Sweeps says whether the body meets the point (x, y) of its own frame as it drives straight ahead for a distance.
func (b *Body) Sweeps(x, y, distance float64) bool {
	if y >= b.Left || -y >= b.Right {
		return false
	}
	for _, s := range b.sides {
		if beyond := s.x*x + s.y*y - s.reach; beyond >= 0 && (s.x <= 0 || beyond >= s.x*distance) {
			return false
		}
	}
	return true
}

// Swings says whether the body meets the point (x, y) of its own frame as it turns on the spot by less than a half turn.
// That is given by its cosine and sine. The body must be clear of the point to begin with.
func (b *Body) Swings(x, y, cos, sin float64) bool {
	u, v := cos*x+sin*y, cos*y-sin*x
	if b.Sweeps(u, v, 0) {
		return true
	}
	// Between the two poses, the body reaches furthest towards the point as a corner passes it.
	for i := range b.Corners {
		if cx, cy := b.Corners[i][0], b.Corners[i][1]; (cx*y-cy*x)*sin > 0 && (u*cy-v*cx)*sin > 0 && cx*cx+cy*cy > x*x+y*y {
			return true
		}
	}
	return false
}

// Overlaps says whether the body at one pose overlaps itself at another.
func (b *Body) Overlaps(p, q Pose) bool { return !b.parts(p, q) && !b.parts(q, p) }

// parts says that a side of the body at one pose has all of the body at another beyond it.
func (b *Body) parts(own, other Pose) bool {
	corners := b.At(Pose{Seen(minus(other.At, own.At), Facing(own.Yaw)), other.Yaw - own.Yaw})
	return slices.ContainsFunc(b.sides, func(s side) bool {
		return !slices.ContainsFunc(corners, func(corner orb.Point) bool { return dot(s.normal(), corner) < s.reach })
	})
}
