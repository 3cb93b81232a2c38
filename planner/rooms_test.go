package planner_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/planner"
)

// terrace is rooms of some widths, 4 m deep, named a, b and so on, each with a door on a corridor 2 m wide below them.
func terrace(widths ...float64) planner.Request {
	const resolution = 0.1
	request, left := planner.Request{Options: planner.DefaultOptions()}, 0.0
	var free []orb.Bound
	for i, width := range widths {
		room := orb.Bound{Min: orb.Point{left, 2.2}, Max: orb.Point{left + width, 6.2}}
		request.Rooms = append(request.Rooms, planner.Room{Name: string(rune('a' + i)), Outline: orb.MultiPolygon{room.Pad(0.1).ToPolygon()}})
		free, left = append(free, room, orb.Bound{Min: orb.Point{left + 0.5, 2}, Max: orb.Point{left + 1.5, 2.2}}), left+width+0.2
	}
	free = append(free, orb.Bound{Max: orb.Point{left - 0.2, 2}})
	request.Map = &planner.Grid{Width: int(left/resolution) + 2, Height: 64, Resolution: resolution, Origin: planner.Pose{X: -resolution, Y: -resolution}}
	for i := range request.Map.Width * request.Map.Height {
		p, value := request.Map.ToWorld(float64(i%request.Map.Width), float64(i/request.Map.Width)), int8(100)
		if slices.ContainsFunc(free, func(b orb.Bound) bool { return b.Contains(p) }) {
			value = 0
		}
		request.Map.Data = append(request.Map.Data, value)
	}
	request.ToolWidth, request.RobotRadius, request.Margin, request.Effort = 0.5, 0.2, 0, planner.EffortFast
	request.Robots = []planner.Robot{{Start: planner.Pose{X: 1, Y: 1}}}
	return request
}

func planRooms(t *testing.T, request planner.Request) *planner.Result {
	t.Helper()
	result, err := planner.Plan(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	if result.SweptFraction < 0.97 || len(result.Warnings) > 0 {
		t.Fatalf("%.3f is swept, with the warnings %q", result.SweptFraction, result.Warnings)
	}
	return result
}

// visits spells the rooms that a path goes well into, one letter each time that it does.
func visits(request planner.Request, path orb.LineString) (letters string) {
	route, inside := polyline.NewRoute(path), false
	for place := range route.Walk(0, route.Length(), 0.1) {
		if inside = inside && place.Point[1] > 2; !inside && place.Point[1] > 3 {
			room := slices.IndexFunc(request.Rooms, func(r planner.Room) bool { return planar.MultiPolygonContains(r.Outline, place.Point) })
			letters, inside = letters+request.Rooms[room].Name, true
		}
	}
	return letters
}

func TestNamedRoomsAreSweptInTheirOrder(t *testing.T) {
	for name, change := range map[string]func(*planner.Request){
		"plain":     func(*planner.Request) {},
		"timed":     func(r *planner.Request) { r.Acceleration, r.TurnRate, r.Effort = 0.5, 1, planner.EffortDefault },
		"scheduled": func(r *planner.Request) { r.Schedule = true },
		"open":      func(r *planner.Request) { r.Open = true },
		"tiring":    func(r *planner.Request) { r.Runtime = 70 },
		"no starts": func(r *planner.Request) { r.Robots, r.Count = nil, 1 },
	} {
		t.Run(name, func(t *testing.T) {
			request := terrace(3, 3, 3, 3)
			request.RoomNames, request.InOrder = []string{"c", "a", "d"}, true
			change(&request)
			a := planRooms(t, request).Assignments[0]
			got := string(slices.Compact([]byte(visits(request, a.Path))))
			if want := "cad"; got != want && (request.Count == 0 || !strings.Contains(got, want)) {
				t.Errorf("the robot goes into %s, want %s", got, want)
			}
			if area := planar.Area(a.Region); math.Abs(area-36) > 1 {
				t.Errorf("its region has %.1f m², want the rooms' 36", area)
			}
		})
	}
}

func TestARoomIsSharedOnlyWhereRobotsWouldWait(t *testing.T) {
	for _, test := range []struct {
		widths []float64
		shared string
	}{{[]float64{3, 3, 3, 3}, ""}, {[]float64{2, 2, 12}, "c"}} {
		for _, inOrder := range []bool{false, true} {
			request := terrace(test.widths...)
			for _, room := range request.Rooms {
				request.RoomNames = append(request.RoomNames, room.Name)
			}
			request.Robots, request.InOrder, request.Open = []planner.Robot{{Start: planner.Pose{X: 4, Y: 1}}, {Start: planner.Pose{X: 5, Y: 1}}}, inOrder, true
			result := planRooms(t, request)
			all := visits(request, result.Assignments[0].Path) + visits(request, result.Assignments[1].Path)
			for _, name := range request.RoomNames {
				if count := strings.Count(all, name); (count > 1) != (name == test.shared) {
					t.Errorf("widths %v, in order %v: %s is entered %d times", test.widths, inOrder, name, count)
				}
			}
			if result.Makespan > 1.12*result.Total/2 {
				t.Errorf("widths %v, in order %v: one robot has %.0f of the work's %.0f", test.widths, inOrder, result.Makespan, result.Total)
			}
		}
	}
}

// metresAlong is the length of a path in a room that runs at an angle.
func metresAlong(path orb.LineString, room planner.Room, angle float64) (metres float64) {
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		if planar.MultiPolygonContains(room.Outline, orb.Bound{Min: a, Max: b}.Center()) && math.Abs(math.Sin(math.Atan2(b[1]-a[1], b[0]-a[0])-angle)) < 0.1 {
			metres += planar.Distance(a, b)
		}
	}
	return metres
}

func TestEachRoomHasItsOwnAngleAndPasses(t *testing.T) {
	request := terrace(6, 6, 6)
	request.Effort = planner.EffortDefault
	request.Rooms[0].LaneAngle, request.Rooms[1].LaneAngle, request.Rooms[2].Passes = new(0.6), new(math.Pi/2), 2
	path := planRooms(t, request).Assignments[0].Path
	// A room of 24 m² takes about 48 m of lanes.
	for _, lanes := range []struct {
		room  int
		angle float64
	}{{0, 0.6}, {1, math.Pi / 2}, {2, 0}, {2, math.Pi / 2}} {
		if metres := metresAlong(path, request.Rooms[lanes.room], lanes.angle); metres < 28 {
			t.Errorf("room %d has %.0f m of path at %.2f", lanes.room, metres, lanes.angle)
		}
	}
	if all := visits(request, path); strings.Count(all, "a") != 1 || strings.Count(all, "b") != 1 || strings.Count(all, "c") != 2 {
		t.Errorf("the robot goes into %s", all)
	}
}

func TestARoomDrawnInsideAnotherIsNotPartOfIt(t *testing.T) {
	request := terrace(8)
	request.Rooms = append(request.Rooms, planner.Room{Name: "inner", Outline: orb.MultiPolygon{orb.Bound{Min: orb.Point{4, 2.1}, Max: orb.Point{8.1, 6.3}}.ToPolygon()}})
	request.RoomNames = []string{"a"}
	if a := planRooms(t, request).Assignments[0]; a.Path.Bound().Max[0] > 4.3 {
		t.Errorf("the path reaches x = %.2f", a.Path.Bound().Max[0])
	}
}

func TestANamedRoomOutOfReachIsToldOf(t *testing.T) {
	request := terrace(3, 3)
	request.Exclusions, request.RoomNames = orb.MultiPolygon{orb.Bound{Min: orb.Point{3.5, 2}, Max: orb.Point{5, 2.2}}.ToPolygon()}, []string{"a", "b"}
	result, err := planner.Plan(t.Context(), request)
	if err != nil || len(result.Warnings) == 0 || !strings.Contains(result.Warnings[0], `the room "b" are out of reach`) {
		t.Errorf("got %v and %+v", err, result.Warnings)
	}
	request.RoomNames = []string{"b"}
	if _, err = planner.Plan(t.Context(), request); !errors.Is(err, planner.ErrNothingToSweep) || !strings.Contains(err.Error(), `no robot has a way to the room "b"`) {
		t.Errorf("got %v", err)
	}
}

func TestBadRoomsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*planner.Request){
		`no room "A"; did you mean "a"?`: func(r *planner.Request) { r.RoomNames = []string{"A"} },
		"no rooms are known":             func(r *planner.Request) { r.Rooms, r.RoomNames = nil, []string{"a"} },
		"named twice":                    func(r *planner.Request) { r.RoomNames = []string{"a", "b", "a"} },
		"empty or taken":                 func(r *planner.Request) { r.Rooms[1].Name = "a" },
		"-1 passes":                      func(r *planner.Request) { r.Rooms[1].Passes = -1 },
		"give finite radians":            func(r *planner.Request) { r.Rooms[1].LaneAngle = new(math.NaN()) },
		`"b" holds no free floor`:        func(r *planner.Request) { r.Rooms[1].Outline, r.RoomNames = nil, []string{"b"} },
	} {
		request := terrace(3, 3)
		change(&request)
		if _, err := planner.Plan(t.Context(), request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnyJobOfRoomsIsSweptAndEndsAtTheDocks(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			widths := make([]float64, 1+random.IntN(6))
			for i := range widths {
				widths[i] = 2 + math.Round(40*random.Float64())/10
			}
			request := terrace(widths...)
			request.Robots, request.InOrder, request.Edges = nil, random.IntN(2) == 0, planner.Edges(random.IntN(6)%4%3)
			request.Norm, request.Effort = planner.Norm(random.IntN(3)), planner.Effort(random.IntN(3))
			for i := range 1 + random.IntN(4) {
				request.Robots = append(request.Robots, planner.Robot{Start: planner.Pose{X: 0.5 + float64(i%2), Y: 0.5 + float64(i/2)}, Speed: 0.5 + random.Float64()})
			}
			for _, i := range random.Perm(len(widths))[:random.IntN(len(widths)+1)] {
				request.RoomNames, request.Rooms[i].Passes = append(request.RoomNames, request.Rooms[i].Name), random.IntN(3)
			}
			if random.IntN(3) == 0 {
				request.Rooms[0].LaneAngle, request.Runtime = new(random.Float64()), 200
			}
			for _, a := range planRooms(t, request).Assignments {
				if a.Path[len(a.Path)-1] != a.Path[0] {
					t.Errorf("%s ends at %v", a.Name, a.Path[len(a.Path)-1])
				}
			}
		})
	}
}

func TestANameMatchesHoweverItsAccentsWereTyped(t *testing.T) {
	request := terrace(3, 3)
	request.Rooms[1].Name, request.RoomNames = "Bu\u0308ro", []string{"B\u00fcro"}
	if got := visits(request, planRooms(t, request).Assignments[0].Path); got != request.Rooms[1].Name {
		t.Errorf("the robot goes into %q", got)
	}
}
