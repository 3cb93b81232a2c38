package floors

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner"
)

// canvas is a map with the checker's own frame arithmetic.
type canvas struct{ *planner.Grid }

func (c canvas) pixel(p orb.Point) orb.Point {
	x, y := p[0]-c.Origin.X, p[1]-c.Origin.Y
	angle, distance := math.Atan2(y, x)-c.Origin.Yaw, math.Hypot(x, y)/c.Resolution
	return orb.Point{distance*math.Cos(angle) - 0.5, distance*math.Sin(angle) - 0.5}
}

func (c canvas) world(x, y int) orb.Point {
	u, v := float64(x)+0.5, float64(y)+0.5
	angle, distance := math.Atan2(v, u)+c.Origin.Yaw, math.Hypot(u, v)*c.Resolution
	return orb.Point{c.Origin.X + distance*math.Cos(angle), c.Origin.Y + distance*math.Sin(angle)}
}

func (c canvas) inside(x, y int) bool { return x >= 0 && x < c.Width && y >= 0 && y < c.Height }

// index is the pixel under a point in the world, or -1.
func (c canvas) index(p orb.Point) int {
	p = c.pixel(p)
	if x, y := int(math.Round(p[0])), int(math.Round(p[1])); c.inside(x, y) {
		return y*c.Width + x
	}
	return -1
}

// near visits every pixel, on the map or off it, whose centre is within radius of a segment. All is in pixels.
func near(a, b orb.Point, radius float64, visit func(x, y int)) {
	for y := math.Ceil(min(a[1], b[1]) - radius); y <= max(a[1], b[1])+radius; y++ {
		for x := math.Ceil(min(a[0], b[0]) - radius); x <= max(a[0], b[0])+radius; x++ {
			if planar.DistanceFromSegmentSquared(a, b, orb.Point{x, y}) <= radius*radius {
				visit(int(x), int(y))
			}
		}
	}
}

// offsets lists the steps from a pixel to those within a radius of it.
func offsets(radius float64) (steps [][2]int) {
	near(orb.Point{}, orb.Point{}, radius, func(x, y int) { steps = append(steps, [2]int{x, y}) })
	return steps
}

// samples visits points along a path, at most step apart.
func samples(path orb.LineString, step float64, visit func(orb.Point)) {
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		count := math.Ceil(planar.Distance(a, b) / step)
		for k := 0.0; k <= count; k++ {
			share := k / max(count, 1)
			visit(orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])})
		}
	}
}

// score is what the checker finds from the request and the paths alone.
type score struct {
	canvas
	free, sweepable, swept []bool
	// sweptShare counts floor that the request marks as swept.
	sweptShare, efficiency, turns float64
	faults                        []string
}

func (s *score) fault(format string, args ...any) {
	s.faults = append(s.faults, fmt.Sprintf(format, args...))
}

func (s *score) isFree(x, y int) bool { return s.inside(x, y) && s.free[y*s.Width+x] }

func (s *score) sweeps(x, y float64) bool { return s.swept[s.index(orb.Point{x, y})] }

func judge(r planner.Request, result *planner.Result) *score {
	s := &score{canvas: canvas{r.Map}, free: make([]bool, len(r.Map.Data)), swept: make([]bool, len(r.Map.Data))}
	for i, value := range r.Map.Data {
		s.free[i] = value == 0
		if r.Keepout != nil {
			if at := (canvas{r.Keepout}).index(s.world(i%s.Width, i/s.Width)); at >= 0 && r.Keepout.Data[at] == 100 {
				s.free[i] = false
			}
		}
	}
	s.findSweepable(r, result)
	length := 0.0
	for robot, a := range result.Assignments {
		s.checkEnds(r, robot, a)
		s.drive(r, a)
		length += planar.Length(a.Path)
		s.turns += quarterTurns(a.Path)
	}
	sweepable, swept := 0.0, 0.0
	for i := range s.sweepable {
		if s.sweepable[i] {
			sweepable++
			if s.swept[i] || r.Swept != nil && r.Swept[i] {
				swept++
			}
		}
	}
	s.sweptShare, s.efficiency = swept/sweepable, swept*s.Resolution*s.Resolution/(length*r.ToolWidth)
	return s
}

// findSweepable floods the standable pixels from the starts, and marks the free floor within the tool's reach of them.
func (s *score) findSweepable(r planner.Request, result *planner.Result) {
	s.sweepable = make([]bool, len(s.free))
	seen := make([]bool, len(s.free))
	body, tool := offsets((r.RobotRadius+r.Margin)/s.Resolution+1e-3), offsets(r.ToolWidth/2/s.Resolution)
	var stack [][2]int
	for _, a := range result.Assignments {
		for _, p := range a.Path {
			at := s.index(p)
			stack = append(stack, [2]int{at % s.Width, at / s.Width})
		}
	}
	for len(stack) > 0 {
		x, y := stack[len(stack)-1][0], stack[len(stack)-1][1]
		stack = stack[:len(stack)-1]
		if !s.isFree(x, y) || seen[y*s.Width+x] {
			continue
		}
		seen[y*s.Width+x] = true
		if slices.ContainsFunc(body, func(d [2]int) bool { return !s.isFree(x+d[0], y+d[1]) }) {
			continue
		}
		for _, d := range tool {
			if s.isFree(x+d[0], y+d[1]) {
				s.sweepable[(y+d[1])*s.Width+x+d[0]] = true
			}
		}
		stack = append(stack, [2]int{x + 1, y}, [2]int{x - 1, y}, [2]int{x, y + 1}, [2]int{x, y - 1})
	}
	for i := range s.sweepable {
		s.sweepable[i] = s.sweepable[i] && (r.Zone == nil || planar.MultiPolygonContains(r.Zone, s.world(i%s.Width, i/s.Width)))
	}
}

func (s *score) checkEnds(r planner.Request, robot int, a planner.Assignment) {
	start := orb.Point{a.Start.X, a.Start.Y}
	end := &start
	if r.Open {
		end = nil
	}
	if robot < len(r.Robots) {
		if a.Start != r.Robots[robot].Start {
			s.fault("%s has another start", a.Name)
		}
		if dock := r.Robots[robot].Dock; dock != nil {
			end = dock
		}
	}
	if a.Path[0] != start {
		s.fault("%s leaves from %v, not from %v", a.Name, a.Path[0], start)
	}
	if last := a.Path[len(a.Path)-1]; end != nil && last != *end {
		s.fault("%s ends at %v, not at %v", a.Name, last, *end)
	}
}

// drive checks a path's clearance, with no allowance, and marks what it sweeps.
func (s *score) drive(r planner.Request, a planner.Assignment) {
	samples(a.Path, s.Resolution/8, func(p orb.Point) {
		if at := s.index(p); at < 0 || !s.free[at] {
			s.fault("%s leaves the free floor at %v", a.Name, p)
		}
	})
	for i := range a.Path {
		from, to := s.pixel(a.Path[max(i-1, 0)]), s.pixel(a.Path[i])
		near(from, to, (r.RobotRadius+r.Margin)/s.Resolution, func(x, y int) {
			if !s.isFree(x, y) {
				s.fault("%s touches the obstacle at %v", a.Name, s.world(x, y))
			}
		})
		near(from, to, r.ToolWidth/2/s.Resolution+0.5, func(x, y int) {
			if s.inside(x, y) {
				s.swept[y*s.Width+x] = true
			}
		})
	}
}

func quarterTurns(path orb.LineString) float64 {
	radians := 0.0
	for i := 2; i < len(path); i++ {
		radians += math.Abs(math.Remainder(heading(path[i-1], path[i])-heading(path[i-2], path[i-1]), 2*math.Pi))
	}
	return radians / (math.Pi / 2)
}

func heading(from, to orb.Point) float64 { return math.Atan2(to[1]-from[1], to[0]-from[0]) }

// The other tests are only as good as the checker, so it is shown each kind of fault.
func TestCheckerFindsFaults(t *testing.T) {
	r := request(draw(4, 4, 0.05, box(0.1, 0.1, 3.9, 3.9).without(box(1.8, 1.8, 2.2, 2.2))), at(1, 1))
	for name, test := range map[string]struct {
		path   orb.LineString
		faulty bool
	}{
		"clear":          {orb.LineString{{1, 1}, {3, 1}, {1, 1}}, false},
		"through a post": {orb.LineString{{1, 1}, {3, 3}, {1, 1}}, true},
		"grazes a post":  {orb.LineString{{1, 1}, {1, 1.65}, {3, 1.65}, {1, 1}}, true},
		"wrong start":    {orb.LineString{{3, 1}, {1, 1}}, true},
		"does not end":   {orb.LineString{{1, 1}, {3, 1}}, true},
	} {
		s := judge(r, &planner.Result{Assignments: []planner.Assignment{{Start: r.Robots[0].Start, Path: test.path}}})
		if len(s.faults) > 0 != test.faulty || s.sweptShare > 0.3 {
			t.Errorf("%s: %d faults, swept %.2f", name, len(s.faults), s.sweptShare)
		}
	}
}
