package rooms

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// seam is half the gap, in metres, that simplified outlines may leave where they meet.
const seam = 0.1

// Split cuts an outline along the line through two points, on a map's pixels. The larger side comes first.
// It is not ok if the line misses the outline.
func Split(p raster.Placement, outline orb.MultiPolygon, a, b orb.Point) (sides [2]orb.MultiPolygon, ok bool) {
	whole, left := floor.Inside(p, outline...), p.NewMask()
	a, b = p.ToPixels(a), p.ToPixels(b)
	for pixel := range whole.Pixels() {
		if (b[0]-a[0])*(float64(pixel.Y)-a[1]) > (b[1]-a[1])*(float64(pixel.X)-a[0]) {
			left.Add(pixel)
		}
	}
	right := whole.Without(left)
	if left.Count() < right.Count() {
		left, right = right, left
	}
	sides = [2]orb.MultiPolygon{traced(p, left), traced(p, right)}
	return sides, len(sides[0]) > 0 && len(sides[1]) > 0
}

// Merge joins outlines on a map's pixels, and closes the slivers between them.
func Merge(p raster.Placement, outlines ...orb.MultiPolygon) orb.MultiPolygon {
	joined, radius := floor.Inside(p, slices.Concat(outlines...)...), math.Ceil(seam/p.Resolution)
	return traced(p, joined.Union(joined.Dilated(radius).Eroded(radius)))
}

// traced is a mask in world metres, without its specks.
func traced(p raster.Placement, m *raster.Mask) (outline orb.MultiPolygon) {
	speck := 2 * seam / p.Resolution
	for _, polygon := range m.Parts().Outlines(max(int(speck*speck), 1)) {
		if polygon != nil {
			outline = append(outline, project.Polygon(polygon, p.ToWorld()))
		}
	}
	return outline
}
