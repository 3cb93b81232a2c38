package mapfile

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

func cellGrid() *planner.Grid {
	return &planner.Grid{Width: 3, Height: 2, Resolution: 1, Data: []int8{0, 0, 100, 0, 100, 100}}
}

func TestStartsCountRowsFromTheTop(t *testing.T) {
	want := []planner.Robot{{Name: "r1", Start: planner.Pose{X: 0.5, Y: 1.5}}, {Name: "r2", Start: planner.Pose{X: 1.5, Y: 0.5}}}
	paths := []string{filepath.Join(t.TempDir(), "saved.starts")}
	if err := SaveStarts(paths[0], cellGrid(), want); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"0 0\n1 1", "\ufeff# docks\r\n0,0\r\n\r\n 1;\t1.0 # far\r\n", "Col,Row\n\"0\",\"0\"\n1,1,\n",
		"########\n### DOCKS ###\n#TODO\n#TODO 3 more\n#N/A until May\n#col,row\n#2,0\n# 2 0\n0 0\n1 1 #N/A",
	} {
		paths = append(paths, writeFile(t, t.TempDir(), "a.starts", text))
	}
	for i, path := range paths {
		if got, err := LoadStarts(path, cellGrid()); err != nil || !slices.Equal(got, want) {
			t.Errorf("file %d: got %v, %v", i, got, err)
		}
	}
}

func TestBadStarts(t *testing.T) {
	for text, want := range map[string]string{
		"# none":                 "there are no starts",
		"0 0\n1":                 `line 2: "1" is not a start`,
		"col,row\n#N/A,1\n0,0":   `line 2: "#N/A" is a spreadsheet's error`,
		"0 0\n\"#DIV/0!\",\"1\"": `line 2: "#DIV/0!"`,
		"0 0\n#NV;#NV":           `line 2: "#NV"`,
		"0 0\n#ЗНАЧ!\t1 # far":   `line 2: "#ЗНАЧ!"`,
		"0 0\n,#¡REF!":           `line 2: "#¡REF!"`,
		"0 0\n#####,1":           `line 2: "#####"`,
		"0 0\n1,#N/A":            `line 2: "1" is not a start`,
		"0.5 1":                  "two whole numbers",
		"row col\n0 0":           "line 1",
		"3 0":                    "off the map; columns run from 0 to 2 and rows from 0 to 1",
		"0 -1":                   "off the map",
		"1 0":                    "column 1, row 0 is blocked",
	} {
		_, err := parseStarts([]byte(text), cellGrid())
		wantError(t, err, want)
	}
}

func FuzzStarts(f *testing.F) {
	f.Add([]byte("0 0\n1,1 # far\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		grid := cellGrid()
		robots, _ := parseStarts(text, grid)
		for _, robot := range robots {
			if col, row := grid.ToPixel(orb.Point{robot.Start.X, robot.Start.Y}); grid.Data[int(row)*grid.Width+int(col)] != free {
				t.Errorf("accepted %+v", robot)
			}
		}
	})
}
