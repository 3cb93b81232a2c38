package lattice

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// Swath is a straight lane, whatever stands in its way.
type Swath [2]orb.Point

// Nearest is the vertex that is fewest steps from a point, or -1 if there is no reachable floor near it.
func (l *Lattice) Nearest(p orb.Point) int32 {
	if v := l.territories.holder(raster.PixelAt(p)); v >= 0 {
		return v
	}
	for _, radius := range [2]float64{2, 2*l.spec.Floor.Radius + l.spec.Pitch} {
		if pixel, found := l.spec.Reachable.Nearest(p, radius); found {
			return l.territories.holder(pixel)
		}
	}
	return -1
}

// Direction is that of the lanes of a Directed graph near a point.
func (l *Lattice) Direction(g *cellgraph.Graph, p orb.Point) (along orb.Point, known bool) {
	v := l.Nearest(p)
	if v < 0 {
		return along, false
	}
	if along = orb.Point(l.waypoints[v].area.frame); g.Lanes[v] == cellgraph.AlongColumn {
		along = orb.Point{-along[1], along[0]}
	}
	return along, true
}

// Swaths lays straight lanes over some floor, for a vehicle that cannot follow a walk from cell to cell. They run as the
// lanes of a Directed graph do. Each connected piece has them placed to suit itself, and the largest piece's come first.
// A unit of floor is worth so many times the usual length of lane, and each lane costs a turn.
func (l *Lattice) Swaths(g *cellgraph.Graph, over *raster.Mask, worth, turn float64) (swaths []Swath) {
	labels, label := slices.Repeat([]int16{-1}, over.Width*over.Height), make([]int16, len(l.waypoints))
	for v, w := range l.waypoints {
		if label[v] = int16(2 * slices.Index(l.areas, w.area)); g.Lanes[v] == cellgraph.AlongColumn {
			label[v]++
		}
	}
	depth := l.spec.Pitch/2 + 1
	near := over.Dilated(depth)
	for p := range near.Intersection(l.spec.Reachable).Pixels() {
		labels[over.Index(p)] = label[l.territories.holder(p)]
	}
	raster.Spread(labels, near.Intersection(l.spec.Floor.Free), int(2*depth))
	raster.Fill(labels, near.Without(over), -1)
	parts := raster.PartsOf(over.Width, over.Height, labels)
	pieces, order := make([][]raster.Span, len(parts.Area)), make([]int, len(parts.Area))
	for part, span := range parts.Spans() {
		pieces[part], order[part] = append(pieces[part], span), part
	}
	slices.SortStableFunc(order, func(a, b int) int { return parts.Area[b] - parts.Area[a] })
	for _, part := range order {
		if float64(parts.Area[part])*worth < turn*l.spec.Pitch {
			break
		}
		f := l.areas[parts.Label[part]/2].frame
		if parts.Label[part]%2 == 1 {
			f = frame{-f[1], f[0]}
		}
		swaths = append(swaths, swathsOver(pieces[part], f, l.spec.Pitch, worth, turn)...)
	}
	return swaths
}

// strip is the pixels of a piece at one distance across its lanes: how many, and how far along the first and last are.
type strip struct{ count, first, last float64 }

// swathsOver places lanes along a frame's rows, such that the floor that they sweep is worth the most beyond their cost.
func swathsOver(piece []raster.Span, f frame, pitch, worth, turn float64) (swaths []Swath) {
	wide := min(int(math.Ceil(2*pitch-1e-6)), maxStepsPerPitch)
	step, low, high := pitch/float64(wide), math.Inf(1), math.Inf(-1)
	for _, span := range piece {
		for _, x := range [2]int{span.From, span.To - 1} {
			across := f.toLattice(orb.Point{float64(x), float64(span.Y)})[1]
			low, high = min(low, across), max(high, across)
		}
	}
	low -= step / 2
	strips := slices.Repeat([]strip{{0, math.Inf(1), math.Inf(-1)}}, int((high-low)/step)+1)
	for _, span := range piece {
		for x := span.From; x < span.To; x++ {
			at := f.toLattice(orb.Point{float64(x), float64(span.Y)})
			s := &strips[int((at[1]-low)/step)]
			*s = strip{s.count + 1, min(s.first, at[0]), max(s.last, at[0])}
		}
	}
	// best[i] is the most that the first i strips yield, with a last lane that takes width[i] of them.
	best, width, perPixel := make([]float64, len(strips)+1), make([]int, len(strips)+1), max(int(math.Round(1/step)), 1)
	for i := 1; i <= len(strips); i++ {
		best[i] = best[i-1]
		pixels, row, length := 0.0, 0.0, 0.0
		for w := 1; w <= min(wide, i); w++ {
			if pixels, row = pixels+strips[i-w].count, row+strips[i-w].count; w > perPixel {
				row -= strips[i-w+perPixel].count
			}
			length = max(length, row/(float64(perPixel)*step))
			if yield := best[i-w] + worth*pixels/pitch - length - turn; yield > best[i]+1e-9 {
				best[i], width[i] = yield, w
			}
		}
	}
	for i := len(strips); i > 0; i -= max(width[i], 1) {
		if width[i] == 0 {
			continue
		}
		first, last := math.Inf(1), math.Inf(-1)
		for _, s := range strips[i-width[i] : i] {
			first, last = min(first, s.first), max(last, s.last)
		}
		// A lane with width to spare stays a pitch from the one before, as turns may need just that.
		across := low + (float64(i)-float64(width[i])/2)*step
		if width[i-width[i]] > 0 {
			across = low + (float64(i-width[i])+min(float64(wide)/2, float64(width[i])))*step
		}
		swaths = append(swaths, Swath{f.toMap(orb.Point{first, across}), f.toMap(orb.Point{last + 1e-3, across})})
	}
	return swaths
}
