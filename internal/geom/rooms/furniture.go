package rooms

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// unfurnished is the floor with the furniture that stands free taken off it.
func unfurnished(free *raster.Mask, s sizes) *raster.Mask {
	blocked := free.Complement()
	// A wall that SLAM has drawn with a pixel missing here and there is still one obstacle.
	blobs := blocked.Dilated(min(1.5, s.crack/2)).Parts()
	type extent struct {
		orb.Bound
		area   float64
		atEdge bool
	}
	extents := make([]extent, len(blobs.Area))
	for span := range blocked.Spans() {
		first, last := raster.Pixel{X: span.From, Y: span.Y}, raster.Pixel{X: span.To - 1, Y: span.Y}
		e := &extents[blobs.At(first)]
		if e.area == 0 {
			e.Bound = first.Centre().Bound()
		}
		e.Bound, e.area = e.Extend(first.Centre()).Extend(last.Centre()), e.area+float64(span.To-span.From)
		e.atEdge = e.atEdge || span.Y == 0 || span.Y == free.Height-1 || span.From == 0 || span.To == free.Width
	}
	isFurniture := make([]bool, len(extents))
	for i, e := range extents {
		length := planar.Distance(e.Min, e.Max) + 1
		isFurniture[i] = !e.atEdge && (length <= s.chair || length <= s.table && e.area/length >= s.jamb)
	}
	return free.Union(blobs.Mask(isFurniture))
}
