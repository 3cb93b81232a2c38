package bound_test

import (
	"math"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner/internal/benchgraph"
	"github.com/fleetcover/fleetcover/planner/internal/bound"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

func TestBoundsAreNearKnownMakespansOnThePublicBenchmark(t *testing.T) {
	instances := shareddata.Instances(t)
	var bounds, shares float64
	for _, in := range instances {
		m, err := mapfile.Load(in.Map, mapfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		robots, err := mapfile.LoadStarts(in.Starts, m.Grid)
		if err != nil {
			t.Fatal(err)
		}
		makespan := bound.TopSums(t.Context(), benchgraph.Problem(m.Grid, robots), false)[0]
		if makespan > in.Reached {
			t.Errorf("%s: the bound is %g, but %g has been reached", in.Name, makespan, in.Reached)
		}
		bounds += math.Log(in.Reached/makespan) / float64(len(instances))
		shares += math.Log(in.Reached*float64(in.Robots)/float64(in.FreeCells)) / float64(len(instances))
	}
	t.Logf("known makespans are %.3f times the bound and %.3f times an even share", math.Exp(bounds), math.Exp(shares))
	if math.Exp(bounds) > 1.08 || bounds >= shares {
		t.Error("want at most 1.08, and less than against the even share")
	}
}

func BenchmarkTopSums(b *testing.B) {
	benchgraph.Run(b, func(b *testing.B, p *cellgraph.Problem) { bound.TopSums(b.Context(), p, false) })
}

func BenchmarkTightTopSums(b *testing.B) {
	benchgraph.Run(b, func(b *testing.B, p *cellgraph.Problem) { bound.TopSums(b.Context(), p, true) })
}
