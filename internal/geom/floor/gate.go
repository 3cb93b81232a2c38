package floor

import (
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// Gate is a gap, such as a door, that is too narrow for a body to swing round in.
type Gate struct {
	// Pose is at its middle, and faces straight through.
	motion.Pose
	// Skew is the sine of the angle at which a step crosses it.
	Skew float64
}

// Gates yields those that a straight step passes through. A disc has none.
func (s *Space) Gates(from, to orb.Point) iter.Seq[Gate] {
	return func(yield func(Gate) bool) {
		length := math.Hypot(to[0]-from[0], to[1]-from[1])
		if s.Body == nil || length == 0 {
			return
		}
		cos, sin, stride := (to[0]-from[0])/length, (to[1]-from[1])/length, s.Body.Outer
		for done, last := 0.0, math.Inf(-1); done < length; done += stride {
			half := min(stride, length-done) / 2
			at := orb.Point{from[0] + (done+half)*cos, from[1] + (done+half)*sin}
			if s.Slack(at) > half {
				continue
			}
			left, right, found := s.walls.jambs(at, cos, sin, 2*s.Body.Outer)
			if !found {
				continue
			}
			// The step's own frame has it along the x axis. A gate may be found from the pieces on both sides of it.
			crosses := done + half + left.x + (right.x-left.x)*left.y/(left.y-right.y)
			if crosses < max(last+stride, 0) || crosses >= length {
				continue
			}
			last = crosses
			middle := motion.Turned(orb.Point{(left.x + right.x) / 2, (left.y + right.y) / 2}, orb.Point{cos, sin})
			skew := math.Atan2(right.x-left.x, left.y-right.y)
			if !yield(Gate{motion.Pose{At: orb.Point{at[0] + middle[0], at[1] + middle[1]}, Yaw: math.Atan2(sin, cos) + skew}, math.Abs(math.Sin(skew))}) {
				return
			}
		}
	}
}

// jambs are two wall points near a place, one on each side of a heading, that are nearest to each other and less than
// some width apart. They are in the frame of that heading.
func (w *walls) jambs(at orb.Point, cos, sin, width float64) (left, right spot, found bool) {
	var room [2][96]spot
	sides := [2][]spot{room[0][:0], room[1][:0]}
	low, high, first, last := w.rowsNear(at, at, 0.75*width)
	for row := low; row <= high; row++ {
		for _, p := range w.inRow(row, first, last) {
			dx, dy := p.x-at[0], p.y-at[1]
			if seen := (spot{cos*dx + sin*dy, cos*dy - sin*dx}); seen.y > 0 {
				sides[0] = append(sides[0], seen)
			} else {
				sides[1] = append(sides[1], seen)
			}
		}
	}
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return left, right, false
	}
	nearest := func(points []spot, to spot) (best spot) {
		least := math.Inf(1)
		for _, p := range points {
			if squared := (p.x-to.x)*(p.x-to.x) + (p.y-to.y)*(p.y-to.y); squared < least {
				best, least = p, squared
			}
		}
		return best
	}
	right = nearest(sides[1], nearest(sides[0], spot{}))
	left = nearest(sides[0], right)
	return left, right, math.Hypot(left.x-right.x, left.y-right.y) < width
}
