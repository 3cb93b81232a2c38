package world

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
)

var west, east = orb.Point{1, 1}, orb.Point{5, 1}

// rooms is 6 x 2 m, with a wall of some value at x = 3.
func rooms(wall int8) *msgs.OccupancyGrid {
	g := envtest.Hall(6, 2)
	for y := range g.Height {
		g.Data[y*g.Width+30] = wall
	}
	return gridmsg.FromGrid(msgs.Header{}, g)
}

func zone(frame string, corners ...msgs.Point32) *msgs.PolygonStamped {
	return &msgs.PolygonStamped{Header: msgs.Header{FrameID: frame}, Polygon: msgs.Polygon{Points: corners}}
}

var triangle = []msgs.Point32{{}, {X: 2}, {Y: 2}}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// queue holds tasks until the test runs them.
type queue struct {
	env.Host
	jobs []func()
}

func (q *queue) Run(job func()) { q.jobs = append(q.jobs, job) }

func inView(t *testing.T) (*World, Scene) {
	t.Helper()
	w, scene := New(envtest.New().Env), Scene{Fleet: []orb.Point{west}, Working: []orb.Point{west}}
	must(t, w.ReceiveMap(rooms(100)))
	if !w.Refresh(scene) || w.Behind {
		t.Fatal("no first view")
	}
	return w, scene
}

func TestWhatRenewsTheViewAndWhatPreparesTheMapAgain(t *testing.T) {
	for _, c := range []struct {
		name                                  string
		change                                func(*World, *Scene)
		wantRenewed, wantPrepared, wantBehind bool
	}{
		{name: "the same map again", change: func(w *World, _ *Scene) { must(t, w.ReceiveMap(rooms(100))) }},
		{name: "a wall turns unknown", change: func(w *World, _ *Scene) { must(t, w.ReceiveMap(rooms(-1))) }},
		{name: "a robot moves in its room", change: func(_ *World, s *Scene) { s.Fleet[0][0], s.Working[0][0] = 2, 2 }},
		{name: "a robot joins in another room", change: func(_ *World, s *Scene) { s.Fleet = append(s.Fleet, east) }, wantRenewed: true, wantBehind: true},
		{name: "a robot stops work", change: func(_ *World, s *Scene) { s.Working = nil }, wantRenewed: true, wantBehind: true},
		{name: "an obstacle", change: func(_ *World, s *Scene) { s.Obstacles = []Disc{{orb.Point{2, 1}, 0.2}} }, wantRenewed: true, wantBehind: true},
		// A map that is still being built changes without end, and must not hold the fleet up.
		{name: "a wall goes", change: func(w *World, _ *Scene) { must(t, w.ReceiveMap(rooms(0))) }, wantRenewed: true, wantPrepared: true},
		{name: "a wider tool", change: func(w *World, _ *Scene) { w.env.Settings.Planner.ToolWidth *= 2 }, wantRenewed: true, wantPrepared: true, wantBehind: true},
		{name: "a zone", change: func(w *World, _ *Scene) {
			must(t, w.ReceiveZone(zone("", triangle...)))
			w.Place(&tf.Tree{})
		}, wantRenewed: true, wantPrepared: true, wantBehind: true},
	} {
		w, scene := inView(t)
		before, tasks := w.View, &queue{Host: w.env.Host}
		w.env.Host = tasks
		c.change(w, &scene)
		w.Refresh(scene)
		if w.Refresh(scene); w.Behind != c.wantBehind || w.View != before || len(tasks.jobs) > 1 {
			t.Errorf("%s: behind is %v with %d tasks running, want %v", c.name, w.Behind, len(tasks.jobs), c.wantBehind)
		}
		for _, job := range tasks.jobs {
			job()
		}
		renewed := w.Refresh(scene)
		if prepared := w.View.Mapped.Floor != before.Mapped.Floor; renewed != c.wantRenewed || prepared != c.wantPrepared || w.Behind {
			t.Errorf("%s: renewed %v, prepared %v, behind %v; want %v, %v, false", c.name, renewed, prepared, w.Behind, c.wantRenewed, c.wantPrepared)
		}
	}
}

func TestOnlyTheUsableReachKnowsOfTroubles(t *testing.T) {
	w, scene := inView(t)
	scene.Fleet, scene.Obstacles = []orb.Point{west, east}, []Disc{{orb.Point{2, 1}, 0.3}}
	w.Refresh(scene)
	mapped, usable := w.View.Mapped.Area(w.View.Mapped.Sweepable), w.View.Usable.Area(w.View.Usable.Sweepable)
	if mapped < 11 || usable < 4.5 || usable > 6-math.Pi*0.3*0.3 {
		t.Errorf("mapped %.2f m² and usable %.2f m², want both rooms, and one less its obstacle", mapped, usable)
	}
}

func TestInputThatCannotBePreparedKeepsTheLastView(t *testing.T) {
	w, scene := inView(t)
	before, tool := w.View, &w.env.Settings.Planner.ToolWidth
	*tool = -*tool
	w.Refresh(scene)
	if w.Refresh(scene); w.View != before || !w.Behind || !strings.Contains(w.Lacks, "tool") {
		t.Errorf("behind is %v, lacking %q", w.Behind, w.Lacks)
	}
	*tool = -*tool
	w.Place(&tf.Tree{})
	if w.Refresh(scene); w.Behind || w.Lacks != "" {
		t.Errorf("with good input again, behind is %v, lacking %q", w.Behind, w.Lacks)
	}
}

func TestAZoneWaitsForItsTransform(t *testing.T) {
	w, _ := inView(t)
	var tree tf.Tree
	must(t, w.ReceiveZone(zone("site", triangle...)))
	if w.Place(&tree) || w.Asked().Zone != nil || !strings.Contains(w.Lacks, "~/zone") {
		t.Fatalf("without a transform the zone is %v, lacking %q", w.Asked().Zone, w.Lacks)
	}
	shift := msgs.Transform{Translation: msgs.Vector3{X: 3}, Rotation: msgs.NewQuaternion(0)}
	must(t, tree.Set(msgs.TransformStamped{Header: msgs.Header{FrameID: "map"}, ChildFrameID: "site", Transform: shift}, true))
	if !w.Place(&tree) || w.Lacks != "" || !w.SentZone.Equal(orb.Ring{{3, 0}, {5, 0}, {3, 2}, {3, 0}}) {
		t.Fatalf("with one it is %v, lacking %q", w.SentZone, w.Lacks)
	}
	must(t, w.ReceiveZone(zone("site", triangle...)))
	if w.Place(&tree) {
		t.Error("the same zone counted as a change")
	}
	must(t, w.ReceiveZone(zone("nowhere")))
	if !w.Place(&tree) || w.Asked().Zone != nil {
		t.Errorf("an empty polygon left the zone %v", w.Asked().Zone)
	}
}

func TestZonesWithoutAreaAreRefused(t *testing.T) {
	for name, corners := range map[string][]msgs.Point32{
		"two corners": triangle[:2], "in line": {{}, {X: 1}, {X: 2}}, "not finite": {{}, {X: 1}, {Y: float32(math.NaN())}},
	} {
		if New(envtest.New().Env).ReceiveZone(zone("", corners...)) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestOnlyOccupiedPixelsAreWalls(t *testing.T) {
	for _, c := range []struct {
		value              int8
		wantWall, wantFree bool
	}{{100, true, false}, {-1, false, false}, {0, false, true}} {
		w := New(envtest.New().Env)
		must(t, w.ReceiveMap(rooms(c.value)))
		if wall, free := w.CrossesWall(west, east), w.IsFree(orb.Point{3.05, 1}); wall != c.wantWall || free != c.wantFree {
			t.Errorf("value %d: wall %v, free %v", c.value, wall, free)
		}
	}
}

func TestADiscIsDrawnWhole(t *testing.T) {
	p := raster.Placement{Width: 40, Height: 40, Resolution: 0.3}
	for step := range 50 {
		disc := Disc{Centre: orb.Point{5 + 0.013*float64(step), 6 + 0.029*float64(step)}, Radius: 0.1 + 0.04*float64(step)}
		mask := drawn(p, []Disc{disc})
		for angle := 0.0; angle < 2*math.Pi; angle += 0.05 {
			rim := orb.Point{disc.Centre[0] + disc.Radius*math.Cos(angle), disc.Centre[1] + disc.Radius*math.Sin(angle)}
			if !mask.Has(raster.PixelAt(p.ToPixels(rim))) {
				t.Fatalf("%v is left out of %v", rim, disc)
			}
		}
	}
}
