// Package shareddata gives tests the real maps, benchmark grids, bags and judge that belong to others and so
// are not in this repository. They are looked for in a folder named shared beside the module's root.
// Every function that takes a test skips the test, saying so, when that folder is absent.
package shareddata

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner"
)

// startDir is read before any test can change the working directory.
var startDir, _ = os.Getwd()

// ModuleRoot returns the folder that holds go.mod. It never skips.
func ModuleRoot(t testing.TB) string {
	t.Helper()
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above %s", startDir)
	return ""
}

// Path returns the absolute path of a file of the shared folder, such as Path(t, "data", "bags").
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	root := filepath.Join(ModuleRoot(t), "..", "shared")
	if _, err := os.Stat(filepath.Join(root, "data")); err != nil {
		t.Skipf("skipped: needs the third-party data in %s", root)
	}
	return filepath.Join(root, filepath.Join(elements...))
}

// Case is a real map with a fleet.
type Case struct {
	// Name is the map's folder, such as nav2_depot.
	Name string
	// Map is the path of its YAML file.
	Map                    string
	ToolWidth, RobotRadius float64
	// Docked says that the robots start side by side.
	Docked bool
	// Robots are named r1, r2 and so on.
	Robots []planner.Robot
}

// Options are the planner's defaults with the case's sizes.
func (c Case) Options() planner.Options {
	options := planner.DefaultOptions()
	options.ToolWidth, options.RobotRadius = c.ToolWidth, c.RobotRadius
	return options
}

// Args are the map, sizes and robots as arguments of the fleetcover command.
func (c Case) Args() []string {
	text := func(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }
	args := []string{c.Map, "--tool-width", text(c.ToolWidth), "--robot-radius", text(c.RobotRadius)}
	for _, robot := range c.Robots {
		args = append(args, "--robot", robot.Name+"="+text(robot.Start.X)+","+text(robot.Start.Y))
	}
	return args
}

// Cases returns the rows of data/maps/cases.csv.
func Cases(t testing.TB) []Case {
	t.Helper()
	var cases []Case
	for _, row := range sharedTable(t, "data/maps/cases.csv") {
		c := Case{
			Name: filepath.Dir(row["map"]), Map: Path(t, "data", "maps", row["map"]), Docked: row["layout"] == "docked",
			ToolWidth: number(t, row["tool_width"]), RobotRadius: number(t, row["robot_radius"]),
		}
		for i, start := range strings.Fields(row["starts"]) {
			x, y, _ := strings.Cut(start, ",")
			c.Robots = append(c.Robots, planner.Robot{
				Name: "r" + strconv.Itoa(i+1), Start: planner.Pose{X: number(t, x), Y: number(t, y)},
			})
		}
		cases = append(cases, c)
	}
	return cases
}

// CaseNamed returns one of the Cases.
func CaseNamed(t testing.TB, name string) Case {
	t.Helper()
	for _, c := range Cases(t) {
		if c.Name == name {
			return c
		}
	}
	t.Fatalf("cases.csv has no map %s", name)
	return Case{}
}

// Instance is a benchmark grid.
type Instance struct {
	Name string
	// Map and Starts are the paths of its .map and .starts files.
	Map, Starts       string
	FreeCells, Robots int
	// BestPeer is the shortest makespan of any public planner, and Reached that of a long trial search.
	BestPeer, Reached float64
}

// Instances returns the rows of data/grids/targets.csv.
func Instances(t testing.TB) []Instance {
	t.Helper()
	var instances []Instance
	for _, row := range sharedTable(t, "data/grids/targets.csv") {
		stem := Path(t, "data", "grids", row["instance"])
		instances = append(instances, Instance{
			Name: row["instance"], Map: stem + ".map", Starts: stem + ".starts",
			FreeCells: int(number(t, row["free_cells"])), Robots: int(number(t, row["robots"])),
			BestPeer: number(t, row["best_peer_makespan"]), Reached: number(t, row["reached"]),
		})
	}
	return instances
}

// ReadTable returns the rows of a CSV file, each keyed by the header.
func ReadTable(path string) (rows []map[string]string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i := 1; i < len(records); i++ {
		row := map[string]string{}
		for column, field := range records[i] {
			row[records[0][column]] = field
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func sharedTable(t testing.TB, name string) []map[string]string {
	t.Helper()
	rows, err := ReadTable(Path(t, name))
	if len(rows) == 0 {
		t.Fatalf("%s has no rows: %v", name, err)
	}
	return rows
}

func number(t testing.TB, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}
