package floors

import (
	"path/filepath"
	"runtime"
	"slices"
	"testing"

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
	if testing.Short() {
		t.Skip("plans ten real maps at the default effort")
	}
	var swept, efficiency []float64
	for _, c := range shareddata.Cases(t) {
		result, score := judged(t, c.Map, planner.Request{Map: mustLoad(t, c.Map), Robots: c.Robots, Options: c.Options()})
		t.Logf("| %s | %d | %g, %g | %.3f | %.2f | %.0f | %.2f | %.2f |", c.Name, len(c.Robots), c.ToolWidth, c.RobotRadius,
			score.Swept, score.Efficiency, score.Turns, result.AllNormRatio, result.TourRatio)
		if score.Swept < 0.986 || result.SweptFraction > score.Swept+0.001 {
			t.Errorf("%s: the judge finds %.4f swept, and the plan reports %.4f", c.Name, score.Swept, result.SweptFraction)
		}
		if result.AllNormRatio < 1 || result.AllNormRatio > 2.4 || result.TourRatio < 1 || result.TourRatio > 1.24 {
			t.Errorf("%s: the paths are certified within %.3f, and the tours within %.3f", c.Name, result.AllNormRatio, result.TourRatio)
		}
		swept, efficiency = append(swept, score.Swept), append(efficiency, score.Efficiency)
	}
	if median(swept) < 0.99 || median(efficiency) < 0.9 {
		t.Errorf("at the median, swept is %.4f and efficiency %.3f", median(swept), median(efficiency))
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
