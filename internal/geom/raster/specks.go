package raster

import "github.com/fleetcover/fleetcover/internal/base/disjoint"

// Specks are the blobs of the set that have at most a number of pixels and do not touch the bounds. Pixels that
// share only a corner are of one blob, so that a slanting line is no row of specks. Largest is a pixel of the largest.
func (m *Mask) Specks(most int) (specks *Mask, count int, largest Pixel) {
	parts := m.Parts()
	blobs := disjoint.NewSets(len(parts.Area))
	for s := range m.Spans() {
		for _, corner := range [2]Pixel{{s.From - 1, s.Y + 1}, {s.To, s.Y + 1}} {
			if m.Has(corner) {
				blobs.Unite(int32(parts.At(Pixel{s.From, s.Y})), int32(parts.At(corner)))
			}
		}
	}
	area, atEdge := make([]int, len(blobs)), make([]bool, len(blobs))
	for s := range m.Spans() {
		blob := blobs.Find(int32(parts.At(Pixel{s.From, s.Y})))
		area[blob] += s.To - s.From
		atEdge[blob] = atEdge[blob] || s.Y == 0 || s.Y == m.Height-1 || s.From == 0 || s.To == m.Width
	}
	chosen, largestArea := make([]bool, len(blobs)), 0
	for part := range chosen {
		blob := blobs.Find(int32(part))
		if chosen[part] = area[blob] <= most && !atEdge[blob]; chosen[part] && int(blob) == part {
			if count++; area[blob] > largestArea {
				largestArea, largest = area[blob], parts.First[part]
			}
		}
	}
	return parts.Mask(chosen), count, largest
}
