package floor

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Space is a floor as a vehicle meets it, whose heading matters. It says which paths the vehicle can drive.
// It never changes once made.
type Space struct {
	Floor *Floor
	motion.Steering
	// Body has the margin added. It is nil for a disc.
	Body *motion.Body

	depths *raster.Depths
	// overhang is how far the body reaches beyond the disc that Floor allows for.
	overhang float64
	// open is the pixels that the body may be over, and walls the nearest of the others.
	open  *raster.Mask
	walls *walls
	// discToo says that Floor keeps the centre from more than the body would.
	discToo bool
	eased   []easing
}

// easing lets a smaller body do within some distance of a place.
type easing struct {
	at     orb.Point
	within float64
	loss   float64
	body   *motion.Body
}

// Space works out what a vehicle needs to know of the floor.
func (f *Floor) Space() *Space {
	s := &Space{Floor: f, Steering: f.Spec.Steering, depths: f.Standable.Depths(), open: f.Free, discToo: true}
	body, _ := motion.ParseFootprint(f.Spec.Footprint)
	if body == nil {
		return s
	}
	s.Body = body.Padded(f.Spec.Margin).Scaled(1 / f.Resolution)
	s.overhang, s.discToo = s.Body.Outer-f.Radius, f.Padded || f.Fenced != nil || f.Radius < leastClearance
	if f.Padded {
		s.overhang = s.Body.Outer
	}
	if f.Fenced != nil {
		// A corner can reach half a pixel past the centres on either side of it.
		s.open, s.overhang = f.Free.Intersection(f.Spec.barrier(f.Placement, f.Fenced.Complement(), 0.5).Open), s.overhang+1
	}
	s.walls = newWalls(s.open, s.Body.Outer)
	return s
}

// Eased lets the body draw in by up to some pixels, within a distance of a place at which it stands too near a wall.
func (s *Space) Eased(at orb.Point, within, loss float64) *Space {
	f, eased := s.Floor, *s
	e := easing{at: at, within: within, loss: loss}
	if body, _ := motion.ParseFootprint(f.Spec.Footprint); body != nil {
		margin := f.Spec.Margin - loss*f.Resolution
		e.body = body.Padded(max(margin, 0)).Scaled(max(1+min(margin, 0)/body.Outer, 0.1) / f.Resolution)
	}
	eased.eased = append(slices.Clip(s.eased), e)
	return &eased
}

// Tolerant is the space with allowance for rounding, for a second look at paths that were fitted to it exactly.
func (s *Space) Tolerant() *Space {
	const grace = 0.01
	tolerant := new(*s)
	tolerant.eased = nil
	for _, e := range s.eased {
		// A long step is tested in other pieces than it was at first.
		tolerant = tolerant.Eased(e.at, e.within+s.stride(), e.loss+grace)
	}
	return tolerant.Eased(orb.Point{}, math.Inf(1), grace)
}

// stride is the longest piece of a step that is tested at once.
func (s *Space) stride() float64 { return max(2*(s.Floor.Radius+s.overhang), 4) }

// Slack is a distance by which the vehicle can move from a point, whichever way it faces. It is negative near walls.
func (s *Space) Slack(p orb.Point) float64 {
	// A point is clear if the pixels round it are standable. This is the way to its own pixel, and from there to those.
	const granularity = 1.5 * math.Sqrt2
	return s.depths.At(raster.PixelAt(p)) - granularity - s.overhang
}

// MayStand is a quick test that is false where the body surely has no room to speak of.
func (s *Space) MayStand(p orb.Point) bool {
	low, standable := raster.Pixel{X: int(math.Floor(p[0])), Y: int(math.Floor(p[1]))}, s.Floor.Standable
	return standable.Has(low) || standable.Has(low.Add(raster.Pixel{X: 1})) || standable.Has(low.Add(raster.Pixel{Y: 1})) ||
		standable.Has(low.Add(raster.Pixel{X: 1, Y: 1})) || slices.ContainsFunc(s.eased, func(e easing) bool { return planar.Distance(p, e.at) < e.within })
}

// Slides says whether the body can drive straight ahead from a point, with some Facing, for a distance that may be 0.
func (s *Space) Slides(from, facing orb.Point, distance float64) bool {
	for done := 0.0; ; {
		at := orb.Point{from[0] + done*facing[0], from[1] + done*facing[1]}
		step := s.Slack(at)
		if step < min(2, distance-done) {
			if step = min(s.stride(), distance-done); !s.slidesNearWalls(at, facing, step) {
				return false
			}
		}
		if done += step; done >= distance {
			return true
		}
	}
}

func (s *Space) slidesNearWalls(from, facing orb.Point, distance float64) bool {
	to := orb.Point{from[0] + distance*facing[0], from[1] + distance*facing[1]}
	if !s.Floor.Free.Has(raster.PixelAt(from)) {
		return false
	}
	if (!s.discToo || s.Floor.Clear(from, to)) && (s.Body == nil || !s.walls.swept(s.Body, from, facing, distance)) {
		return true
	}
	return slices.ContainsFunc(s.eased, func(e easing) bool {
		return planar.DistanceFromSegment(from, to, e.at) < e.within && s.Floor.Free.Contains(raster.NewStroke(from, to, max(s.Floor.Radius-e.loss, leastClearance-0.02))) &&
			(e.body == nil || !s.walls.swept(e.body, from, facing, distance))
	})
}

// Swings says whether the body can turn on the spot, by less than a half turn, from a pose at which it fits.
func (s *Space) Swings(p motion.Pose, turn float64) bool { return s.SwingRoom(p, turn, 0) == turn }

// SwingRoom is as much of such a turn as it can make, to within a tenth and some precision.
func (s *Space) SwingRoom(p motion.Pose, turn, precision float64) float64 {
	if s.Body == nil || math.Abs(turn) < 1e-9 || s.Slack(p.At) >= 0 {
		return turn
	}
	for _, e := range s.eased {
		if planar.Distance(p.At, e.at) < e.within && s.walls.swingRoom(e.body, p, turn, 0) == turn && !s.walls.swept(e.body, p.At, motion.Facing(p.Yaw), 0) {
			return turn
		}
	}
	// In an eased space, the whole body may be over a wall already.
	if s.eased != nil && s.walls.swept(s.Body, p.At, motion.Facing(p.Yaw), 0) {
		return 0
	}
	return s.walls.swingRoom(s.Body, p, turn, precision)
}

// Fits says whether the body can stand at a pose.
func (s *Space) Fits(p motion.Pose) bool { return s.Slides(p.At, motion.Facing(p.Yaw), 0) }

// Drives says whether the vehicle can drive a path from a standstill at a heading. If not, it gives the place where that fails.
func (s *Space) Drives(path orb.LineString, yaw float64) (fault orb.Point, drives bool) {
	last, drives := s.follow(path, motion.Step{Yaw: yaw})
	return last.From, drives
}

// Joins says whether the vehicle can drive a path between two straights, of which it has the headings and the least length.
func (s *Space) Joins(path orb.LineString, from, to, straight float64) bool {
	last, drives := s.follow(path, motion.Step{Yaw: from, Length: straight})
	turn := motion.Shorter(to - last.Yaw)
	return drives && s.Takes(turn, min(last.Length, straight)*s.Floor.Resolution, last.Backward) &&
		s.Swings(motion.Pose{At: path[len(path)-1], Yaw: last.Yaw}, turn)
}

// follow drives a path after some step, and gives the last step or the one that fails.
func (s *Space) follow(path orb.LineString, before motion.Step) (motion.Step, bool) {
	for step := range s.Steps(path, before.Yaw) {
		steers := s.SetsOff(step.Turn)
		if before.Length > 0 {
			steers = s.Takes(step.Turn, min(before.Length, step.Length)*s.Floor.Resolution, step.Shifts)
		}
		back, front := step.From, step.To
		if step.Backward {
			back, front = front, back
		}
		facing := orb.Point{(front[0] - back[0]) / step.Length, (front[1] - back[1]) / step.Length}
		if !steers || !s.Slides(back, facing, step.Length) || !s.Swings(motion.Pose{At: step.From, Yaw: before.Yaw}, step.Turn) {
			return step, false
		}
		before = step
	}
	return before, true
}
