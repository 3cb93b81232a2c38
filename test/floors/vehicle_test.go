package floors

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

// scrubber is 0.80 x 0.56 m, and turns about a point near its tail.
const scrubber = "[[0.55,0.28],[0.55,-0.28],[-0.25,-0.28],[-0.25,0.28]]"

func asScrubber(r planner.Request) planner.Request {
	r.Footprint, r.RobotRadius, r.ToolWidth = scrubber, 0.25, 0.7
	return r
}

func asCart(r planner.Request) planner.Request {
	r.RobotRadius, r.ToolWidth, r.TurningRadius, r.Reverse = 0.3, 0.6, 0.6, true
	return r
}

// field is 80 x 50 m, with a slanted side and a pond, for two tractors that go forwards only.
func field() planner.Request {
	var slanted shape = func(x, y float64) bool { return x < 81-(y-1)*0.25 }
	free := box(1, 1, 81, 51).without(everywhere.without(slanted)).without(disc(40, 26, 6))
	r := request(draw(82, 52, 0.2, free), at(10, 6), at(20, 6))
	r.ToolWidth, r.RobotRadius, r.TurningRadius = 2, 1, 3
	return r
}

func TestALongBodyTakesADoorStraightThatItsCircleCannotPass(t *testing.T) {
	for _, bottom := range []float64{0.6, 1.57, 2.2} {
		r := asScrubber(request(twoRooms(bottom, 0.9), at(1, 1)))
		path := drivenPlan(t, r, 0.94).Assignments[0].Path
		for i := 1; i < len(path); i++ {
			if skew := math.Abs(math.Sin(heading(path[i-1], path[i]))); path[i-1][0] < 4.1 != (path[i][0] < 4.1) && skew > 0.3 {
				t.Errorf("the door at %g is taken at %.0f degrees", bottom, math.Asin(skew)*180/math.Pi)
			}
		}
	}
}

func TestADeadEndIsEnteredOnlyWithLeaveToReverse(t *testing.T) {
	for _, radius := range []float64{0, 0.5} {
		r := asScrubber(request(draw(8, 4, 0.05, box(0, 0, 4, 4).with(box(0, 1.6, 8, 2.35))), at(1.5, 1.5)))
		r.TurningRadius = radius
		forwards := drivenPlan(t, r, 0.7)
		if far, lost := forwards.Assignments[0].Path.Bound().Right(), missedArea(forwards, planner.MissNoManoeuvre); far > 4.1 || lost < 2.5 {
			t.Errorf("radius %g: going forwards it gets to x = %.2f, and lists %.1f m² as having no room", radius, far, lost)
		}
		r.Reverse = true
		if a := drivenPlan(t, r, 0.95).Assignments[0]; a.Path.Bound().Right() < 7.3 || a.Reverse == nil {
			t.Errorf("radius %g: with reversing it gets to x = %.2f", radius, a.Path.Bound().Right())
		}
	}
}

func TestWideTurnsSkipLanes(t *testing.T) {
	r := field()
	var skips []float64
	for _, a := range drivenPlan(t, r, 0.97).Assignments {
		lane := math.NaN()
		for i := 1; i < len(a.Path); i++ {
			if from, to := a.Path[i-1], a.Path[i]; math.Abs(from[0]-to[0]) > 15 && math.Abs(from[1]-to[1]) < 1e-6 {
				if !math.IsNaN(lane) {
					skips = append(skips, math.Abs(to[1]-lane))
				}
				lane = to[1]
			}
		}
	}
	if len(skips) < 20 || median(skips) < 2*r.TurningRadius-0.01 || median(skips) > 3*r.TurningRadius {
		t.Errorf("from one lane to the next is %.1f m", skips)
	}
}

func TestVehiclesThatCannotBePlannedGetTheCauseAndTheCure(t *testing.T) {
	for want, c := range map[string]struct {
		kind   error
		change func(*planner.Request)
	}{
		"crosses itself at [0.15, 0]; list its corners in order": {planner.ErrInvalidRequest, func(r *planner.Request) { r.Footprint = "[[0.55,0.28],[-0.25,-0.28],[0.55,-0.28],[-0.25,0.28]]" }},
		"touches an obstacle; move or turn it":                   {planner.ErrBlocked, func(r *planner.Request) { r.Robots[0].Start.X = 3.6 }},
		"no move fits from (3.45, 2.00) with a yaw of 0.00; turn it to face open floor, or let it reverse": {
			planner.ErrBlocked, func(r *planner.Request) { r.Robots[0].Start.X = 3.45 },
		},
		"room to turn round; check its size and turning radius": {planner.ErrBlocked, func(r *planner.Request) { r.TurningRadius = 2.5 }},
		"no room to turn on a map of 4 x 4 m":                   {planner.ErrInvalidRequest, func(r *planner.Request) { r.TurningRadius = 600 }},
		"the turning radius is -1":                              {planner.ErrInvalidRequest, func(r *planner.Request) { r.TurningRadius = -1 }},
		"a grid of cells":                                       {planner.ErrInvalidRequest, func(r *planner.Request) { r.CellMoves = true }},
	} {
		r := asScrubber(request(room(4, 4), at(1, 2)))
		c.change(&r)
		if _, err := planner.Plan(t.Context(), r); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReversingAloneChangesNothingForADisc(t *testing.T) {
	r := request(twoRooms(1, 1), at(1, 1))
	r.Effort = planner.EffortFast
	plain := mustPlan(t, r)
	if r.Reverse, r.Footprint = true, "[]"; !reflect.DeepEqual(plain, mustPlan(t, r)) {
		t.Error("the plans differ")
	}
}

func TestTheWholeBodyKeepsItsMarginAndStaysWithinABoundary(t *testing.T) {
	r := asScrubber(request(room(6, 6), at(3, 3)))
	r.Boundary, r.Margin = orb.MultiPolygon{{{{3, 0.5}, {5.5, 3}, {3, 5.5}, {0.5, 3}, {3, 0.5}}}}, 0.05
	path := drivenPlan(t, r, 0.85).Assignments[0].Path
	for i := 1; i < len(path); i++ {
		sin, cos := math.Sincos(heading(path[i-1], path[i]))
		for _, corner := range []orb.Point{{0.55, 0.28}, {0.55, -0.28}, {-0.25, -0.28}, {-0.25, 0.28}} {
			for _, p := range path[i-1 : i+1] {
				x, y := p[0]+corner[0]*cos-corner[1]*sin, p[1]+corner[0]*sin+corner[1]*cos
				if room := (2.5 - math.Abs(x-3) - math.Abs(y-3)) / math.Sqrt2; room < r.Margin-1e-3 {
					t.Fatalf("at %.2f a corner is %.3f m from the boundary", p, room)
				}
			}
		}
	}
}

func TestVehiclesFromOneDockAreScheduledAndRecharge(t *testing.T) {
	for _, as := range []func(planner.Request) planner.Request{asScrubber, asCart} {
		r := as(request(twoRooms(1.5, 1.1), at(1, 1.2), at(1, 2.8)))
		r.Schedule, r.Speed, r.Runtime, r.ChargeTime = true, 0.5, 50, 10
		result := drivenPlan(t, r, 0.92)
		for _, a := range result.Assignments {
			ends := slices.Concat([]int{0}, a.Recharges, []int{len(a.Path) - 1})
			for i, end := range ends[1:] {
				if metres := planar.Length(a.Path[ends[i] : end+1]); metres > r.Runtime*r.Speed || planar.Distance(a.Path[end], a.Path[0]) > 1e-6 {
					t.Errorf("%s has a trip of %.1f m to %v", a.Name, metres, a.Path[end])
				}
			}
			if len(a.Times) != len(a.Path) || len(a.Recharges) == 0 {
				t.Errorf("%s has %d times for %d points, and %d recharges", a.Name, len(a.Times), len(a.Path), len(a.Recharges))
			}
		}
	}
}

func TestVehiclesSweepRoomsInOrder(t *testing.T) {
	r := asCart(request(twoRooms(1.5, 1.1), at(1, 1)))
	r.Rooms = []planner.Room{{Name: "near", Outline: orb.MultiPolygon{{rectangle(0, 0, 4.1, 4)}}}, {Name: "far", Outline: orb.MultiPolygon{{rectangle(4.1, 0, 8.2, 4)}}}}
	r.RoomNames, r.InOrder = []string{"far", "near"}, true
	path := drivenPlan(t, r, 0.95).Assignments[0].Path
	if before := planar.Length(path[:slices.IndexFunc(path, func(p orb.Point) bool { return p[0] > 4.1 })]); before > 6 {
		t.Errorf("it drives %.1f m before it gets to the first room", before)
	}
}

// vehicleJob is one that has figures to meet.
type vehicleJob struct {
	name, mapPath          string
	request                planner.Request
	leastSwept, efficiency float64
}

func vehicleJobs(t testing.TB) (jobs []vehicleJob) {
	for _, name := range []string{"Freiburg79_scan", "lab_c_scan", "lab_ipa", "office_a"} {
		bare, furnished := shareddata.Path(t, "data", "rooms", name+".yaml"), shareddata.Path(t, "data", "rooms", name+"_furnitures.yaml")
		two := func(path string) planner.Request {
			return planner.Request{Map: mustLoad(t, path), Count: 2, Options: planner.DefaultOptions()}
		}
		jobs = append(jobs, vehicleJob{"scrubber " + name, bare, asScrubber(two(bare)), 0.95, 0}, vehicleJob{"scrubber furnished " + name, furnished, asScrubber(two(furnished)), 0.8, 0},
			vehicleJob{"cart " + name, bare, asCart(two(bare)), 0.95, 0.65})
	}
	r, folder := field(), t.TempDir()
	image := fmt.Appendf(nil, "P5 %d %d 255\n", r.Map.Width, r.Map.Height)
	for _, row := range slices.Backward(slices.Collect(slices.Chunk(r.Map.Data, r.Map.Width))) {
		for _, value := range row {
			image = append(image, byte(254-254*int(value)/100))
		}
	}
	yaml := "image: field.pgm\nresolution: 0.2\norigin: [0, 0, 0]\nfree_thresh: 0.196\n"
	if err := errors.Join(os.WriteFile(filepath.Join(folder, "field.pgm"), image, 0o600), os.WriteFile(filepath.Join(folder, "field.yaml"), []byte(yaml), 0o600)); err != nil {
		t.Fatal(err)
	}
	return append(jobs, vehicleJob{"tractor field", filepath.Join(folder, "field.yaml"), r, 0.97, 0.75})
}

var largeOffice = flag.Bool("large-office", false, "also plan the largest office for vehicles, which doubles that test's time")

func TestVehiclesSweepOfficesAndAField(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("plans ten jobs at the default effort")
	}
	for _, job := range vehicleJobs(t) {
		if strings.HasSuffix(job.name, "office_a") && !*largeOffice {
			continue
		}
		r, path := job.request, filepath.Join(t.TempDir(), "plan.json")
		if err := planfile.New(mustPlan(t, r), r.Options, "map").Save(path); err != nil {
			t.Fatal(err)
		}
		flags := []string{"--turning-radius", fmt.Sprint(r.TurningRadius)}
		if r.Footprint != "" {
			flags = append(flags, "--footprint", r.Footprint)
		}
		score := shareddata.Judge(t, job.mapPath, path, flags...)
		if t.Logf("| %s | %.3f | %.2f |", job.name, score.Swept, score.Efficiency); score.Swept < job.leastSwept || score.Efficiency < job.efficiency {
			t.Errorf("%s: want %.2f swept at an efficiency of %.2f", job.name, job.leastSwept, job.efficiency)
		}
	}
}

// BenchmarkVehicles gives each job's processor time over that for discs of the same inner radius, which turn on the spot.
func BenchmarkVehicles(b *testing.B) {
	spent := func(r planner.Request) float64 {
		var before, after syscall.Rusage
		errBefore := syscall.Getrusage(syscall.RUSAGE_SELF, &before)
		mustPlan(b, r)
		if err := errors.Join(errBefore, syscall.Getrusage(syscall.RUSAGE_SELF, &after)); err != nil {
			b.Fatal(err)
		}
		return time.Duration(after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano()).Seconds()
	}
	for _, job := range vehicleJobs(b) {
		b.Run(job.name, func(b *testing.B) {
			discs, own, theirs := job.request, 0.0, 0.0
			discs.Footprint, discs.TurningRadius = "", 0
			for b.Loop() {
				own, theirs = own+spent(job.request), theirs+spent(discs)
			}
			b.ReportMetric(own/float64(b.N), "cpu-s")
			b.ReportMetric(own/theirs, "time-ratio")
		})
	}
}
