package replan

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

// lossOf is the request for when the middle one of three robots has stopped, some metres into a plan.
func lossOf(t *testing.T, metres float64, walls ...orb.Bound) Request {
	request := firstRequest()
	request.View = viewOf(false, world.Scene{}, walls...)
	request.Job = request.View.Mapped.Sweepable
	first := mustPlan(t, request)
	request.Underway, request.Share, request.Before, request.Promised = true, true, request.View.Usable, first.Promised
	for i, path := range first.Paths {
		m, at := &request.Members[i], path.Route.At(metres)
		floor.Sweep(request.Swept, request.Before.Placement, path.Route.Slice(0, metres), 0.5)
		m.Dock, m.Pose.X, m.Pose.Y = &orb.Point{m.Pose.X, m.Pose.Y}, at[0], at[1]
		if i == 1 {
			m.Out, m.Dropped, request.View = true, path.Route.Slice(metres, math.Inf(1)), viewOf(false, blockedBy(at, 0.3), walls...)
		} else {
			m.Route, m.Progress, m.Committed, m.KeepAll, m.Sweeping = path.Route, metres, metres+1, true, path.Itinerary.Sweeping
		}
	}
	return request
}

func isHandedOver(t *testing.T, request Request) bool {
	j := newJob(request)
	return j.mayHandOver() && j.handOver(t.Context()) != nil
}

func TestAHandoverIsAsGoodAsAPlan(t *testing.T) {
	shelf := orb.Bound{Min: orb.Point{5, 2.8}, Max: orb.Point{7, 3.2}}
	for name, change := range map[string]func(*Member){
		"both keep their routes": func(*Member) {},
		"one is twice as fast":   func(m *Member) { m.Speed = 2 },
		"one takes time to turn": func(m *Member) { m.Acceleration, m.TurnRate = 1, 2 },
		"one needs a new route": func(m *Member) {
			m.Dropped, m.Route, m.KeepAll, m.Sweeping = m.Route.Slice(m.Progress, math.Inf(1)), nil, false, nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			request := lossOf(t, 8, shelf)
			if change(&request.Members[0]); !isHandedOver(t, request) {
				t.Fatal("the planner was called")
			}
			f, handed := request.View.Usable, mustPlan(t, request)
			if again := mustPlan(t, request); !reflect.DeepEqual(again.Result, handed.Result) {
				t.Error("the handover does not repeat")
			}
			swept, area := request.Swept.Clone(), 0.0
			for _, i := range []int{0, 2} {
				m, path := request.Members[i], handed.Paths[i]
				line := path.Route.Slice(max(path.Junction, 0), math.Inf(1))
				for k := 1; k < len(line); k++ {
					if a, b := f.ToPixels(line[k-1]), f.ToPixels(line[k]); !f.Clear(a, b) && (m.Route == nil || planar.DistanceFrom(m.Route.Slice(0, math.Inf(1)), line[k]) > 1e-6) {
						t.Errorf("robot %d is blocked on the way to %v", i, line[k])
					}
				}
				if planar.Distance(line[len(line)-1], *m.Dock) > 1e-6 || m.KeepAll && path.Junction < m.Committed {
					t.Errorf("robot %d leaves its route at %g and ends at %v", i, path.Junction, line[len(line)-1])
				}
				for _, on := range path.Itinerary.Sweeping {
					floor.Sweep(swept, f.Placement, path.Route.Slice(on[0], on[1]), 0.5)
				}
				area += planar.Area(handed.Result.Assignments[i].Region)
			}
			if off := handed.Promised.Intersection(f.Sweepable).Without(swept); off.Count() > 0 {
				t.Errorf("the tools are off over %d promised pixels", off.Count())
			}
			if due := f.Area(f.Sweepable.Without(request.Swept)); area < 0.97*due {
				t.Errorf("the regions hold %.1f of %.1f m²", area, due)
			}
			request.Members[1].Dropped = nil
			got, want := handed.Result, mustPlan(t, request).Result
			if got.Makespan > 1.1*want.Makespan || got.SweptFraction < want.SweptFraction-0.01 || got.AllNormRatio < 1 {
				t.Errorf("%.1f s for %.3f at a ratio of %g; the planner has %.1f s for %.3f", got.Makespan, got.SweptFraction, got.AllNormRatio, want.Makespan, want.SweptFraction)
			}
		})
	}
}

func TestFloorThatNoRouteSweepsGoesToThePlanner(t *testing.T) {
	request := lossOf(t, 15)
	request.Swept = request.View.Usable.NewMask()
	if share := mustPlan(t, request).Result.SweptFraction; isHandedOver(t, request) || share < 0.97 {
		t.Errorf("%.3f is swept", share)
	}
}

func TestARobotLostOnItsWayHomeChangesNoRoute(t *testing.T) {
	request := lossOf(t, 8)
	floor.Sweep(request.Swept, request.Before.Placement, request.Members[1].Dropped, 0.5)
	paths := mustPlan(t, request).Paths
	if !isHandedOver(t, request) || slices.ContainsFunc(paths, func(p Path) bool { return p.Changed && p.Route != nil }) {
		t.Errorf("the paths are %+v", paths)
	}
}

func TestARobotHardByTheLostOneIsLedOut(t *testing.T) {
	request := lossOf(t, 8)
	m, lost := &request.Members[0], request.Members[1].Pose
	m.Dropped, m.Route, m.KeepAll, m.Sweeping = m.Route.Slice(m.Progress, math.Inf(1)), nil, false, nil
	towards := motion.Facing(motion.Bearing(orb.Point{lost.X, lost.Y}, orb.Point{6, 3}))
	from := orb.Point{lost.X + 0.45*towards[0], lost.Y + 0.45*towards[1]}
	m.Pose.X, m.Pose.Y = from[0], from[1]
	outcome := mustPlan(t, request)
	isLedOut := slices.ContainsFunc(outcome.Result.Warnings, func(w string) bool { return strings.Contains(w, "led out") })
	if start := outcome.Paths[0].Route.At(0); !isHandedOver(t, request) || !isLedOut || planar.Distance(start, from) > 1e-6 {
		t.Errorf("its path starts at %v for %v, with the warnings %q", start, from, outcome.Result.Warnings)
	}
}
