package smooth

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/tally"
)

// smootherOf has lanes 10 pixels wide on an empty floor of 5 cm pixels, of which the rows below a height are wanted.
func smootherOf(height int, limits motion.Limits, path orb.LineString) *Smoother {
	free, wanted := raster.NewMask(100, 100).Complement(), raster.NewMask(100, 100)
	for y := range height {
		wanted.AddSpan(raster.Span{Y: y, To: 100})
	}
	f := floor.New(free, floor.Barrier{Open: free, Radius: 2})
	f.Resolution = 0.05
	return New(Spec{Floor: f, Wanted: wanted, Pitch: 10, Axis: func(orb.Point) orb.Point { return orb.Point{1, 0} }, Robots: []Robot{{Path: path, Limits: limits}}})
}

var plain, reference = motion.Limits{Speed: 1}, motion.Limits{Speed: 0.5, Acceleration: 0.5, TurnRate: 1}

func TestTransitIsStraightenedAndSweepingIsNot(t *testing.T) {
	path := orb.LineString{{5, 5}, {45, 5}, {45, 45}, {85, 45}, {85, 85}}
	for height, want := range map[int]orb.LineString{0: {{5, 5}, {85, 85}}, 100: path} {
		s := smootherOf(height, plain, path)
		if s.Straighten(t.Context()); !s.Paths()[0].Equal(want) {
			t.Errorf("with %d rows wanted: got %v, want %v", height, s.Paths()[0], want)
		}
	}
}

func TestFitLengthensAUTurnAndKeepsItsLanes(t *testing.T) {
	s := smootherOf(20, plain, orb.LineString{{4, 4.5}, {88, 4.5}, {88, 14.5}, {4, 14.5}})
	s.Fit(t.Context())
	if path := s.Paths()[0]; len(path) != 4 || path[1][0] < 94 || path[1][1] != 4.5 || path[2][1] != 14.5 {
		t.Errorf("got %v", path)
	}
}

func TestRescueSwervesOnlyWhenTooMuchIsLeft(t *testing.T) {
	s := smootherOf(10, plain, orb.LineString{{4, 4.5}, {95, 4.5}})
	for y := 10; y < 13; y++ {
		for _, m := range []*raster.Mask{s.Wanted, s.tally.Unswept} {
			m.AddSpan(raster.Span{Y: y, From: 48, To: 53})
		}
	}
	patch := raster.Pixel{X: 50, Y: 11}
	if s.Rescue(t.Context(), 100); len(s.Paths()[0]) != 2 {
		t.Errorf("with little left, the path became %v", s.Paths()[0])
	}
	s.tally.Add(orb.LineString{{0, 0}, {99, 0}})
	if s.Rescue(t.Context(), 0); s.tally.Unswept.Has(patch) {
		t.Errorf("the patch is still missed by %v", s.Paths()[0])
	}
}

func TestALaneChangeIsOneTurnUnlessTheControllerCannotFollowIt(t *testing.T) {
	for least, want := range map[float64]float64{0: 0.25, 11: 0.024} {
		s := smootherOf(20, reference, orb.LineString{{4, 4.5}, {88, 4.5}, {88, 14.5}, {4, 14.5}})
		s.leastRadius = max(s.leastRadius, least)
		s.Round(t.Context())
		for c := range polyline.NewRoute(project.LineString(s.Paths()[0], func(p orb.Point) orb.Point { return orb.Point{p[0] / 20, p[1] / 20} })).Corners(0) {
			if math.Abs(c.Radius-want) > 0.02 {
				t.Errorf("with no arc under %v pixels, the corner at %v has a radius of %v m, want %v", least, c.Point, c.Radius, want)
			}
		}
	}
}

func TestPathsFittedInPlotsKeepTheirTallyWhateverTheCores(t *testing.T) {
	const size = 640
	free := raster.NewMask(size, size).Complement()
	f := floor.New(free, floor.Barrier{Open: free, Radius: 2})
	f.Resolution = 0.05
	random, spec := rand.New(rand.NewPCG(3, 3)), Spec{Floor: f, Wanted: free, Pitch: 10, Even: true}
	for _, limits := range []motion.Limits{plain, reference} {
		path := orb.LineString{{size / 2, size / 2}}
		for range 2000 {
			step := func(at float64) float64 { return math.Abs(size-20-math.Abs(size-10-at-80*(random.Float64()-0.5))) + 10 }
			path = append(path, orb.Point{step(path[len(path)-1][0]), step(path[len(path)-1][1])})
		}
		spec.Robots = append(spec.Robots, Robot{Path: path, Limits: limits})
	}
	var first []orb.LineString
	for _, cores := range []int{1, 4} {
		was := runtime.GOMAXPROCS(cores)
		s := New(spec)
		for _, c := range s.courses {
			for i := range c.corners {
				c.corners[i].due = true
			}
		}
		if plots := s.divide(s.courses, everywhere, leastCorners); len(plots) < 3 {
			t.Fatalf("only %d plots", len(plots))
		}
		s.Straighten(t.Context())
		s.Round(t.Context())
		s.Fit(t.Context())
		runtime.GOMAXPROCS(was)
		recount := tally.New(free, s.tally.Radius)
		for robot, got := range s.Paths() {
			recount.Add(got)
			if given := spec.Robots[robot].Path; got[0] != given[0] || got[len(got)-1] != given[len(given)-1] {
				t.Errorf("robot %d has other ends", robot)
			}
		}
		if !recount.Equal(s.tally) {
			t.Errorf("on %d cores the tally has lost track of the paths", cores)
		}
		if first == nil {
			first = s.Paths()
		} else if !slices.EqualFunc(first, s.Paths(), orb.LineString.Equal) {
			t.Error("the paths depend on the number of cores")
		}
	}
}

func TestTheTallyStaysThatOfThePaths(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 30 {
		path := make(orb.LineString, 25)
		for i := range path {
			path[i] = orb.Point{4 + 90*random.Float64(), 4 + 40*random.Float64()}
		}
		s := smootherOf(50, reference, path)
		s.Straighten(t.Context())
		s.Round(t.Context())
		s.Fit(t.Context())
		s.Rescue(t.Context(), 0)
		got, recount := s.Paths()[0], tally.New(s.Wanted, s.tally.Radius)
		if recount.Add(got); !recount.Equal(s.tally) {
			t.Fatalf("the tally has lost track of %v", got)
		}
		for i := 1; i < len(got); i++ {
			if !s.Floor.Clear(got[i-1], got[i]) || got[0] != path[0] || got[len(got)-1] != path[len(path)-1] {
				t.Fatalf("%v is not clear, or has other ends than %v", got, path)
			}
		}
	}
}
