package steer

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const headings = 24

// Each heading, anticlockwise from the x axis, leads straight from a node to another that is a stride away.
var strides, yaws = func() (strides [headings]raster.Pixel, yaws [headings]float64) {
	copy(strides[:], []raster.Pixel{{X: 1}, {X: 4, Y: 1}, {X: 2, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: 2}, {X: 1, Y: 4}})
	for i := range strides {
		if i >= headings/4 {
			strides[i] = raster.Pixel{X: -strides[i-headings/4].Y, Y: strides[i-headings/4].X}
		}
		yaws[i] = math.Atan2(float64(strides[i].Y), float64(strides[i].X))
	}
	return strides, yaws
}()

// headingsAround gives the two headings between which an angle lies, the nearer first.
func headingsAround(yaw float64) [2]int {
	off := func(heading int) float64 { return motion.Shorter(yaw - yaws[heading%headings]) }
	nearest := int(math.Round(motion.Shorter(yaw)/(2*math.Pi)*headings)) + headings
	other := nearest + int(math.Copysign(1, off(nearest)))
	if math.Abs(off(other)) < math.Abs(off(nearest)) {
		nearest, other = other, nearest
	}
	return [2]int{nearest % headings, other % headings}
}

// move leads from a pose of the lattice to the one with some heading, by so many columns and rows, or nodes.
type move struct {
	nodes   int32
	heading int
	by      raster.Pixel
	pieces  []motion.Piece
	cost    float64
	// gear is 1 forwards, -1 backwards and 0 on the spot.
	gear int8
	// stencil is tried at anchor pixels from the move's start.
	stencil *floor.Stencil
	anchor  raster.Pixel
}

func (m *move) from(s state) state { return stateOf(s.node()+m.nodes, m.heading) }

// makeMoves gives the most nodes that one of them spans.
func (r *Roadmap) makeMoves() (span int) {
	add := func(from, to int, by raster.Pixel, pieces ...motion.Piece) {
		pieces = motion.Tidied(pieces)
		m := move{heading: to, by: by, pieces: pieces, cost: r.Of(pieces...), gear: 1, stencil: r.Space.Stencil(yaws[from], pieces...)}
		if by == (raster.Pixel{}) {
			m.gear, m.cost = 0, r.Pivot*math.Abs(pieces[0].Turn)
		}
		back := move{heading: from, by: raster.Pixel{X: -by.X, Y: -by.Y}, cost: m.cost * r.Backward, gear: -m.gear, stencil: m.stencil}
		back.anchor = raster.Pixel{X: -by.X * r.spacing, Y: -by.Y * r.spacing}
		for _, p := range slices.Backward(pieces) {
			back.pieces = append(back.pieces, p.Undone())
		}
		r.onward[from], r.hither[to] = append(r.onward[from], m), append(r.hither[to], back)
		if r.Space.Reverse && m.gear != 0 {
			r.onward[to] = append(r.onward[to], back)
		}
		span = max(span, by.X, -by.X, by.Y, -by.Y)
	}
	for from, stride := range strides {
		add(from, from, stride, motion.Piece{Length: math.Hypot(float64(stride.X), float64(stride.Y)) * float64(r.spacing)})
	}
	// An arc that must end on a node is wider than it need be, the less so the further it turns.
	turns := []int{1, -1, 2, -2, 3, -3, 6, -6}
	if r.Radius == 0 {
		turns = turns[:2]
	}
	for from := range headings {
		for _, turn := range turns {
			to := (from + turn + headings) % headings
			if r.Radius == 0 {
				add(from, to, raster.Pixel{}, motion.Piece{Turn: motion.Shorter(yaws[to] - yaws[from])})
			} else {
				by, pieces := r.bend(yaws[from], yaws[to])
				add(from, to, by, pieces...)
			}
		}
	}
	return span
}

// bend is the shortest way to another node that changes from one heading to another on a single arc.
func (r *Roadmap) bend(from, to float64) (by raster.Pixel, pieces []motion.Piece) {
	const window = 6
	turn, u, v, spacing := motion.Shorter(to-from), motion.Facing(from), motion.Facing(to), float64(r.spacing)
	slope := math.Tan(math.Abs(turn) / 2)
	tangent, shortest := r.Radius*slope/spacing, math.Inf(1)
	middle := raster.PixelAt([2]float64{tangent * (u[0] + v[0]), tangent * (u[1] + v[1])})
	for y := middle.Y - window; y <= middle.Y+window; y++ {
		for x := middle.X - window; x <= middle.X+window; x++ {
			// The node is a along the first heading, and then b along the second.
			a, b := (float64(x)*v[1]-float64(y)*v[0])/math.Sin(turn), (float64(y)*u[0]-float64(x)*u[1])/math.Sin(turn)
			if least := min(a, b); least >= tangent-1e-9 && a+b < shortest {
				by, shortest = raster.Pixel{X: x, Y: y}, a+b
				pieces = []motion.Piece{{Length: (a - least) * spacing}, {Length: least * spacing / slope * math.Abs(turn), Turn: turn}, {Length: (b - least) * spacing}}
			}
		}
	}
	return by, pieces
}
