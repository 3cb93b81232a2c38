package steer

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Region is a set of poses between any two of which the vehicle has a way. While it keeps to those, it can always get back.
type Region struct {
	roadmap *Roadmap
	// From its core the vehicle can get to what is reached, and from what is returning it can get to the core.
	core, reached, returning States
	size                     int
}

// flood gives the states that some moves lead to from some seeds.
func (r *Roadmap) flood(moves *[headings][]move, seeds ...state) States {
	left, queue := slices.Clone(r.fits), slices.Clone(seeds)
	for _, s := range seeds {
		left[s.node()] &^= 1 << s.heading()
	}
	for len(queue) > 0 {
		s := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		own := moves[s.heading()]
		// The first move is the straight one. Taken first, it leaves few of the dearer tests to be made.
		for i := len(own) - 1; i >= 0; i-- {
			m := &own[i]
			if node := s.node() + m.nodes; left[node]>>m.heading&1 != 0 && m.stencil.FitsAt(r.pixel(s.node()).Add(m.anchor)) {
				left[node] &^= 1 << m.heading
				queue = append(queue, stateOf(node, m.heading))
			}
		}
	}
	for node := range left {
		left[node] ^= r.fits[node]
	}
	return left
}

func (r *Roadmap) regionOf(pivot state) *Region {
	g := &Region{roadmap: r, reached: r.flood(&r.onward, pivot)}
	if g.core, g.returning = g.reached, g.reached; !r.Space.Reverse {
		g.core, g.returning = r.newStates(), r.flood(&r.hither, pivot)
	}
	for node := range g.core {
		g.core[node] = g.reached[node] & g.returning[node]
		g.size += bits.OnesCount32(g.core[node])
	}
	return g
}

// Serves says that a vehicle can get from a start into a region.
func (g *Region) Serves(start *End) bool {
	g.roadmap.take(start, start)
	return len(g.roadmap.ports(start, leaving, g.returning, 1)) > 0
}

// Reaches says that a vehicle in a region can get to a dock.
func (g *Region) Reaches(dock *End) bool {
	g.roadmap.take(dock, dock)
	return len(g.roadmap.ports(dock, joining, g.reached, 1)) > 0
}

// CanMove says that some move fits from a start.
func (r *Roadmap) CanMove(start *End) bool {
	r.take(start, start)
	return len(r.ports(start, leaving, r.fits, 1)) > 0
}

// RegionFrom finds a large region that a vehicle can get into from a start, and if possible one that suits. It may be nil.
func (r *Roadmap) RegionFrom(start *End, suits func(*Region) bool) *Region {
	r.take(start, start)
	var seeds []state
	for _, p := range r.ports(start, leaving, r.fits, 4) {
		seeds = append(seeds, p.state)
	}
	// Most floors are all one region, which saves finding out first where the start leads.
	parts := r.Space.Floor.Parts
	open := r.newStates()
	for node := range int32(len(open)) {
		if len(seeds) > 0 && r.fits[node] != 0 && parts.At(r.pixel(node)) == parts.At(r.pixel(seeds[0].node())) {
			open[node] = r.fits[node]
		}
	}
	if pivot, count := r.roomiest(open); count > 0 {
		if g := r.regionOf(pivot); 2*g.size > count && g.Serves(start) && suits(g) {
			return g
		}
	}
	return r.bestRegion(r.flood(&r.onward, seeds...), func(g *Region) bool { return g.Serves(start) && suits(g) }, func(g *Region) bool { return g.Serves(start) })
}

// RegionAround finds a large region in the part of the floor that holds a pixel, or nil.
func (r *Roadmap) RegionAround(p raster.Pixel) *Region {
	parts, open := r.Space.Floor.Parts, r.newStates()
	for node := range int32(len(open)) {
		if r.fits[node] != 0 && parts.At(r.pixel(node)) == parts.At(p) {
			open[node] = r.fits[node]
		}
	}
	return r.bestRegion(open, func(*Region) bool { return true }, nil)
}

// bestRegion is the largest among some states that suits or, failing that, that will do. It uses the states up.
func (r *Roadmap) bestRegion(open States, suits, willDo func(*Region) bool) *Region {
	const tries = 12
	var best, fallback *Region
	for range tries {
		pivot, count := r.roomiest(open)
		if count == 0 || best != nil && best.size >= count {
			break
		}
		g := r.regionOf(pivot)
		switch {
		case g.size <= headings:
		case (best == nil || g.size > best.size) && suits(g):
			best = g
		case best == nil && (fallback == nil || g.size > fallback.size) && willDo(g):
			fallback = g
		}
		// Any other region lies wholly within what this one leads to, or wholly outside it. The larger side is looked at.
		onward := 0
		for node := range open {
			open[node] &^= g.core[node]
			onward += bits.OnesCount32(open[node] & g.reached[node])
		}
		for node := range open {
			if 2*onward > count {
				open[node] &= g.reached[node]
			} else {
				open[node] &^= g.reached[node]
			}
		}
	}
	if best == nil {
		return fallback
	}
	return best
}

// roomiest is the one of some states that is furthest from the walls. It also counts them.
func (r *Roadmap) roomiest(set States) (best state, count int) {
	most := math.Inf(-1)
	for node, own := range set {
		if own == 0 {
			continue
		}
		count += bits.OnesCount32(own)
		if slack := r.Space.Slack(r.pixel(int32(node)).Centre()); slack > most {
			best, most = stateOf(int32(node), bits.TrailingZeros32(own)), slack
		}
	}
	return best, count
}

// Places yields the pixels on which the vehicle can stand in the region.
func (g *Region) Places() iter.Seq[raster.Pixel] {
	return func(yield func(raster.Pixel) bool) {
		for node, own := range g.core {
			if own != 0 && !yield(g.roadmap.pixel(int32(node))) {
				return
			}
		}
	}
}

// Yaws gives the headings with which it can stand on one of those.
func (g *Region) Yaws(p raster.Pixel) (all []float64) {
	for own := g.core[g.roadmap.nodesAround(p.Centre())[0]]; own != 0; own &= own - 1 {
		all = append(all, yaws[bits.TrailingZeros32(own)])
	}
	return all
}

// AnyYaw says that it can stand there with any heading.
func (g *Region) AnyYaw(p raster.Pixel) bool {
	return g.core[g.roadmap.nodesAround(p.Centre())[0]] == 1<<headings-1
}

// Equal says whether two regions have the same poses.
func (g *Region) Equal(other *Region) bool { return slices.Equal(g.core, other.core) }

// Nearest is the region's pose nearest to another, among the places that pass a test.
func (g *Region) Nearest(to motion.Pose, allowed func(orb.Point) bool) (nearest motion.Pose, found bool) {
	least := math.Inf(1)
	for p := range g.Places() {
		if distance := planar.DistanceSquared(p.Centre(), to.At); distance < least && allowed(p.Centre()) {
			nearest.At, least, found = p.Centre(), distance, true
		}
	}
	least = math.Inf(1)
	for _, yaw := range g.Yaws(raster.PixelAt(nearest.At)) {
		if off := math.Abs(motion.Shorter(yaw - to.Yaw)); off < least {
			nearest.Yaw, least = yaw, off
		}
	}
	return nearest, found
}

// Touches is about the floor that a tool of some radius can get at in the region.
func (g *Region) Touches(radius float64) *raster.Mask {
	places := g.roadmap.Space.Floor.NewMask()
	for p := range g.Places() {
		places.Add(p)
	}
	// The vehicle can also stand between the nodes.
	return places.Dilated(float64(g.roadmap.spacing) / math.Sqrt2).Intersection(g.roadmap.Reachable).Dilated(radius)
}
