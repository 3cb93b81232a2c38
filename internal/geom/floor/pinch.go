package floor

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Pinch is a gap that is too narrow for the body, on the widest way to floor that is out of reach.
// It has the layout of planner.Pinch, and is in world metres.
type Pinch struct {
	At          orb.Point
	Width, Area float64
}

// neck is the narrowest pixel on the way into some of the floor's Parts.
type neck struct {
	at raster.Pixel
	// behind lists those parts, and all that lie beyond them. work counts their pixels from which there is something to sweep.
	behind []int
	work   int
	// depth counts the necks before it on the way.
	depth int
}

// pinches finds the few gaps with the most of some lost floor behind them, down to an area in square metres.
func (r *Reach) pinches(lost *raster.Mask, least float64) (pinches []Pinch) {
	const few = 5
	necks := r.necks(lost)
	// Widening a neck wins nothing until those before it are widened too.
	worth := func(n *neck) int { return n.work / (n.depth + 1) / (n.depth + 1) }
	slices.SortStableFunc(necks, func(a, b *neck) int { return cmp.Compare(worth(b), worth(a)) })
	blocked := r.Free.Complement()
	for _, n := range necks[:min(few, len(necks))] {
		chosen := make([]bool, len(r.Parts.Area))
		for _, part := range n.behind {
			chosen[part] = true
		}
		if area := r.Area(r.Parts.Mask(chosen).Dilated(r.Tool).Intersection(lost)); area >= least {
			middle, width := r.gapAt(n.at.Centre(), blocked)
			pinches = append(pinches, Pinch{r.ToWorld()(middle), width * r.Resolution, area})
		}
	}
	slices.SortStableFunc(pinches, func(a, b Pinch) int { return cmp.Compare(b.Area, a.Area) })
	return pinches
}

// roominess grades each pixel by its distance from what is not free, up to top for a standable one.
// Grade 0 is so near that a gap there is a crack in a wall, and no way through.
func (f *Floor) roominess() (grades []uint8, top uint8) {
	const mostGrades = 12
	grades = make([]uint8, f.Width*f.Height)
	least := max(f.Radius/3, 1)
	for radius := least; radius < f.Radius; radius += max((f.Radius-least)/mostGrades, 0.25) {
		top++
		raster.Fill(grades, f.Free.Eroded(radius), top)
	}
	raster.Fill(grades, f.Standable, top+1)
	return grades, top + 1
}

// necks floods the free floor from what is reachable, always by the roomiest pixel, and notes how it first gets into each part.
func (r *Reach) necks(lost *raster.Mask) (necks []*neck) {
	grades, top := r.roominess()
	work := r.Parts.Count(r.Standable.Intersection(lost.Dilated(r.Tool)))
	seen, cameBy := r.Reachable.Clone(), make([]uint8, len(grades))
	entered, above := slices.Clone(r.Reached), make([][]*neck, len(work))
	// One cluttered spot is one neck. They are filed by squares as wide as the body.
	bySquare, side := map[raster.Pixel]*neck{}, int(2*r.Radius)+1
	neckAt := func(p raster.Pixel, depth int) *neck {
		square := raster.Pixel{X: p.X / side, Y: p.Y / side}
		for i := range 9 {
			n := bySquare[square.Add(raster.Pixel{X: i%3 - 1, Y: i/3 - 1})]
			if n != nil && planar.Distance(n.at.Centre(), p.Centre()) <= 2*r.Radius {
				return n
			}
		}
		necks = append(necks, &neck{at: p, depth: depth})
		bySquare[square] = necks[len(necks)-1]
		return bySquare[square]
	}
	enter := func(part int, first raster.Pixel) {
		narrowest, from := r.wayBack(first, grades, cameBy)
		// This bounds the work on a map that is all specks, where only the first necks on a way are worth naming.
		const mostNested = 64
		chain := above[r.Parts.At(from)]
		if len(chain) < mostNested {
			if n := neckAt(narrowest, len(chain)); !slices.Contains(chain, n) {
				chain = append(slices.Clip(chain), n)
			}
		}
		entered[part], above[part] = true, chain
		for _, n := range chain {
			n.behind, n.work = append(n.behind, part), n.work+work[part]
		}
	}
	queues := make([][]raster.Pixel, top+1)
	queues[top] = slices.Collect(r.Reachable.Rim().Pixels())
	for grade := top; grade > 0; {
		if len(queues[grade]) == 0 {
			grade--
			continue
		}
		at := queues[grade][0]
		queues[grade] = queues[grade][1:]
		for way, step := range raster.Steps {
			next := at.Add(step)
			if !seen.InBounds(next) || seen.Has(next) || grades[seen.Index(next)] == 0 {
				continue
			}
			seen.Add(next)
			own := grades[seen.Index(next)]
			cameBy[seen.Index(next)], queues[own], grade = uint8(way), append(queues[own], next), max(grade, own)
			if own == top && grades[seen.Index(at)] < top && !entered[r.Parts.At(next)] {
				enter(r.Parts.At(next), next)
			}
		}
	}
	return necks
}

// wayBack follows the flood back from a part's first pixel to the standable pixel that it came from.
func (f *Floor) wayBack(first raster.Pixel, grades, cameBy []uint8) (narrowest, from raster.Pixel) {
	back := func(p raster.Pixel) raster.Pixel { return p.Add(raster.Steps[(cameBy[f.Free.Index(p)]+2)%4]) }
	var tight []raster.Pixel
	least := uint8(math.MaxUint8)
	for from = back(first); !f.Standable.Has(from); from = back(from) {
		if grade := grades[f.Free.Index(from)]; grade < least {
			least, tight = grade, append(tight[:0], from)
		} else if grade == least {
			tight = append(tight, from)
		}
	}
	return tight[len(tight)/2], from
}

// gapAt measures from the nearest blocked pixel to the nearest on the other side of a point.
func (f *Floor) gapAt(p orb.Point, blocked *raster.Mask) (middle orb.Point, width float64) {
	// The body may be stopped by a costmap's band or a fence, with no blocked pixel near.
	within := 2*f.Radius + 2
	nearest, found := blocked.Nearest(p, within)
	if !found {
		return p, 2 * f.Radius
	}
	a := nearest.Centre()
	middle, width = p, 2*planar.Distance(a, p)
	best := math.Inf(1)
	for span := range raster.NewStroke(p, p, within).Spans(f.Height) {
		for x := span.From; x < span.To; x++ {
			b := orb.Point{float64(x), float64(span.Y)}
			along := (a[0]-p[0])*(b[0]-p[0]) + (a[1]-p[1])*(b[1]-p[1])
			isOpposite := along < -0.5*planar.Distance(a, p)*planar.Distance(b, p)
			if distance := planar.Distance(a, b); isOpposite && distance < best && !f.Free.Has(raster.PixelAt(b)) {
				best, middle, width = distance, motion.Between(a, b, 0.5), distance
			}
		}
	}
	return middle, width - 1
}
