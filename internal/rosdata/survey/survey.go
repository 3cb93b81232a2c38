// Package survey reads a map the way a running mission must: what can be swept, what has changed since
// a plan was made, and whether that blocks a path.
package survey

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner"
)

// Values of an occupancy grid.
const (
	inscribed = 99
	occupied  = 100
)

// rounding keeps a radius of a whole number of pixels from depending on its last digit.
const rounding = 1e-3

// IsFloor says whether a tool may sweep a pixel of a map with the given value.
func IsFloor(value int8, options planner.Options) bool {
	return value == 0 || options.Inflated && value > 0 && value <= inscribed
}

// SameFloor says whether two maps differ in nothing that a plan depends on.
func SameFloor(a, b *planner.Grid, options planner.Options) bool {
	return SameShape(a, b) && slices.EqualFunc(a.Data, b.Data, func(u, v int8) bool {
		return u == v || IsFloor(u, options) == IsFloor(v, options) && (!options.Inflated || u != inscribed && v != inscribed)
	})
}

// Obstacle is a disc that the map does not show, in world metres.
type Obstacle struct {
	Centre orb.Point
	Radius float64
}

// Input is what to survey. Nothing that it points to may change afterwards.
type Input struct {
	Map, Keepout *planner.Grid
	Zone         orb.MultiPolygon
	Options      planner.Options
	// Starts are the robots' places, which decide what can be reached.
	Starts    []orb.Point
	Obstacles []Obstacle
}

// Survey is the outcome. It never changes, so goroutines may share it.
type Survey struct {
	Input
	// Ground is Map with the Obstacles drawn in.
	Ground *planner.Grid
	// Sweepable is the floor of the zone that a tool can touch from where a robot can get to,
	// if the Obstacles are left out of account.
	Sweepable *raster.Mask

	// open is the pixels that a body of radius pixels may overlap, and standable those that it fits on.
	open, standable *raster.Mask
	radius          float64
}

// New surveys a map.
func New(in Input) *Survey {
	s, g, o := &Survey{Input: in, Ground: in.Map}, in.Map, in.Options
	floor := raster.MaskOf(g.Width, g.Height, g.Data, func(v int8) bool { return IsFloor(v, o) })
	body, margin := o.RobotRadius/g.Resolution, o.Margin/g.Resolution
	s.open, s.radius = floor.Clone(), body
	if o.Inflated {
		s.open, s.radius = raster.MaskOf(g.Width, g.Height, g.Data, func(v int8) bool { return v >= 0 && v < inscribed }), 0
	} else if o.CellMoves {
		s.radius, margin = 0, 0
	}
	// What the map does not show is grown by the part of the body that the map has built in.
	builtIn := body - s.radius
	if k := in.Keepout; k != nil {
		forbidden := forbiddenOn(g, k)
		if floor, s.open = floor.Without(forbidden), s.open.Without(forbidden); o.Inflated {
			s.open = s.open.Without(forbidden.Dilated(builtIn))
		}
	}
	s.standable = s.open.Eroded(s.radius + margin + rounding)
	s.Sweepable = floor.Intersection(s.reachable(in.Starts).Dilated(o.ToolWidth / 2 / g.Resolution))
	if len(in.Zone) > 0 {
		s.Sweepable = s.Sweepable.Intersection(zoneOn(g, in.Zone))
	}
	if len(in.Obstacles) > 0 {
		s.drawObstacles(builtIn)
		s.standable = s.open.Eroded(s.radius + margin + rounding)
	}
	return s
}

func forbiddenOn(g, keepout *planner.Grid) *raster.Mask {
	own := raster.MaskOf(keepout.Width, keepout.Height, keepout.Data, func(v int8) bool { return v == occupied })
	mask := Move(own, keepout, g)
	if keepout.Resolution < g.Resolution {
		// A thin line of a finer mask can pass between the map's centres.
		onto := Project(keepout, g)
		for pixel := range own.Pixels() {
			if p := onto.Of(pixel); mask.InBounds(p) {
				mask.Add(p)
			}
		}
	}
	return mask
}

func zoneOn(g *planner.Grid, zone orb.MultiPolygon) *raster.Mask {
	mask := raster.NewMask(g.Width, g.Height)
	for _, polygon := range zone.Clone() {
		for _, ring := range polygon {
			for i, p := range ring {
				ring[i] = ToPixels(g, p)
			}
		}
		mask.AddPolygon(polygon)
	}
	return mask
}

func (s *Survey) drawObstacles(growth float64) {
	ground := *s.Map
	ground.Data = slices.Clone(ground.Data)
	discs := raster.NewMask(ground.Width, ground.Height)
	for _, obstacle := range s.Obstacles {
		const oneWholePixel = 0.71
		centre := ToPixels(&ground, obstacle.Centre)
		for span := range raster.NewStroke(centre, centre, max(obstacle.Radius/ground.Resolution+growth, oneWholePixel)).Spans(ground.Height) {
			discs.AddSpan(span)
		}
	}
	Fill(ground.Data, discs, occupied)
	s.Ground, s.open = &ground, s.open.Without(discs)
}

// reachable is the standable pixels that are connected to any of some places.
func (s *Survey) reachable(places []orb.Point) *raster.Mask {
	parts := s.standable.Parts()
	chosen, tool := make([]bool, len(parts.Area)), s.Options.ToolWidth/s.Map.Resolution
	for _, place := range places {
		pixel, found := s.foothold(place)
		if !found {
			continue
		}
		chosen[parts.At(pixel)] = true
		if float64(parts.Area[parts.At(pixel)]) > tool*tool || s.Options.CellMoves {
			continue
		}
		// A path along a ragged wall crosses lone standable pixels, which the planner leaves by the floor beside them.
		for span := range raster.NewStroke(pixel.Centre(), pixel.Centre(), s.radius+1.5).Spans(s.standable.Height) {
			for x := span.From; x < span.To; x++ {
				if beside := (raster.Pixel{X: x, Y: span.Y}); s.standable.Has(beside) {
					chosen[parts.At(beside)] = true
				}
			}
		}
	}
	return parts.Mask(chosen)
}

// foothold is the standable pixel that a robot at a place would be led out to.
func (s *Survey) foothold(place orb.Point) (raster.Pixel, bool) {
	return s.standable.Nearest(ToPixels(s.Map, place), 2*(s.Options.RobotRadius+s.Options.Margin)/s.Map.Resolution+2)
}

// Connects says whether a robot has a way from one place to another, round the Obstacles.
func (s *Survey) Connects(from, to orb.Point) bool {
	pixel, found := s.foothold(to)
	return found && !s.crowded(to) && s.reachable([]orb.Point{from}).Has(pixel)
}

// crowded says that a body at a place would touch one of the Obstacles.
func (s *Survey) crowded(place orb.Point) bool {
	return slices.ContainsFunc(s.Obstacles, func(o Obstacle) bool {
		return planar.Distance(o.Centre, place) < o.Radius+s.Options.RobotRadius
	})
}

// Beside moves a place out of the way of the Obstacles. The planner would lead a robot right up to a cramped dock,
// as it must where the dock is against a wall.
func (s *Survey) Beside(place orb.Point) orb.Point {
	if s.crowded(place) {
		if pixel, found := s.foothold(place); found {
			return s.Map.ToWorld(float64(pixel.X), float64(pixel.Y))
		}
	}
	return place
}

// Clear keeps the pixels of a mask that no obstacle stands on.
func (s *Survey) Clear(mask *raster.Mask) *raster.Mask {
	if s.Ground == s.Map {
		return mask
	}
	return mask.Intersection(s.open)
}

// Change is the difference between two surveys.
type Change struct {
	// NewFloor is what has become sweepable.
	NewFloor *raster.Mask

	now     *Survey
	closed  *raster.Mask
	resized bool
}

// Since compares the survey with an earlier one, of any size and origin.
func (s *Survey) Since(before *Survey) Change {
	change := Change{
		NewFloor: s.Sweepable.Without(Move(before.Sweepable, before.Map, s.Map)),
		closed:   Move(before.open, before.Map, s.Map).Without(s.open),
		now:      s,
		resized:  !SameShape(before.Map, s.Map),
	}
	// The walls of a map that is still being built waver by a pixel. Such slivers are not news.
	if s.Options.ToolWidth >= 4*s.Map.Resolution {
		change.NewFloor = change.NewFloor.Eroded(1).Dilated(1)
	}
	return change
}

// Blocks finds the first place on a route, from a given one, where the body would now touch something
// that was not there before, or leave the map.
func (c Change) Blocks(r *polyline.Route, from float64) (at float64, blocked bool) {
	// A quarter pixel of grace, and enough for a point to notice a pixel that it passes through.
	g, radius := c.now.Map, max(c.now.radius-0.25, 0.7)
	if !c.resized && c.closed.Count() == 0 {
		return 0, false
	}
	last := polyline.Place{Point: r.At(from), At: from}
	for place := range r.Walk(from, r.Length(), 10*g.Resolution) {
		a, b := ToPixels(g, last.Point), ToPixels(g, place.Point)
		if !c.closed.InBounds(raster.PixelAt(b)) {
			return last.At, true
		}
		for span := range raster.NewStroke(a, b, radius).Spans(g.Height) {
			if c.closed.CountSpan(span) > 0 {
				return last.At, true
			}
		}
		last = place
	}
	return 0, false
}

// Stretch is a route from a place on.
type Stretch struct {
	Route *polyline.Route
	From  float64
}

// Junctions finds, on each stretch, the place from which the way to some floor is shortest.
// It gives -1 where there is no way.
func (s *Survey) Junctions(stretches []Stretch, floor *raster.Mask) []float64 {
	type stop struct {
		stretch int
		at      float64
	}
	g, junctions := s.Map, make([]float64, len(stretches))
	stops, hasStop := map[raster.Pixel][]stop{}, raster.NewMask(g.Width, g.Height)
	for i, stretch := range stretches {
		junctions[i] = -1
		// Walking from the route's own start keeps the stops on the centres of a grid of cells.
		for place := range stretch.Route.Walk(0, stretch.Route.Length(), max(s.Options.ToolWidth, g.Resolution)) {
			if place.At < stretch.From {
				continue
			}
			if pixel, found := s.standable.Nearest(ToPixels(g, place.Point), 1.5); found {
				stops[pixel] = append(stops[pixel], stop{i, place.At})
				hasStop.Add(pixel)
			}
		}
	}
	seeds := floor.Dilated(s.Options.ToolWidth / 2 / g.Resolution).Intersection(s.standable)
	unseen, missing := s.standable.Without(seeds), len(stretches)
	for front := slices.Collect(seeds.Pixels()); len(front) > 0 && missing > 0; {
		var next []raster.Pixel
		for _, pixel := range front {
			if hasStop.Has(pixel) {
				for _, stop := range stops[pixel] {
					if junctions[stop.stretch] < 0 {
						junctions[stop.stretch] = stop.at
						missing--
					}
				}
			}
			for _, step := range raster.Steps {
				if p := pixel.Add(step); unseen.Has(p) {
					unseen.Remove(p)
					next = append(next, p)
				}
			}
		}
		front = next
	}
	return junctions
}
