package motion

import (
	"iter"
	"math"

	"github.com/paulmach/orb"
)

// Index finds the segments near a segment. It numbers them from zero in the order in which they are added.
type Index struct {
	side    float64
	buckets map[uint64][]int32
	// seen holds the last query that gave each segment.
	seen  []int
	query int
}

// NewIndex makes an index whose buckets have the given side, best about twice the radius of a query.
func NewIndex(side float64) *Index { return &Index{side: side, buckets: map[uint64][]int32{}} }

// Add files a segment.
func (x *Index) Add(a, b orb.Point) {
	id := int32(len(x.seen))
	x.seen = append(x.seen, 0)
	for key := range x.keys(a, b, 0) {
		if bucket := x.buckets[key]; len(bucket) == 0 || bucket[len(bucket)-1] != id {
			x.buckets[key] = append(bucket, id)
		}
	}
}

// AppendNear appends, once each, all segments within radius of ab and perhaps some further off.
func (x *Index) AppendNear(ids []int32, a, b orb.Point, radius float64) []int32 {
	x.query++
	for key := range x.keys(a, b, radius) {
		for _, id := range x.buckets[key] {
			if x.seen[id] != x.query {
				x.seen[id], ids = x.query, append(ids, id)
			}
		}
	}
	return ids
}

// keys gives the buckets within radius of a segment, a column at a time.
func (x *Index) keys(a, b orb.Point, radius float64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		a, b, radius := scaled(a, 1/x.side), scaled(b, 1/x.side), radius/x.side
		if a[0] > b[0] {
			a, b = b, a
		}
		for col := math.Floor(a[0] - radius); col <= b[0]+radius; col++ {
			low, high := a[1], b[1]
			if width := b[0] - a[0]; width > 1 {
				low = Between(a, b, max(0, (col-radius-a[0])/width))[1]
				high = Between(a, b, min(1, (col+1+radius-a[0])/width))[1]
			}
			if low > high {
				low, high = high, low
			}
			for row := math.Floor(low - radius); row <= high+radius; row++ {
				if !yield(uint64(int64(col))<<32 ^ uint64(int64(row))) {
					return
				}
			}
		}
	}
}

// Place names one leg of one robot.
type Place struct {
	Robot, Leg int
}

// Neighbours gives, once each, all pairs of different robots' legs whose segments lie within radius of each other,
// and perhaps some further apart. The first of a pair is the robot with the lower index.
func Neighbours(fleet [][]Leg, radius float64) iter.Seq2[Place, Place] {
	return func(yield func(a, b Place) bool) {
		var length, count float64
		for _, legs := range fleet {
			for _, leg := range legs {
				length, count = length+norm(minus(leg.To, leg.From)), count+1
			}
		}
		// Small bodies on long legs need no small buckets.
		index := NewIndex(max(4*radius, length/count, 1e-3))
		var places []Place
		var near []int32
		for robot, legs := range fleet {
			for i, leg := range legs {
				near = index.AppendNear(near[:0], leg.From, leg.To, radius)
				for _, id := range near {
					if !yield(places[id], Place{robot, i}) {
						return
					}
				}
			}
			for i, leg := range legs {
				index.Add(leg.From, leg.To)
				places = append(places, Place{robot, i})
			}
		}
	}
}
