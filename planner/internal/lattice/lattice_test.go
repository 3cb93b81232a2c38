package lattice

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

func drawn(width, height int, free func(x, y float64) bool) *raster.Mask {
	m := raster.NewMask(width, height)
	for p := range m.Complement().Pixels() {
		if free(float64(p.X), float64(p.Y)) {
			m.Add(p)
		}
	}
	return m
}

// specOf asks for all the standable floor.
func specOf(free *raster.Mask, radius, pitch float64) Spec {
	f := floor.New(free, floor.Barrier{Open: free, Radius: radius})
	wanted := f.Standable.Dilated(pitch / 2).Intersection(free)
	return Spec{f, f.Standable, f.Standable.Parts().First, wanted, wanted, pitch, 1, nil, nil, 1.5}
}

func mustBuild(t *testing.T, spec Spec) *Lattice {
	t.Helper()
	l, err := Build(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func speckled(random *rand.Rand) Spec {
	free := drawn(90, 70, func(float64, float64) bool { return random.Float64() > 0.012 })
	return specOf(free, 4*random.Float64(), 1+14*random.Float64())
}

func TestGraphIsConnectedWhereverTheFloorIs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		spec := speckled(random)
		l, parts := mustBuild(t, spec), spec.Reachable.Parts()
		g := l.Graph
		sets := disjoint.NewSets(g.Order())
		for v := range int32(g.Order()) {
			for arc := g.First[v]; arc < g.First[v+1]; arc++ {
				checkArc(t, l, v, arc)
				sets.Unite(v, g.To[arc])
			}
		}
		for v, w := range l.waypoints {
			if entry, _ := l.Enter(parts.First[parts.At(w.foothold)]); sets.Find(entry) != sets.Find(int32(v)) {
				t.Fatalf("the waypoint at %v is cut off from its part of the floor", w.at)
			}
		}
	}
}

func checkArc(t *testing.T, l *Lattice, v, arc int32) {
	t.Helper()
	g := l.Graph
	route := l.Follow(nil, cellgraph.Walk{v, g.To[arc]})
	for i := 1; i < len(route); i++ {
		if !l.spec.Floor.Clear(route[i-1], route[i]) {
			t.Fatalf("the route %v is not clear", route)
		}
	}
	if g.To[arc] == v || g.Arc(v, g.To[arc]) != arc || math.Abs(g.Weight[arc]-planar.Length(route)) > leastWeight {
		t.Fatalf("the arc along %v is a loop or a repeat, or has the wrong weight %g", route, g.Weight[arc])
	}
}

func TestPendingFloorChangesOnlyWhatIsRequired(t *testing.T) {
	spec := specOf(drawn(120, 80, func(x, y float64) bool { return math.Hypot(x-50, y-30) > 12 }), 4, 10)
	whole := mustBuild(t, spec)
	spec.Pending = spec.Wanted.Intersection(drawn(120, 80, func(x, y float64) bool { return x > 80 || x < 14 && x > 8 && y < 14 && y > 8 }))
	rest := mustBuild(t, spec)
	for v, w := range rest.waypoints {
		if required := rest.Graph.Required[v]; required && w.at[0] < 75 || !required && w.at[0] > 85 {
			t.Errorf("required is %v at %v", required, w.at)
		}
	}
	rest.Graph.Required = slices.Clone(whole.Graph.Required)
	if !reflect.DeepEqual(whole.Graph, rest.Graph) {
		t.Error("the graphs differ")
	}
}
