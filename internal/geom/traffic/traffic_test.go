package traffic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

const radius = 0.35

type fleet struct {
	paths []orb.LineString
	times [][]float64
}

// randomFleet wanders about a small square in seconds of simultaneous moves, drawn again until none comes too near.
// On a lattice that gives convoys and rings of robots that each follow the next.
func randomFleet(random *rand.Rand) fleet {
	const side = 3
	count, onLattice := 2+random.IntN(5), random.IntN(2) == 0
	f := fleet{make([]orb.LineString, count), make([][]float64, count)}
	for robot, cell := range random.Perm(side * side)[:count] {
		f.paths[robot], f.times[robot] = orb.LineString{{float64(cell % side), float64(cell / side)}}, []float64{0}
	}
	for second := 0; second < 25; {
		next, safe := make([]orb.Point, count), true
		for robot := 0; robot < count && safe; robot++ {
			step := []orb.Point{{}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}}[random.IntN(5)]
			if !onLattice && step != (orb.Point{}) {
				step = orb.Point{random.NormFloat64() / 2, random.NormFloat64() / 2}
			}
			at := f.paths[robot][second]
			next[robot] = orb.Point{min(max(at[0]+step[0], 0), side-1), min(max(at[1]+step[1], 0), side-1)}
			for other, to := range next[:robot] {
				from := f.paths[other][second]
				before, after := orb.Point{at[0] - from[0], at[1] - from[1]}, orb.Point{next[robot][0] - to[0], next[robot][1] - to[1]}
				safe = safe && planar.DistanceFromSegment(before, after, orb.Point{}) >= 2*radius
			}
		}
		if safe {
			second++
			for robot, p := range next {
				f.paths[robot], f.times[robot] = append(f.paths[robot], p), append(f.times[robot], float64(second))
			}
		}
	}
	return f
}

func pointAt(path orb.LineString, metres float64) orb.Point {
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		length := planar.Distance(a, b)
		if metres < length {
			return orb.Point{a[0] + (b[0]-a[0])*metres/length, a[1] + (b[1]-a[1])*metres/length}
		}
		metres -= length
	}
	return path[len(path)-1]
}

// drive moves the working robots by fits and starts for some rounds or until none can move, and fails on any contact.
// Within a round each acts on the progress of the round before, as if reports were late.
func drive(t *testing.T, random *rand.Rand, f fleet, c *Control, failed []bool, progress []float64, rounds int) {
	t.Helper()
	eagerness := make([]float64, len(progress))
	for robot := range eagerness {
		eagerness[robot] = 0.05 + random.Float64()
	}
	for free := true; free && rounds > 0; rounds-- {
		free = false
		reported := slices.Clone(progress)
		for robot, path := range f.paths {
			limit := c.Limit(robot, reported)
			if failed[robot] || limit < progress[robot]+1e-9 {
				continue
			}
			if free = true; random.Float64() > eagerness[robot] {
				continue
			}
			progress[robot] = min(limit, progress[robot]+0.3*random.Float64())
			for other := range f.paths {
				apart := planar.Distance(pointAt(path, progress[robot]), pointAt(f.paths[other], progress[other]))
				if other != robot && apart < 2*radius-2*play {
					t.Fatalf("robots %d and %d are %g m apart", robot, other, apart)
				}
			}
		}
	}
}

func unfinished(f fleet, failed []bool, progress []float64) (robots []int) {
	for robot, path := range f.paths {
		if !failed[robot] && progress[robot] < planar.Length(path)-1e-6 {
			robots = append(robots, robot)
		}
	}
	return robots
}

func TestAnyDelaysGiveNoContactAndNoDeadlock(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := randomFleet(random)
		c, err := New(f.paths, f.times, radius)
		if err != nil {
			t.Fatal(err)
		}
		failed, progress := make([]bool, len(f.paths)), make([]float64, len(f.paths))
		drive(t, random, f, c, failed, progress, math.MaxInt)
		if stuck := unfinished(f, failed, progress); stuck != nil {
			t.Fatalf("seed %d: robots %v are stuck at %v", seed, stuck, progress)
		}
	}
}

func TestTheOthersStopShortOfAFailedRobot(t *testing.T) {
	stranded := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 2))
		f := randomFleet(random)
		c, _ := New(f.paths, f.times, radius)
		failed, progress := make([]bool, len(f.paths)), make([]float64, len(f.paths))
		drive(t, random, f, c, failed, progress, random.IntN(600))
		failed[0] = true
		drive(t, random, f, c, failed, progress, math.MaxInt)
		stranded += len(unfinished(f, failed, progress))
	}
	if stranded == 0 {
		t.Error("no failed robot was ever in another's way")
	}
}

// crossing has robot 0 pass the origin at 2 s and robot 1 at the given time.
func crossing(time float64) fleet {
	return fleet{[]orb.LineString{{{-2, 0}, {2, 0}}, {{0, -2}, {0, 2}}}, [][]float64{{0, 4}, {time - 2, time + 2}}}
}

func TestTheSecondRobotGoesAsFarAsIsSafe(t *testing.T) {
	f := crossing(5)
	c, _ := New(f.paths, f.times, 0.5)
	for _, test := range []struct {
		first, limit float64
	}{{0, 1}, {2, 1}, {2.6, 1.2}, {3, 4}} {
		progress := []float64{test.first, 0}
		if limit := c.Limit(1, progress); math.Abs(limit-test.limit) > 1e-3 {
			t.Errorf("with the first at %g m: limit %g, want %g", test.first, limit, test.limit)
		}
		if limit := c.Limit(0, progress); limit != 4 {
			t.Errorf("the first robot is held at %g m", limit)
		}
	}
}

func TestRobotsThatStartTooCloseMayPart(t *testing.T) {
	c, err := New([]orb.LineString{{{0, 0}, {3, 0}}, {{0.6, 0}, {5, 0}}}, [][]float64{{0, 3}, {0, 3}}, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	if behind, ahead := c.Limit(0, []float64{0, 1}), c.Limit(1, []float64{0, 0}); math.Abs(behind-1) > 1e-3 || ahead != 4.4 {
		t.Errorf("limits %g and %g, want 1 and 4.4", behind, ahead)
	}
}

func TestNewRefusesWhatIsNoSchedule(t *testing.T) {
	paths := crossing(5).paths
	for want, f := range map[string]fleet{
		"robots 1 and 2 pass 0.00 m apart at 2.0 s": crossing(2),
		"robot 1 lacks a path":                      {paths, nil},
		"robot 2 lacks a path":                      {paths, [][]float64{{0, 4}, {0}}},
		"robot 2 is at [0 2] at 3 s":                {paths, [][]float64{{0, 4}, {5, 3}}},
		"robot 1 is at [2 0] at 0 s":                {paths, [][]float64{{0, 0}, {5, 9}}},
		"robot 1 is at [NaN 0]":                     {[]orb.LineString{{{math.NaN(), 0}}}, [][]float64{{0}}},
	} {
		if _, err := New(f.paths, f.times, radius); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
