package mapfile

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

// census counts free, occupied, unknown and graded pixels.
func census(grid *planner.Grid) (counts [4]int) {
	for _, value := range grid.Data {
		kind := slices.Index([]int8{free, occupied, unknown}, value)
		counts[(kind+4)%4]++
	}
	return counts
}

func TestRealMapsHaveTheirPublishedCounts(t *testing.T) {
	dir := shareddata.Path(t, "data", "maps")
	sources, err := os.ReadFile(filepath.Join(dir, "SOURCES.md"))
	if err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)^\| (\S+\.yaml) \| (\d+) \| (\d+) \| (\d+) \| (\d+) \|`).FindAllStringSubmatch(string(sources), -1)
	if files, _ := filepath.Glob(filepath.Join(dir, "*", "*.yaml")); len(rows) == 0 || len(rows) != len(files) {
		t.Fatalf("SOURCES.md counts %d maps of %d", len(rows), len(files))
	}
	for _, row := range rows {
		var want [4]int
		for i := range want {
			want[i], _ = strconv.Atoi(row[2+i])
		}
		if got := census(mustLoad(t, filepath.Join(dir, row[1]), Options{}).Grid); got != want {
			t.Errorf("%s: got %v, want %v", row[1], got, want)
		}
	}
}

func TestNav2sFixtureIsTheSameInThreeFormats(t *testing.T) {
	dir := shareddata.Path(t, "data", "maps", "nav2_testmap")
	want := mustLoad(t, filepath.Join(dir, "testmap.yaml"), Options{})
	for _, name := range []string{"testmap.bmp", "testmap.pgm"} {
		path := writeFile(t, t.TempDir(), "map.yaml", strings.Replace(plainYAML, "map.pgm", filepath.Join(dir, name), 1))
		if got := mustLoad(t, path, Options{}); !slices.Equal(got.Data, want.Data) {
			t.Errorf("%s differs from the PNG", name)
		}
	}
}

func TestBenchmarkGridsHaveTheirPublishedCounts(t *testing.T) {
	for _, instance := range shareddata.Instances(t) {
		grid := mustLoad(t, instance.Map, Options{}).Grid
		robots, err := LoadStarts(instance.Starts, grid)
		if cells := census(grid)[0]; err != nil || cells != instance.FreeCells || len(robots) != instance.Robots {
			t.Errorf("%s: %d cells, %d robots, %v", instance.Name, cells, len(robots), err)
		}
	}
}
