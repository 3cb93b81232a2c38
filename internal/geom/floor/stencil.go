package floor

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Stencil is the pixels that one move needs, worked out once so that it can be tried quickly from any pixel's centre.
type Stencil struct {
	space *Space
	// The move stays within reach of middle.
	middle orb.Point
	reach  float64
	layers []layer
}

// layer is spans that must lie within a mask.
type layer struct {
	open  *raster.Mask
	spans []raster.Span
}

// Stencil is that of some pieces from a heading. With none, it is that of standing there.
// It asks a little more room than the pieces take, since their path will be drawn in chords.
func (s *Space) Stencil(yaw float64, pieces ...motion.Piece) *Stencil {
	const bodyPad, arcPad, longestTurn = 0.15, 0.05, 0.05
	poses, pad := []motion.Pose{{Yaw: yaw}}, 0.0
	for _, p := range pieces {
		count := max(math.Ceil(math.Abs(p.Turn)/longestTurn), 1)
		if p.Turn != 0 && p.Length != 0 {
			pad = arcPad
		}
		for range int(count) {
			poses = append(poses, poses[len(poses)-1].After(motion.Piece{Length: p.Length / count, Turn: p.Turn / count}))
		}
	}
	if len(poses) == 1 {
		poses = append(poses, poses[0])
	}
	st := &Stencil{space: s, middle: motion.Between(poses[0].At, poses[len(poses)-1].At, 0.5)}
	for _, p := range poses {
		st.reach = max(st.reach, math.Hypot(p.At[0]-st.middle[0], p.At[1]-st.middle[1]))
	}
	half := int(2*st.reach+s.Floor.Radius+s.overhang) + 3
	for i := range poses {
		poses[i].At = orb.Point{poses[i].At[0] + float64(half), poses[i].At[1] + float64(half)}
	}
	add := func(open *raster.Mask, draw func(m *raster.Mask, a, b motion.Pose)) {
		m, l := raster.NewMask(2*half+1, 2*half+1), layer{open: open}
		for i := 1; i < len(poses); i++ {
			draw(m, poses[i-1], poses[i])
		}
		for span := range m.Spans() {
			l.spans = append(l.spans, raster.Span{Y: span.Y - half, From: span.From - half, To: span.To - half})
		}
		st.layers = append(st.layers, l)
	}
	if s.Body != nil {
		body := s.Body.Padded(bodyPad)
		add(s.open, func(m *raster.Mask, a, b motion.Pose) {
			// Side by side, since the hull of a whole body that turns is wider than its way.
			from, to := body.At(a), body.At(b)
			for i := range from {
				next := (i + 1) % len(from)
				m.AddTriangle(from[i], from[next], to[i])
				m.AddTriangle(from[next], to[next], to[i])
				if a == poses[0] {
					m.AddTriangle(a.At, from[i], from[next])
				}
			}
		})
	}
	for _, barrier := range s.Floor.barriers {
		if s.discToo {
			add(barrier.Open, func(m *raster.Mask, a, b motion.Pose) {
				m.AddStroke(raster.NewStroke(a.At, b.At, max(barrier.Radius+rounding/2, leastClearance)+pad))
			})
		}
	}
	return st
}

// FitsAt says whether the move can be made from a pixel's centre.
func (st *Stencil) FitsAt(p raster.Pixel) bool {
	if st.space.Slack(orb.Point{float64(p.X) + st.middle[0], float64(p.Y) + st.middle[1]}) >= st.reach {
		return true
	}
	for i := range st.layers {
		if !st.layers[i].open.HasAll(st.layers[i].spans, p) {
			return false
		}
	}
	return true
}
