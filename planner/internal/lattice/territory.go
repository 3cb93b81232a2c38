package lattice

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// territories give each reachable pixel to the waypoint that is fewest steps away. Wherever the body can
// pass, two territories touch, so joining those that touch loses no doorway.
type territories struct {
	unclaimed *raster.Mask
	// claims holds, for each pixel, (waypoint + 1) * 8 + the index of the step that led there, or + atHome.
	claims []uint32
}

const atHome = 4

func newTerritories(reachable *raster.Mask) *territories {
	return &territories{reachable.Clone(), make([]uint32, reachable.Width*reachable.Height)}
}

// holder is the waypoint in whose territory a pixel lies, or -1.
func (t *territories) holder(p raster.Pixel) int32 {
	if !t.unclaimed.InBounds(p) {
		return -1
	}
	return int32(t.claims[t.unclaimed.Index(p)]>>3) - 1
}

// claim grows territories over the unclaimed pixels from the waypoints numbered first and up.
func (t *territories) claim(ctx context.Context, waypoints []waypoint, first int) {
	var front, next []raster.Pixel
	take := func(p raster.Pixel, claim uint32) {
		if t.unclaimed.Has(p) {
			t.unclaimed.Remove(p)
			t.claims[t.unclaimed.Index(p)], next = claim, append(next, p)
		}
	}
	for v := first; v < len(waypoints); v++ {
		take(waypoints[v].foothold, uint32(v+1)<<3|atHome)
	}
	for len(next) > 0 && ctx.Err() == nil {
		front, next = next, front[:0]
		for _, p := range front {
			holder := t.claims[t.unclaimed.Index(p)] &^ 7
			for i, step := range raster.Steps {
				take(p.Add(step), holder|uint32(i))
			}
		}
	}
}

// wayHome is a clear path from a reachable pixel's centre to the waypoint that holds it.
func (l *Lattice) wayHome(p raster.Pixel) orb.LineString {
	way := orb.LineString{p.Centre()}
	for t := l.territories; ; {
		step := t.claims[t.unclaimed.Index(p)] & 7
		if step == atHome {
			return polyline.Extend(way, l.waypoints[t.holder(p)].at)
		}
		p = p.Add(raster.Steps[(step+2)%4])
		way = polyline.Extend(way, p.Centre())
	}
}
