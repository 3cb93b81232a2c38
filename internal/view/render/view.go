package render

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

// view places a rectangle of the world on the page.
type view struct {
	world, page orb.Bound
	// scale is in points a metre.
	scale float64
}

// newView fits the world's longer side to side points, with its top left corner at the page's origin.
func newView(world orb.Bound, side float64) view {
	width, height := world.Max[0]-world.Min[0], world.Max[1]-world.Min[1]
	scale := side / max(width, height)
	return view{world, box(0, 0, math.Ceil(width*scale-1e-6), math.Ceil(height*scale-1e-6)), scale}
}

func (v view) size() (width, height float64) {
	return v.page.Max[0] - v.page.Min[0], v.page.Max[1] - v.page.Min[1]
}

func (v view) toPage(p orb.Point) orb.Point {
	return orb.Point{v.page.Min[0] + (p[0]-v.world.Min[0])*v.scale, v.page.Min[1] + (v.world.Max[1]-p[1])*v.scale}
}

func (v view) toWorld(p orb.Point) orb.Point {
	return orb.Point{v.world.Min[0] + (p[0]-v.page.Min[0])/v.scale, v.world.Max[1] - (p[1]-v.page.Min[1])/v.scale}
}

// lines returns the parts of a line that are in view.
func (v view) lines(line orb.LineString) []orb.LineString {
	if len(line) < 2 {
		return nil
	}
	return clip.LineString(v.page, project.LineString(line.Clone(), v.toPage))
}

// rings returns the polygons' rings, wound as canvas.fill needs.
func (v view) rings(polygons ...orb.Polygon) []orb.Ring {
	var rings []orb.Ring
	for _, polygon := range polygons {
		for i, ring := range polygon {
			if len(ring) < 3 {
				continue
			}
			ring = project.Ring(ring.Clone(), v.toPage)
			if isHole := i > 0; isHole != (ring.Orientation() == orb.CW) {
				ring.Reverse()
			}
			rings = append(rings, ring)
		}
	}
	return rings
}

// crop returns the known floor with a rim for its walls. Saved maps are often mostly unknown space.
func crop(scene Scene) orb.Bound {
	grid := scene.Map
	var corners orb.MultiPoint
	addRow := func(row, first, last int) {
		for _, y := range []float64{float64(row) - 0.5, float64(row) + 0.5} {
			corners = append(corners, grid.ToWorld(float64(first)-0.5, y), grid.ToWorld(float64(last)+0.5, y))
		}
	}
	isFloor := func(value int8) bool { return value >= 0 && value < floor.Occupied }
	for row := range grid.Height {
		pixels := grid.Data[row*grid.Width:][:grid.Width]
		if first := slices.IndexFunc(pixels, isFloor); first >= 0 {
			last := len(pixels) - 1
			for !isFloor(pixels[last]) {
				last--
			}
			addRow(row, first, last)
		}
	}
	if len(corners) == 0 {
		addRow(0, 0, grid.Width-1)
		addRow(grid.Height-1, 0, grid.Width-1)
	}
	known := corners.Bound()
	return known.Pad(max(0.02*max(known.Max[0]-known.Min[0], known.Max[1]-known.Min[1]), grid.Resolution/2))
}

// roundStep returns the largest of 1, 2 and 5 times a power of ten that is at most the limit.
func roundStep(limit float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(limit)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= limit {
			return digit * power
		}
	}
	return power
}
