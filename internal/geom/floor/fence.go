package floor

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Fence is polygons, in world metres, that bind the body exactly and not to the nearest pixel.
type Fence struct {
	// The body stays within the union of Boundary, if there is one, and out of Exclusions.
	Boundary, Exclusions orb.MultiPolygon
}

// Equal says whether two fences have the same polygons.
func (f Fence) Equal(other Fence) bool {
	return f.Boundary.Equal(other.Boundary) && f.Exclusions.Equal(other.Exclusions)
}

func (f Fence) isSet() bool { return len(f.Boundary)+len(f.Exclusions) > 0 }

// enclosed is the pixels whose centres are on the right side of the fence.
func (f Fence) enclosed(p raster.Placement) *raster.Mask {
	excluded := Inside(p, f.Exclusions...)
	if len(f.Boundary) == 0 {
		return excluded.Complement()
	}
	return Inside(p, f.Boundary...).Without(excluded)
}

// barrier keeps a body, of a radius in pixels, off the fence's lines.
func (f Fence) barrier(p raster.Placement, enclosed *raster.Mask, radius float64) Barrier {
	// A clear path strays less than this from the centres of open pixels towards those of closed ones.
	const stray = 0.49
	radius = min(max(radius+stray, leastClearance), float64(p.Width+p.Height))
	near, around := p.NewMask(), orb.Bound{Max: orb.Point{float64(p.Width), float64(p.Height)}}.Pad(radius+1)
	closeOff := func(a, b orb.Point) { near.AddStroke(raster.NewStroke(a, b, radius)) }
	sides(project.MultiPolygon(f.Exclusions.Clone(), p.ToPixels), around, closeOff)
	boundary := project.MultiPolygon(f.Boundary.Clone(), p.ToPixels)
	sides(boundary, around, func(a, b orb.Point) {
		if len(boundary) == 1 {
			closeOff(a, b)
			return
		}
		// Where polygons meet or overlap, their sides are no fence.
		steps := math.Ceil(planar.Distance(a, b))
		for i := 0.0; i < steps; i++ {
			if from, to := motion.Between(a, b, i/steps), motion.Between(a, b, (i+1)/steps); !isSeam(boundary, enclosed, from, to) {
				closeOff(from, to)
			}
		}
	})
	return Barrier{Open: enclosed.Without(near)}
}

// sides visits the part of each side of some polygons that is within a bound.
func sides(polygons orb.MultiPolygon, within orb.Bound, visit func(a, b orb.Point)) {
	for _, ring := range slices.Concat(polygons...) {
		for _, line := range clip.LineString(within, append(orb.LineString(ring.Clone()), ring[0])) {
			for i := 1; i < len(line); i++ {
				if line[i-1] != line[i] {
					visit(line[i-1], line[i])
				}
			}
		}
	}
}

// isSeam says that a stretch of about a pixel has polygons on both sides.
func isSeam(polygons orb.MultiPolygon, enclosed *raster.Mask, a, b orb.Point) bool {
	// Outlines that were drawn to meet may miss each other by this many pixels.
	const sliver = 0.05
	if !enclosed.Contains(raster.NewStroke(a, b, 1)) {
		return false
	}
	middle, scale := motion.Between(a, b, 0.5), sliver/planar.Distance(a, b)
	dx, dy := (a[1]-b[1])*scale, (b[0]-a[0])*scale
	return planar.MultiPolygonContains(polygons, orb.Point{middle[0] + dx, middle[1] + dy}) &&
		planar.MultiPolygonContains(polygons, orb.Point{middle[0] - dx, middle[1] - dy})
}

// Grid makes a map of at most a number of pixels for a fence with a boundary, and for lanes so many metres apart.
// It is free within the fence, has a thin wall along that, and is unknown beyond.
func (f Fence) Grid(pitch float64, mostPixels int) (*raster.Grid, error) {
	const (
		// A lane is this many pixels wide, and fewer only if the map would have more than ample.
		finest, coarsest, ample = 10, 4, 16e6
		wall, border            = 2, 4
	)
	bound := f.Boundary.Bound()
	var resolution, width, height float64
	for perLane := finest; perLane >= coarsest && (perLane == finest || width*height > ample); perLane -= 2 {
		// An OccupancyGrid holds about this many digits.
		resolution, _ = strconv.ParseFloat(strconv.FormatFloat(pitch/float64(perLane), 'g', 6, 64), 64)
		width, height = math.Ceil((bound.Right()-bound.Left())/resolution)+2*border, math.Ceil((bound.Top()-bound.Bottom())/resolution)+2*border
	}
	if !(width*height <= float64(mostPixels)) {
		return nil, fmt.Errorf("the field spans %.0f x %.0f m, which for lanes %.3g m apart is past the limit of %d million pixels; "+
			"check its units and the tool width, or plan it in parts", bound.Right()-bound.Left(), bound.Top()-bound.Bottom(), pitch, mostPixels/1_000_000)
	}
	origin := raster.Pose{X: bound.Left() - border*resolution, Y: bound.Bottom() - border*resolution}
	g := &raster.Grid{Placement: raster.Placement{Width: int(width), Height: int(height), Resolution: resolution, Origin: origin}}
	g.Data = slices.Repeat([]int8{-1}, g.Width*g.Height)
	enclosed := f.enclosed(g.Placement)
	raster.Fill(g.Data, enclosed.Dilated(wall), Occupied)
	raster.Fill(g.Data, enclosed, 0)
	return g, nil
}
