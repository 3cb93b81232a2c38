package schedule

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// onGrid reads a floor of rows split by spaces, in which # is blocked, and puts robots of unit speed on the paths.
func onGrid(picture string, paths ...orb.LineString) *Problem {
	rows := strings.Fields(picture)
	free := raster.MaskOf(len(rows[0]), len(rows), []byte(strings.Join(rows, "")), func(c byte) bool { return c != '#' })
	p := &Problem{Floor: floor.New(free), Clearance: 0.7, Pending: free, CellMoves: true}
	for _, path := range paths {
		p.Robots = append(p.Robots, Robot{Path: path, Speed: 1})
	}
	return p
}

func positionAt(track Track, time float64) orb.Point {
	i, _ := slices.BinarySearch(track.Times, time)
	if i == 0 || i == len(track.Times) {
		return track.Path[max(i-1, 0)]
	}
	return motion.Between(track.Path[i-1], track.Path[i], (time-track.Times[i-1])/(track.Times[i]-track.Times[i-1]))
}

// sweep adds the pixels within reach of a path.
func sweep(swept *raster.Mask, path orb.LineString, reach float64) {
	for i := range path {
		for span := range raster.NewStroke(path[max(i-1, 0)], path[i], max(reach, 0.1)).Spans(swept.Height) {
			swept.AddSpan(span)
		}
	}
}

// checkTracks fails unless the tracks keep every promise of Solve. It shares no geometry with the scheduler.
func checkTracks(t *testing.T, p *Problem, tracks []Track) (finish float64) {
	t.Helper()
	planned, driven := raster.NewMask(p.Pending.Width, p.Pending.Height), raster.NewMask(p.Pending.Width, p.Pending.Height)
	for robot, track := range tracks {
		r, last := p.Robots[robot], len(track.Path)-1
		if track.Path[0] != r.Path[0] || track.Times[0] != 0 || (!r.Open && track.Path[last] != r.Path[len(r.Path)-1]) {
			t.Fatalf("robot %d goes from %v to %v", robot, track.Path[0], track.Path[last])
		}
		for i := range last {
			a, b := track.Path[i], track.Path[i+1]
			tooFast := planar.Distance(a, b) > (track.Times[i+1]-track.Times[i])*r.Speed+1e-5
			aslant := p.CellMoves && a[0] != b[0] && a[1] != b[1]
			onFloor := p.Floor.Clear(a, b) && p.Floor.Free.Contains(raster.NewStroke(a, b, 0.5))
			if tooFast || aslant || !onFloor || (a != b && track.Times[i] < r.Ready) {
				t.Fatalf("robot %d cannot go from %v at %g s to %v at %g s", robot, a, track.Times[i], b, track.Times[i+1])
			}
		}
		for other, theirs := range tracks[:robot] {
			times := slices.Sorted(slices.Values(slices.Concat(track.Times, theirs.Times)))
			apartAt := func(time float64) orb.Point {
				a, b := positionAt(track, time), positionAt(theirs, time)
				return orb.Point{a[0] - b[0], a[1] - b[1]}
			}
			for i, time := range times[1:] {
				if d := planar.DistanceFromSegment(apartAt(times[i]), apartAt(time), orb.Point{}); d < p.Clearance-verifySlack {
					t.Fatalf("robots %d and %d are %g apart before %g s", other, robot, d, time)
				}
			}
		}
		sweep(planned, r.Path, p.Reach)
		sweep(driven, track.Path, p.Reach+1e-6)
		finish = max(finish, track.finish())
	}
	if lost := planned.Intersection(p.Pending).Without(driven).Count(); lost > 0 {
		t.Fatalf("%d pixels are no longer swept", lost)
	}
	return finish
}

func mustSolve(t *testing.T, p *Problem) (tracks []Track, finish float64) {
	t.Helper()
	tracks, err := Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return tracks, checkTracks(t, p, tracks)
}

// thereAndBack drives through some points and back through them.
func thereAndBack(points ...orb.Point) orb.LineString {
	return append(orb.LineString(points), polyline.Reversed(points)[1:]...)
}

func TestKnownEncounters(t *testing.T) {
	type path = orb.LineString
	for _, test := range []struct {
		name    string
		problem *Problem
		change  func(p *Problem)
		finish  float64
	}{
		{name: "neighbouring lanes that just touch", problem: onGrid("..... .....", path{{0, 0}, {4, 0}}, path{{4, 1}, {0, 1}}),
			change: func(p *Problem) { p.Clearance = 1 }, finish: 4},
		{name: "a crossing", problem: onGrid("##.## ##.## ..... ##.## ##.##", path{{0, 2}, {4, 2}}, path{{2, 0}, {2, 4}}), finish: 4 + 0.7*math.Sqrt2},
		{name: "head on, with a bay", problem: onGrid("......... ####.####", path{{0, 0}, {8, 0}}, path{{8, 0}, {0, 0}}), finish: 11.5},
		{name: "an idle robot steps aside", problem: onGrid("....... ###.###", thereAndBack(orb.Point{0, 0}, orb.Point{6, 0}), path{{3, 0}}), finish: 12},
		{name: "a fast robot behind a slow one", problem: onGrid("......... .........", path{{1, 0}, {7, 0}}, path{{0, 0}, {8, 0}}),
			change: func(p *Problem) { p.Robots[0].Speed = 0.25 }, finish: 24},
		{name: "a busy robot in the way", problem: onGrid(".....", path{{0, 0}, {3, 0}}, path{{1, 0}, {4, 0}}),
			change: func(p *Problem) { p.Robots[1].Ready = 10 }, finish: 13},
		{name: "open paths that end on one cell", problem: onGrid(".....", path{{0, 0}, {2, 0}}, path{{4, 0}, {2, 0}}),
			change: func(p *Problem) { p.Robots[0].Open, p.Robots[1].Open = true, true }, finish: 2},
		{name: "on rails, waiting for another to come by", problem: onGrid("..... ##.## ##.##", path{{0, 0}, {4, 0}}, path{{2, 2}, {2, 0}, {0, 0}}),
			change: func(p *Problem) { p.OnRails = true }, finish: 6},
		{name: "bodies of no size", problem: onGrid(".....", path{{0, 0}, {4, 0}}, path{{4, 0}, {0, 0}}),
			change: func(p *Problem) { p.Clearance = 0 }, finish: 4},
	} {
		t.Run(test.name, func(t *testing.T) {
			if test.change != nil {
				test.change(test.problem)
			}
			if _, finish := mustSolve(t, test.problem); finish > test.finish+0.01 {
				t.Errorf("finished after %g s, want at most %g", finish, test.finish)
			}
		})
	}
}

func TestSlowGroundTakesLonger(t *testing.T) {
	p := onGrid(".....", orb.LineString{{0, 0}, {4, 0}})
	p.Floor.Terrain = []uint8{0, 0, 100, 0, 0}
	tracks, _ := mustSolve(t, p)
	if want := (Track{orb.LineString{{0, 0}, {1, 0}, {3, 0}, {4, 0}}, []float64{0, 1, 7, 8}}); !reflect.DeepEqual(tracks[0], want) {
		t.Errorf("got %v, want %v", tracks[0], want)
	}
}

func TestADockInADeadEndEmptiesAndFillsInOrder(t *testing.T) {
	const robots = 6
	p := onGrid("................ " + strings.Repeat("########........ ", 7))
	for robot := range robots {
		// The robots furthest in have the most to do, so they must both leave last and come back first.
		x := float64(robot)
		p.Robots = append(p.Robots, Robot{Path: thereAndBack(orb.Point{x, 0}, orb.Point{15 - x, 0}, orb.Point{15 - x, 7 - x}), Speed: 1})
	}
	if _, finish := mustSolve(t, p); finish > 44+2*robots {
		t.Errorf("finished after %g s, and the longest tour takes 44", finish)
	}
}

func TestADockEmptiesFromItsMouthWhoeverHasMostToDo(t *testing.T) {
	p := onGrid(".........")
	for _, x := range []float64{0, 2, 1} {
		p.Robots = append(p.Robots, Robot{Path: orb.LineString{{x, 0}, {8 - x, 0}}, Speed: 1})
	}
	s := newScheduler(t.Context(), makeRoutes(p), newSearch(p), attempt{orderly: true})
	if want := []int{1, 2, 0}; !slices.Equal(s.queue, want) {
		t.Errorf("the robots leave in the order %v, want %v", s.queue, want)
	}
}

func TestADockFillsFromItsFarEndWhoeverIsDoneFirst(t *testing.T) {
	p := onGrid("......... ###......")
	for _, x := range []float64{2, 0, 1} {
		p.Robots = append(p.Robots, Robot{Path: orb.LineString{{8 - x, 1}, {8 - x, 0}, {x, 0}}, Speed: 1})
	}
	s := newScheduler(t.Context(), makeRoutes(p), newSearch(p), attempt{})
	for robot, r := range s.routes {
		s.table.book(robot, s.unhindered(robot, r))
	}
	if got, want := s.homingOrder(), []int{1, 2, 0}; !slices.Equal(got, want) {
		t.Errorf("the robots park in the order %v, want %v", got, want)
	}
}

func TestAWayThatParkedRobotsHaveClosedTakesNoSearch(t *testing.T) {
	p := onGrid("#......... .......... #.........", orb.LineString{{9, 1}, {0, 1}}, orb.LineString{{1, 0}, {1, 1}})
	s := newScheduler(t.Context(), makeRoutes(p), newSearch(p), attempt{workLimit: 1000})
	s.commit(1, s.drive(1, s.routes[1], 0, true))
	if found := s.search.run(s.newDriver(0, s.routes[0], true).window(0, lastWidth)); found != nil || len(s.search.states) > 0 {
		t.Errorf("found %v among %d states, want nothing among none", found, len(s.search.states))
	}
}

func TestRobotsBackDownAPassageThatTheLatticeMisses(t *testing.T) {
	// The lattice has every fourth row, and the body fits only on the one at 6 until the passage opens into a hall.
	free := raster.NewMask(90, 30)
	for pixel := range free.Complement().Pixels() {
		if pixel.X > 50 || pixel.Y >= 3 && pixel.Y <= 9 {
			free.Add(pixel)
		}
	}
	p := &Problem{Floor: floor.New(free, floor.Barrier{Open: free, Radius: 3.5}), Clearance: 8, Pending: free, Reach: 4}
	p.Robots = []Robot{{Path: thereAndBack(orb.Point{20, 6}, orb.Point{80, 6}), Speed: 1}, {Path: orb.LineString{{30, 6}}, Speed: 1}}
	mustSolve(t, p)
}

func TestAnImpossibleSwapNamesTheRobotsAndThePlace(t *testing.T) {
	p := onGrid("......#.", orb.LineString{{7, 0}}, orb.LineString{{0, 0}, {5, 0}}, orb.LineString{{5, 0}, {0, 0}})
	tracks, err := Solve(t.Context(), p)
	var conflict *Conflict
	if tracks != nil || !errors.As(err, &conflict) || conflict.Robots[0]*conflict.Robots[1] != 2 || conflict.Place[0] > 5 {
		t.Errorf("got %v and %v, want a conflict of robots 1 and 2 in the corridor", tracks, err)
	}
}

func TestAnEndedContextStopsOnlyAHardSearch(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	swap := []orb.LineString{{{0, 0}, {5, 0}}, {{5, 0}, {0, 0}}}
	if _, err := Solve(ended, onGrid("...... ......", swap...)); err != nil {
		t.Errorf("with room to pass: %v", err)
	}
	if _, err := Solve(ended, onGrid("......", swap...)); !errors.Is(err, context.Canceled) {
		t.Errorf("without room to pass: got %v, want the context's error", err)
	}
}

// wanderers sends robots of mixed speeds on random walks from distinct cells of a hall with posts.
// Off the grid, a cell is five pixels wide and the robots also move aslant.
func wanderers(random *rand.Rand, cellMoves bool) *Problem {
	const side = 9
	scale, steps := 1, []orb.Point{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	p := &Problem{Clearance: 0.5 + 0.5*random.Float64(), CellMoves: cellMoves}
	if !cellMoves {
		scale, steps = 5, append(steps, orb.Point{1, 1}, orb.Point{-2, 1}, orb.Point{1, -1})
		p.Clearance, p.Reach = 5*p.Clearance, 2.5
	}
	isPost := func(x, y int) bool { return x%3 == 1 && y%3 == 1 }
	p.Pending = raster.NewMask(side*scale, side*scale)
	for pixel := range p.Pending.Complement().Pixels() {
		if !isPost(pixel.X/scale, pixel.Y/scale) {
			p.Pending.Add(pixel)
		}
	}
	p.Floor = floor.New(p.Pending, floor.Barrier{Open: p.Pending, Radius: float64(scale / 2)})
	for _, cell := range random.Perm(side * side)[:2+random.IntN(7)] {
		if isPost(cell%side, cell/side) {
			continue
		}
		path := orb.LineString{{float64(cell%side*scale + scale/2), float64(cell/side*scale + scale/2)}}
		for range random.IntN(30) {
			at, step := path[len(path)-1], steps[random.IntN(len(steps))]
			if next := (orb.Point{at[0] + step[0]*float64(scale), at[1] + step[1]*float64(scale)}); p.Floor.Clear(at, next) {
				path = append(path, next)
			}
		}
		robot := Robot{Path: path, Speed: float64(scale) * (0.5 + 2*random.Float64()), Ready: max(0, 10*random.Float64()-8)}
		if robot.Open = random.IntN(5) == 0; !robot.Open {
			robot.Path = thereAndBack(path...)
		}
		p.Robots = append(p.Robots, robot)
	}
	return p
}

func TestRandomFleetsGetSafeRepeatableSchedules(t *testing.T) {
	for seed := range uint64(200) {
		p := wanderers(rand.New(rand.NewPCG(seed, 1)), seed%2 == 0)
		tracks, err := Solve(t.Context(), p)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		checkTracks(t, p, tracks)
		if seed%9 == 0 {
			cores := runtime.GOMAXPROCS(1)
			again, _ := Solve(t.Context(), p)
			if runtime.GOMAXPROCS(cores); !reflect.DeepEqual(tracks, again) {
				t.Fatalf("seed %d: two runs differ", seed)
			}
		}
	}
}

func TestVerifyCatchesAParkedRobotBeingHit(t *testing.T) {
	p := onGrid(".....", orb.LineString{{0, 0}, {4, 0}}, orb.LineString{{2, 0}})
	s := newScheduler(t.Context(), makeRoutes(p), newSearch(p), attempt{})
	err := s.verify([]Track{{p.Robots[0].Path, []float64{0, 4}}, {p.Robots[1].Path, []float64{0}}})
	if want := (&Conflict{[2]int{0, 1}, orb.Point{2, 0}}); !reflect.DeepEqual(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}
