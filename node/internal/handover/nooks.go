package handover

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/geom/roadmap"
)

// mostNooks is how many spots are worth a visit each. More floor than that is better swept in lanes.
const mostNooks = 6

// Complete adds visits to the nooks that the pieces leave, such as those round a stopped robot. It says whether
// that leaves no patch of minArea, in square metres, other than in the floor that is excused.
func (w *Work) Complete(excused *raster.Mask, minArea float64) bool {
	f, left := w.floor, w.left.Without(excused)
	for visits := 0; ; visits++ {
		if left = f.Patches(left, minArea); left.Count() == 0 {
			return true
		}
		if width := w.toolWidth(); float64(left.Count()) > float64(mostNooks-visits)*width*width {
			return false
		}
		spot, found := w.bestSpot(left)
		if !found {
			return false
		}
		left.Wipe(f.ToolStroke(spot.Point, spot.Point))
		w.pieces = append(w.pieces, piece{line: orb.LineString{spot.Point}, ends: [2]roadmap.Place{spot, spot}, route: -1})
	}
}

// bestSpot is about the place at which the tool covers the most of some floor.
func (w *Work) bestSpot(left *raster.Mask) (spot roadmap.Place, found bool) {
	f, most := w.floor, 0
	spacing := max(int(f.Tool/3), 1)
	for p := range left.Dilated(f.Tool).Intersection(f.Reachable).Pixels() {
		if p.X%spacing > 0 || p.Y%spacing > 0 {
			continue
		}
		gain := 0
		for span := range f.ToolStroke(p.Centre(), p.Centre()).Spans(f.Height) {
			gain += left.CountSpan(span)
		}
		if gain > most {
			most = gain
			spot, found = w.roadmap.Place(p.Centre())
		}
	}
	return spot, found
}
