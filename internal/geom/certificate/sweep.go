package certificate

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Sweep is a fleet's paths over the floor that is to be swept, in pixels.
type Sweep struct {
	Floor *raster.Mask
	// Robots and Paths have one entry a robot. A path ends where its robot must, unless that is Open.
	Robots []Robot
	Paths  []orb.LineString
	// AnyStarts says that the robots might have started anywhere.
	AnyStarts bool
	// Reach is how far from a path a pixel's centre may be and count as swept. It is 0 on a grid of cells.
	Reach float64
	// Resolution is a pixel's side in metres.
	Resolution float64
	// Rounded says that costs are driving times, in which a robot may pass inside each corner by motion.CornerCut.
	Rounded bool
}

// leeway is the share of the swept floor that other paths may leave and still be bound.
// Two plans for one job never leave quite the same scraps.
const leeway = 0.05

// Bounds hold for all paths, of any shape, that sweep the floor that these do but for the leeway.
func (s Sweep) Bounds() []float64 {
	var team Team
	for i, robot := range s.Robots {
		direct := 0.0
		if path := s.Paths[i]; !robot.Open && !s.AnyStarts {
			// A robot may drive just this way, so allow for the rounding of its ends' coordinates.
			const blur = 1e-5
			direct = max(0, planar.Distance(path[0], path[len(path)-1])-blur) * s.Resolution
		}
		team.Add(robot, direct)
	}
	team.Apply(Claim{})
	swept := s.swept()
	if s.Rounded {
		s.Reach += motion.CornerCut / s.Resolution
	}
	// A path of length l sweeps at most atRest + width*l pixels.
	atRest, width := math.Pi*s.Reach*s.Reach+4*s.Reach+1, 2*s.Reach+math.Sqrt2
	if s.Reach == 0 {
		width = 1
	}
	beyond := band{-leeway * float64(swept.Count()), math.Inf(1), math.Inf(1)}
	var claims []Claim
	for _, b := range slices.Backward(s.bands(swept)) {
		isFarthest := len(claims) == 0
		if beyond = beyond.with(b); b.pixels == 0 || beyond.pixels <= 0 {
			continue
		}
		claim := func(work, saving float64) Claim {
			out := (beyond.arrive - saving) * s.Resolution
			return Claim{work * s.Resolution, out + beyond.leave*s.Resolution, out}
		}
		if isFarthest {
			// The trip cannot be shared, so it is all overhead but for a token of work.
			team.Apply(claim(beyond.arrive*Rounding, beyond.arrive*Rounding))
		}
		claims = append(claims, claim(beyond.pixels/width, atRest/width))
	}
	slices.Reverse(claims)
	team.ApplyLevels(claims)
	for j := range team.Bounds {
		team.Bounds[j] *= 1 - Rounding
	}
	return team.Bounds
}

// swept is the part of the floor that the paths sweep.
func (s Sweep) swept() *raster.Mask {
	swept := raster.NewMask(s.Floor.Width, s.Floor.Height)
	for _, path := range s.Paths {
		for i, to := range path {
			for span := range raster.NewStroke(path[max(i-1, 0)], to, s.Reach).Spans(swept.Height) {
				swept.AddSpan(span)
			}
		}
	}
	return swept.Intersection(s.Floor)
}

// band is some pixels, with the least that a robot drives before it sweeps one and, if it has an end, afterwards.
type band struct{ pixels, arrive, leave float64 }

func (b band) with(other band) band {
	return band{b.pixels + other.pixels, min(b.arrive, other.arrive), min(b.leave, other.leave)}
}

// bands divides a mask by distance from the starts, nearest first. It measures whole tiles, to be quick on any map.
func (s Sweep) bands(m *raster.Mask) []band {
	if s.AnyStarts {
		return []band{{pixels: float64(m.Count())}}
	}
	const count, mostTiles = 48, 1 << 14
	side := int(math.Ceil(math.Sqrt(float64(m.Width*m.Height) / mostTiles)))
	columns, middle := m.Width/side+1, float64(side-1)/2
	tiles := make([]band, columns*(m.Height/side+1))
	for span := range m.Spans() {
		for x := span.From; x < span.To; x += side - x%side {
			tiles[span.Y/side*columns+x/side].pixels += float64(min(span.To-x, side-x%side))
		}
	}
	depth := 1.0
	for i, tile := range tiles {
		if tile.pixels > 0 {
			centre := orb.Point{float64(i%columns*side) + middle, float64(i/columns*side) + middle}
			tiles[i].arrive, tiles[i].leave = s.gaps(centre, s.Reach+middle*math.Sqrt2)
			depth = max(depth, tiles[i].arrive)
		}
	}
	bands := slices.Repeat([]band{{0, math.Inf(1), math.Inf(1)}}, count)
	for _, tile := range tiles {
		if i := int(tile.arrive / depth * (count - 1)); tile.pixels > 0 {
			bands[i] = bands[i].with(tile)
		}
	}
	return bands
}

// gaps gives the distances from a disc to the nearest start and the nearest end, as the crow flies.
func (s Sweep) gaps(centre orb.Point, radius float64) (toStart, toEnd float64) {
	toStart, toEnd = math.Inf(1), math.Inf(1)
	for i, path := range s.Paths {
		toStart = min(toStart, planar.DistanceSquared(centre, path[0]))
		if !s.Robots[i].Open {
			toEnd = min(toEnd, planar.DistanceSquared(centre, path[len(path)-1]))
		}
	}
	return max(0, math.Sqrt(toStart)-radius), max(0, math.Sqrt(toEnd)-radius)
}
