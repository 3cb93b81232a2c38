package lattice

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const (
	// mostFrames is the most lattice directions on one floor.
	mostFrames = 6
	// leastFrameGain, in pitches, is the length of wall that a further direction must bring into line.
	leastFrameGain = 8
)

// wall is a straight piece of a floor's edge.
type wall struct {
	from, to      orb.Point
	length, angle float64
	// firmness is from 0 for a scrap of clutter, to 1 for a wall that a lane could follow.
	firmness float64
}

func wallsOf(floor *raster.Mask, pitch float64) (walls []wall) {
	simplifier := simplify.DouglasPeucker(max(pitch/5, 1.5))
	for _, outline := range floor.Parts().Outlines(int(pitch * pitch)) {
		for _, ring := range outline {
			line := simplifier.LineString(orb.LineString(ring))
			for i := 1; i < len(line); i++ {
				a, b := line[i-1], line[i]
				length := planar.Distance(a, b)
				walls = append(walls, wall{a, b, length, math.Atan2(b[1]-a[1], b[0]-a[0]), min(max(length/pitch-1, 0)/2, 1)})
			}
		}
	}
	return walls
}

// ragged is from 0 where a wall runs along or across lanes at an angle, to 1 where lanes meet it in steps that leave scraps.
func (w *wall) ragged(angle float64) float64 {
	const inLine, outOfLine = 2 * degree, 10 * degree
	quarters := (w.angle - angle) / (math.Pi / 2)
	return w.firmness * min(max(math.Abs(quarters-math.RoundToEven(quarters))*math.Pi/2-inLine, 0)/(outOfLine-inLine), 1)
}

// price is what a unit of the wall's length costs lanes at an angle: 1 for lanes that all end at it, square on.
func (w *wall) price(angle float64) float64 {
	const raggedPrice = 0.5
	return math.Abs(math.Sin(w.angle-angle)) + raggedPrice*w.ragged(angle)
}

// frameAngles gives the main angle, and then others within 45 degrees of it along which much wall lines up.
func frameAngles(walls []wall, main, pitch float64) []float64 {
	angles := []float64{main}
	var left []wall
	var raggedness []float64
	for _, w := range walls {
		if ragged := w.ragged(main); ragged > 0 {
			left, raggedness = append(left, w), append(raggedness, ragged)
		}
	}
	var tried []float64
	for angle := main - 45*degree; angle < main+45*degree; angle += degree {
		tried = append(tried, angle)
	}
	for len(angles) < mostFrames {
		gains := make([]float64, len(tried))
		parallel.Each(len(gains), func(i int) {
			angle, gain := tried[i], 0.0
			for k := range left {
				if raggedness[k] > 0 {
					gain += left[k].length * max(raggedness[k]-left[k].ragged(angle), 0)
				}
			}
			gains[i] = gain
		})
		if slices.Max(gains) <= leastFrameGain*pitch {
			break
		}
		best := tried[slices.Index(gains, slices.Max(gains))]
		angles = append(angles, best)
		for i := range left {
			raggedness[i] = min(raggedness[i], left[i].ragged(best))
		}
	}
	return angles
}
