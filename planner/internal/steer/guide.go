package steer

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// guide tells a search how far a disc would have to go to its goal, and which way. It works on squares
// that are too small to span a wall, and only as far out as it is asked.
type guide struct {
	side, cols int
	// slowness is 0 for a square in which nothing can stand.
	slowness []float32
	squares  []square
	touched  []int32
	queue    shortest.Queue
	towards  orb.Point
	// foresight is how many squares ahead the way's direction is taken.
	foresight int
	goalYaw   float64
}

type square struct {
	distance       float32
	next           int32
	seen, settled  bool
	aimed          bool
	yaw, cos, sine float32
}

func (r *Roadmap) newGuide() *guide {
	// A gap in which only a disc fits is dear, and not shut, as the lattice may pass it between nodes.
	const tight = 5
	f := r.Space.Floor
	g := &guide{side: max(r.spacing, min(int(f.Radius), 2*r.spacing))}
	g.cols, g.foresight = f.Width/g.side+3, max(3, int(r.Radius)/g.side)
	g.slowness = make([]float32, g.cols*(f.Height/g.side+3))
	g.squares = make([]square, len(g.slowness))
	for span := range r.Reachable.Spans() {
		for i := g.index(raster.Pixel{X: span.From, Y: span.Y}); i <= g.index(raster.Pixel{X: span.To - 1, Y: span.Y}); i++ {
			g.slowness[i] = tight
		}
	}
	for node, own := range r.fits {
		if p := r.pixel(int32(node)); own != 0 {
			g.slowness[g.index(p)] = float32(f.Slowness(p))
		}
	}
	return g
}

func (g *guide) index(p raster.Pixel) int32 { return int32((p.Y/g.side+1)*g.cols + p.X/g.side + 1) }

func (g *guide) centre(i int32) orb.Point {
	row, half := int(i)/g.cols, float64(g.side-1)/2
	return orb.Point{float64((int(i)-row*g.cols-1)*g.side) + half, float64((row-1)*g.side) + half}
}

// reset forgets the last goal. The squares towards a start will be worked out first.
func (g *guide) reset(start orb.Point, goalYaw float64) {
	for _, i := range g.touched {
		g.squares[i] = square{}
	}
	g.touched, g.towards, g.goalYaw = g.touched[:0], start, goalYaw
	g.queue.Clear()
}

func (g *guide) offer(i, next int32, distance float32) {
	s := &g.squares[i]
	if !s.seen {
		g.touched = append(g.touched, i)
	} else if s.settled || s.distance <= distance {
		return
	}
	s.seen, s.distance, s.next = true, distance, next
	g.queue.Push(float64(distance)+planar.Distance(g.centre(i), g.towards), i)
}

// at gives the distance from a pixel, which may be infinite, and the heading of the way from there.
func (g *guide) at(p raster.Pixel) (distance, yaw float64) {
	i := g.index(p)
	s := &g.squares[i]
	for !s.settled {
		if !g.expand() {
			return math.Inf(1), 0
		}
	}
	centre := g.centre(i)
	if !s.aimed {
		ahead, yaw := i, g.goalYaw
		for k := 0; k < g.foresight && g.squares[ahead].next >= 0; k++ {
			ahead = g.squares[ahead].next
		}
		if ahead != i {
			yaw = motion.Bearing(centre, g.centre(ahead))
		}
		facing := motion.Facing(yaw)
		s.aimed, s.yaw, s.cos, s.sine = true, float32(yaw), float32(facing[0]), float32(facing[1])
	}
	return float64(s.distance) - (float64(p.X)-centre[0])*float64(s.cos) - (float64(p.Y)-centre[1])*float64(s.sine), float64(s.yaw)
}

func (g *guide) expand() bool {
	_, i, ok := g.queue.Pop()
	if !ok || g.squares[i].settled {
		return ok
	}
	g.squares[i].settled = true
	cols, side := int32(g.cols), float32(g.side)
	for k, step := range [8]int32{1, -1, cols, -cols, cols + 1, cols - 1, 1 - cols, -1 - cols} {
		if k == 4 {
			side *= math.Sqrt2
		}
		if slowness := g.slowness[i+step]; slowness > 0 {
			g.offer(i+step, i, g.squares[i].distance+side*slowness)
		}
	}
	return true
}
