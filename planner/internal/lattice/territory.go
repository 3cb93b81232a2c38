package lattice

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// territories give each reachable pixel to the waypoint that is fewest steps away. Wherever the body can
// pass, two territories touch, so joining those that touch loses no doorway.
type territories struct {
	// claims covers the box round the reachable pixels, with a rim. It holds 0 off them, unclaimed,
	// or (waypoint + 1) * 8 + the index of the step that led there, or + atHome.
	claims        []uint32
	low           raster.Pixel
	width, height int
	// pixels counts the reachable.
	pixels int
}

const atHome, unclaimed = 4, 7

func newTerritories(reachable *raster.Mask) *territories {
	low, high := raster.Pixel{X: reachable.Width, Y: reachable.Height}, raster.Pixel{}
	for span := range reachable.Spans() {
		low, high = raster.Pixel{X: min(low.X, span.From-1), Y: min(low.Y, span.Y-1)}, raster.Pixel{X: max(high.X, span.To), Y: span.Y + 1}
	}
	t := &territories{low: low, width: high.X - low.X + 1, height: high.Y - low.Y + 1, pixels: reachable.Count()}
	t.claims = bulk.Make[uint32](t.width * t.height)
	for span := range reachable.Spans() {
		row := t.claims[t.index(raster.Pixel{X: span.From, Y: span.Y}):][:span.To-span.From]
		for x := range row {
			row[x] = unclaimed
		}
	}
	return t
}

func (t *territories) index(p raster.Pixel) int { return (p.Y-t.low.Y)*t.width + p.X - t.low.X }

// holder is the waypoint in whose territory a pixel lies, or -1.
func (t *territories) holder(p raster.Pixel) int32 {
	if uint(p.X-t.low.X) >= uint(t.width) || uint(p.Y-t.low.Y) >= uint(t.height) {
		return -1
	}
	return holderOf(t.claims[t.index(p)])
}

func holderOf(claim uint32) int32 { return int32(claim>>3) - 1 }

// claim grows territories over the unclaimed pixels from the waypoints numbered first and up.
func (t *territories) claim(ctx context.Context, waypoints []waypoint, first int) {
	// A front is at its longest about as the territories meet.
	room := int(2 * math.Sqrt(float64(t.pixels)*float64(len(waypoints)-first)))
	front, next := make([]int32, 0, room), make([]int32, 0, room)
	claims := t.claims
	for v := first; v < len(waypoints); v++ {
		if at := t.index(waypoints[v].foothold); claims[at] == unclaimed {
			claims[at], next = uint32(v+1)<<3|atHome, append(next, int32(at))
		}
	}
	// These are raster.Steps.
	steps := [4]int32{1, int32(t.width), -1, -int32(t.width)}
	for len(next) > 0 && ctx.Err() == nil {
		front, next = next, front[:0]
		for _, at := range front {
			holder := claims[at] &^ 7
			for i, step := range steps {
				if claims[at+step] == unclaimed {
					claims[at+step], next = holder|uint32(i), append(next, at+step)
				}
			}
		}
	}
}

// wayHome is a clear path from a reachable pixel's centre to the waypoint that holds it.
func (l *Lattice) wayHome(p raster.Pixel) orb.LineString {
	way := orb.LineString{p.Centre()}
	for t := l.territories; ; {
		step := t.claims[t.index(p)] & 7
		if step == atHome {
			return polyline.Extend(way, l.waypoints[t.holder(p)].at)
		}
		p = p.Add(raster.Steps[(step+2)%4])
		way = polyline.Extend(way, p.Centre())
	}
}
