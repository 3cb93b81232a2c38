package floor

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// walls files the centres of the closed pixels beside open ones by place. A body cannot get to any other without meeting these.
type walls struct {
	side       float64
	cols, rows int
	// The points of a square are those from its entry in first up to the next square's.
	first  []int32
	points []spot
}

// spot is a point. Unlike an array, it is kept in registers, which halves the time of the loops here.
type spot struct{ x, y float64 }

func newWalls(open *raster.Mask, reach float64) *walls {
	w := &walls{side: max(reach/2, 2)}
	w.cols, w.rows = w.square(float64(open.Width))+1, w.square(float64(open.Height))+1
	var points []orb.Point
	for p := range open.Dilated(1.5).Without(open).Pixels() {
		points = append(points, p.Centre())
	}
	for x := -1; x <= open.Width; x++ {
		points = append(points, orb.Point{float64(x), -1}, orb.Point{float64(x), float64(open.Height)})
	}
	for y := range open.Height {
		points = append(points, orb.Point{-1, float64(y)}, orb.Point{float64(open.Width), float64(y)})
	}
	w.first, w.points = make([]int32, w.cols*w.rows+2), make([]spot, len(points))
	for _, p := range points {
		w.first[w.square(p[1])*w.cols+w.square(p[0])+2]++
	}
	for i := 1; i < len(w.first); i++ {
		w.first[i] += w.first[i-1]
	}
	for _, p := range points {
		next := &w.first[w.square(p[1])*w.cols+w.square(p[0])+1]
		w.points[*next] = spot{p[0], p[1]}
		*next++
	}
	return w
}

func (w *walls) square(coordinate float64) int { return int(max(coordinate+1, 0) / w.side) }

// rowsNear gives the first and last rows of the squares within reach of a segment, their first column and the one after their last.
func (w *walls) rowsNear(a, b orb.Point, reach float64) (low, high, left, right int) {
	left, right = min(w.square(min(a[0], b[0])-reach), w.cols), min(w.square(max(a[0], b[0])+reach)+1, w.cols)
	return w.square(min(a[1], b[1]) - reach), min(w.square(max(a[1], b[1])+reach), w.rows-1), left, right
}

func (w *walls) inRow(row, left, right int) []spot {
	return w.points[w.first[row*w.cols+left]:w.first[row*w.cols+right]]
}

// swept says whether a body meets a wall as it drives straight ahead.
func (w *walls) swept(body *motion.Body, from, facing orb.Point, distance float64) bool {
	x, y, cos, sin := from[0], from[1], facing[0], facing[1]
	low, high, left, right := w.rowsNear(from, orb.Point{x + distance*cos, y + distance*sin}, body.Outer)
	for row := low; row <= high; row++ {
		for _, p := range w.inRow(row, left, right) {
			dx, dy := p.x-x, p.y-y
			if body.Sweeps(cos*dx+sin*dy, cos*dy-sin*dx, distance) {
				return true
			}
		}
	}
	return false
}

// swingRoom is as much of a turn on the spot as a body can make, to within a tenth and some precision.
// With none, it is all of the turn or else 0.
func (w *walls) swingRoom(body *motion.Body, at motion.Pose, turn, precision float64) float64 {
	x, y, reach := at.At[0], at.At[1], body.Outer*body.Outer
	sin, cos := math.Sincos(at.Yaw)
	by, along := math.Sincos(turn)
	low, high, left, right := w.rowsNear(at.At, at.At, body.Outer)
	met := make([]spot, 0, 32)
	for row := low; row <= high; row++ {
		for _, p := range w.inRow(row, left, right) {
			dx, dy := p.x-x, p.y-y
			if dx*dx+dy*dy >= reach {
				continue
			}
			if seen := (spot{cos*dx + sin*dy, cos*dy - sin*dx}); body.Swings(seen.x, seen.y, along, by) {
				if met = append(met, seen); precision == 0 {
					return 0
				}
			}
		}
	}
	if len(met) == 0 {
		return turn
	}
	fits := 0.0
	for math.Abs(turn-fits) > precision+0.1*math.Abs(fits) {
		middle := fits + (turn-fits)/3
		by, along = math.Sincos(middle)
		if slices.ContainsFunc(met, func(p spot) bool { return body.Swings(p.x, p.y, along, by) }) {
			turn = middle
		} else {
			fits = middle
		}
	}
	return fits
}
