package floors

import (
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

func mustLoad(t testing.TB, path string) *planner.Grid {
	t.Helper()
	loaded, err := mapfile.Load(path, mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return loaded.Grid
}

// judged plans, and has the outside judge score the plan as its file holds it.
func judged(t *testing.T, mapPath string, r planner.Request) (*planner.Result, shareddata.Score) {
	t.Helper()
	result, path := mustPlan(t, r), filepath.Join(t.TempDir(), "plan.json")
	if err := planfile.New(result, r.Options, "map").Save(path); err != nil {
		t.Fatal(err)
	}
	return result, shareddata.Judge(t, mapPath, path)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func TestRealMapsAreSweptWhole(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("plans ten real maps at the default effort")
	}
	var swept, efficiency []float64
	for _, c := range shareddata.Cases(t) {
		result, score := judged(t, c.Map, planner.Request{Map: mustLoad(t, c.Map), Robots: c.Robots, Options: c.Options()})
		t.Logf("| %s | %d | %g, %g | %.3f | %.2f | %.0f | %.2f | %.2f |", c.Name, len(c.Robots), c.ToolWidth, c.RobotRadius,
			score.Swept, score.Efficiency, score.Turns, result.AllNormRatio, result.TourRatio)
		if score.Swept < 0.985 || result.SweptFraction > score.Swept+0.001 {
			t.Errorf("%s: the judge finds %.4f swept, and the plan reports %.4f", c.Name, score.Swept, result.SweptFraction)
		}
		if result.AllNormRatio < 1 || result.AllNormRatio > 2.5 || result.TourRatio < 1 || result.TourRatio > 1.26 {
			t.Errorf("%s: the paths are certified within %.3f, and the tours within %.3f", c.Name, result.AllNormRatio, result.TourRatio)
		}
		swept, efficiency = append(swept, score.Swept), append(efficiency, score.Efficiency)
	}
	if median(swept) < 0.99 || median(efficiency) < 0.89 {
		t.Errorf("at the median, swept is %.4f and efficiency %.3f", median(swept), median(efficiency))
	}
}

// realCases plans every real case for the reference robot, and gives the judge's scores with the first release's times.
func realCases(t *testing.T, edges planner.Edges, each func(c shareddata.Case, result *planner.Result, score shareddata.Score, released float64)) {
	if testing.Short() {
		t.Skip("plans ten real maps at the default effort")
	}
	rows, err := shareddata.ReadTable(shareddata.Path(t, "data", "maps", "release-c66d898.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range shareddata.Cases(t) {
		r := asReference(planner.Request{Map: mustLoad(t, c.Map), Robots: c.Robots, Options: c.Options()})
		r.Edges = edges
		released, err := strconv.ParseFloat(rows[i]["job_seconds"], 64)
		if err != nil || !strings.HasSuffix(c.Map, rows[i]["map"]) {
			t.Fatalf("the row %v is not that of %s", rows[i], c.Map)
		}
		result, score := judged(t, c.Map, r)
		t.Logf("| %s | %.0f | %.2f | %.2f | %.3f | %.3f | %.1f %% |", c.Name, score.JobSeconds, score.JobSeconds/released, score.Pace,
			score.Swept, score.EdgeSwept, 100*(1-slices.Min(score.Seconds)/score.JobSeconds))
		if score.Swept < 0.98 {
			t.Errorf("%s: the judge finds %.4f swept", c.Name, score.Swept)
		}
		for robot, a := range result.Assignments {
			if math.Abs(a.Seconds/score.Seconds[robot]-1) > 0.005 || a.Cost != a.Seconds {
				t.Errorf("%s: %s takes %.1f s and costs %.1f; the judge finds %.1f s", c.Name, a.Name, a.Seconds, a.Cost, score.Seconds[robot])
			}
		}
		each(c, result, score, released)
	}
}

func TestRealMapsAreSweptSoon(t *testing.T) {
	t.Parallel()
	var ratios, swept, spreads []float64
	realCases(t, planner.EdgesNone, func(c shareddata.Case, result *planner.Result, score shareddata.Score, released float64) {
		ratios, swept = append(ratios, score.JobSeconds/released), append(swept, score.Swept)
		if spreads = append(spreads, 1-slices.Min(score.Seconds)/score.JobSeconds); result.AllNormRatio < 1 {
			t.Errorf("%s has no certificate: %q", c.Name, result.Warnings)
		}
	})
	if mean := stat.GeometricMean(ratios, nil); mean > 0.81 || median(swept) < 0.985 || median(spreads) > 0.04 {
		t.Errorf("jobs take %.3f of the first release's time; at the median %.4f is swept and a fleet finishes within %.3f", mean, median(swept), median(spreads))
	}
}

func TestRealMapsAreSweptToTheirEdges(t *testing.T) {
	t.Parallel()
	var rims []float64
	realCases(t, planner.EdgesFirst, func(_ shareddata.Case, _ *planner.Result, score shareddata.Score, _ float64) {
		rims = append(rims, score.EdgeSwept)
	})
	if median(rims) < 0.985 {
		t.Errorf("at the median, %.4f of the edge is swept", median(rims))
	}
}

// BenchmarkLargeMap plans 12.8 million pixels. Run it alone: the peak is the whole process's.
func BenchmarkLargeMap(b *testing.B) {
	r := request(mustLoad(b, shareddata.Path(b, "data", "maps", "large_grey_alpha", "dummy_map_hires.yaml")))
	r.Count = 8
	for b.Loop() {
		b.ReportMetric(mustPlan(b, r).SweptFraction, "swept")
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "peak-MiB")
}
