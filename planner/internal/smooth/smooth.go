// Package smooth straightens coverage paths, fits their corners to the floor and rounds them. It makes a change only if
// the body stays clear, and the driving saved or the floor gained outweighs the other. Lengths are in pixels.
package smooth

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/tally"
)

const (
	// skewPrice is charged on each unit of length off the lattice's axes, so that short segments stay square.
	skewPrice = 0.08
	// shortSegment, in pitches, is the longest that cannot be a lane.
	shortSegment = 3
	// straight, in pixels, is how far from a line a point on it may be.
	straight = 0.01
	// longestCut is the most corners that one change replaces.
	longestCut     = 4
	longestStretch = longestCut + 2
	// Arcs are put in as if floor were cheap, since moving them wins most of it back. Rescue takes the worth up from the second.
	roundingWorth, roundedWorth = 2, 6
)

// Spec is the paths of a fleet, which are to sweep the wanted floor in lanes a pitch wide.
type Spec struct {
	Floor  *floor.Floor
	Wanted *raster.Mask
	Pitch  float64
	// Axis gives the unit vector along or across which the lanes run at a point. It is nil for paths without lanes.
	Axis   func(orb.Point) orb.Point
	Robots []Robot
	// LeastRadius is that of the tightest arc to draw.
	LeastRadius float64
	// Prize, if set, makes the wanted floor worth so many times more than usual.
	Prize float64
	// Even says that the last robot's time matters more than the others'.
	Even bool
	// WaivedTurnCost is the metres of a quarter turn's charge that do not count towards the time of a robot without limits.
	WaivedTurnCost float64
}

// Robot is a path, whose ends stay where they are, and how it is driven.
type Robot struct {
	Path orb.LineString
	motion.Limits
	// Busy is the seconds that the robot spends on other things.
	Busy float64
}

// Smoother improves the paths of a Spec. Its methods leave the rest as it is when their context ends.
type Smoother struct {
	Spec
	tally   *tally.Tally
	courses []*course
	// cornerPrice, in pitches, is charged for every corner, however slight.
	cornerPrice float64
	// greatestLoss, in squares of one pitch, is the most floor that one change gives up, however dear turns or terrain are.
	greatestLoss float64
	leastRadius  float64
	// steps are the distances by which corners are moved, longest first.
	steps []float64
	// rounded says that robots with limits are priced by those, and not by the floor's turn cost.
	rounded bool
}

// course is one robot's path in the making.
type course struct {
	// spare is memory for the next corners.
	corners, spare []corner
	drive          motion.Drive
	busy           float64
	easyRadius     float64
	// finish is its seconds when last measured.
	finish float64
	// worth is how many times the usual length of path a piece of floor is worth to this robot.
	worth float64
}

// New leaves the paths that it is given as they are.
func New(spec Spec) *Smoother {
	spec.Prize = max(spec.Prize, 1)
	s := &Smoother{
		Spec: spec, tally: tally.New(spec.Wanted, spec.Pitch/2+floor.SweepSlack), cornerPrice: 0.25, greatestLoss: 0.25,
		steps: []float64{spec.Pitch / 4, spec.Pitch / 10},
		// A tighter arc would be no quicker than a sharp corner.
		leastRadius: max(spec.LeastRadius, 5*motion.CornerCut/spec.Floor.Resolution),
	}
	var paths []orb.LineString
	for _, r := range spec.Robots {
		c := &course{drive: spec.Floor.Drive(r.Limits), busy: r.Busy, easyRadius: r.EasyRadius() / spec.Floor.Resolution, worth: floor.Worth * spec.Prize}
		c.corners = make([]corner, len(r.Path))
		for i, at := range r.Path {
			c.corners[i].at = at
		}
		s.courses, paths = append(s.courses, c), append(paths, r.Path)
	}
	s.tally.AddAll(paths)
	return s
}

// Paths draws the paths as they now are.
func (s *Smoother) Paths() []orb.LineString {
	paths := make([]orb.LineString, len(s.courses))
	for i, c := range s.courses {
		paths[i] = c.line()
	}
	return paths
}

func (c *course) line() orb.LineString {
	whole := stretchOf(c.corners, 0, len(c.corners)-1)
	return whole.draw(nil)
}

// finishOf is the seconds that a robot takes for everything.
func (s *Smoother) finishOf(c *course) float64 {
	line := c.line()
	if !c.drive.Timed() {
		return c.busy + (s.Floor.Cost(line)*s.Floor.Resolution-s.WaivedTurnCost*polyline.QuarterTurns(line))/c.drive.Speed
	}
	c.drive.Enter, c.drive.Leave = 0, 0
	return c.busy + c.drive.Along(line)
}

// Finishes gives the seconds that each robot takes for everything.
func (s *Smoother) Finishes() []float64 {
	finishes := make([]float64, len(s.courses))
	for i, c := range s.courses {
		finishes[i] = s.finishOf(c)
	}
	return finishes
}

func (s *Smoother) isTimed(c *course) bool { return s.rounded && c.drive.Timed() }

// Straighten drops the corners that do not pay, and takes the steps out of transit.
func (s *Smoother) Straighten(ctx context.Context) {
	s.apply(ctx, s.courses, func(f *fitter, path []corner) []corner {
		return f.cutCorners(ctx, f.bevelCorners(ctx, f.cutCorners(ctx, path)))
	})
}

// Round puts arcs in the paths of robots whose turns take time. From here on those paths are priced in their seconds.
func (s *Smoother) Round(ctx context.Context) {
	timed := slices.DeleteFunc(slices.Clone(s.courses), func(c *course) bool { return !c.drive.Timed() })
	if s.rounded = len(timed) > 0; !s.rounded {
		return
	}
	s.cornerPrice, s.greatestLoss = 0.5, 0.4
	for _, c := range timed {
		c.worth = s.Prize * roundingWorth
	}
	s.apply(ctx, timed, func(f *fitter, path []corner) []corner { return f.roundCorners(ctx, path) })
	for _, c := range timed {
		c.worth = s.Prize * roundedWorth
		for i := range c.corners {
			c.corners[i].kept = false
		}
	}
}

// Fit moves corners to where they sweep more or cost less.
func (s *Smoother) Fit(ctx context.Context) {
	s.apply(ctx, s.courses, func(f *fitter, path []corner) []corner { return f.cutCorners(ctx, f.fit(ctx, path)) })
}
