package mapfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/planner"
)

// LoadStarts reads "col row" lines, counted from the grid's top left, as robots named r1, r2 and so on.
func LoadStarts(path string, grid *planner.Grid) ([]planner.Robot, error) {
	return textfile.Parse(path, textfile.MiB, "give one line a robot", func(text []byte) ([]planner.Robot, error) {
		return parseStarts(text, grid)
	})
}

func parseStarts(text []byte, grid *planner.Grid) ([]planner.Robot, error) {
	var robots []planner.Robot
	input := &lines{rest: text}
	for line, ok := input.next(); ok; line, ok = input.next() {
		if cells := splitCells(string(line)); isFailedFormula(cells) {
			return nil, fmt.Errorf("line %d: %.20q is a spreadsheet's error, not a start; mend the cell, or begin a comment with \"# \"", input.number, cells[0])
		}
		entry, _, _ := strings.Cut(string(line), "#")
		words := splitCells(strings.ToLower(entry))
		if len(words) == 0 || slices.Equal(words, []string{"col", "row"}) { // a spreadsheet's heading
			continue
		}
		start, err := parseStart(words, grid)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", input.number, err)
		}
		robots = append(robots, planner.Robot{Name: fmt.Sprintf("r%d", len(robots)+1), Start: start})
	}
	if len(robots) == 0 {
		return nil, errors.New("there are no starts; give one line \"col row\" a robot")
	}
	return robots, nil
}

func splitCells(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;"`, r) })
}

// errorCell is what a spreadsheet shows for a failed formula in any language, such as #N/A, #NV or #¡REF!,
// or for a number too wide for its column.
var errorCell = pattern.Lazy(`^(#{3,}|#[¡¿]?\p{Lu}[\p{Lu}\d/_]+[!?]?)$`)

// isFailedFormula tells a row that begins with an errorCell from a comment such as "#TODO" or "#N/A until May".
func isFailedFormula(cells []string) bool {
	if len(cells) == 0 || !strings.HasPrefix(cells[0], "#") || !errorCell().MatchString(cells[0]) {
		return false
	}
	if len(cells) == 1 {
		return strings.ContainsAny(cells[0], "/!?")
	}
	_, err := textfile.Number(cells[1])
	return (err == nil || errorCell().MatchString(cells[1])) && (len(cells) == 2 || cells[2][0] == '#')
}

func parseStart(words []string, grid *planner.Grid) (planner.Pose, error) {
	malformed := fmt.Errorf("%.40q is not a start; write two whole numbers, \"col row\"", strings.Join(words, " "))
	if len(words) != 2 {
		return planner.Pose{}, malformed
	}
	col, colErr := textfile.Number(words[0])
	row, rowErr := textfile.Number(words[1])
	switch {
	case colErr != nil || rowErr != nil || col != math.Trunc(col) || row != math.Trunc(row):
		return planner.Pose{}, malformed
	case col < 0 || row < 0 || col >= float64(grid.Width) || row >= float64(grid.Height):
		return planner.Pose{}, fmt.Errorf("column %v, row %v is off the map; columns run from 0 to %d and rows from 0 to %d",
			col, row, grid.Width-1, grid.Height-1)
	case imageRow(grid, int(row))[int(col)] != free:
		return planner.Pose{}, fmt.Errorf("column %v, row %v is blocked; pick a free cell, counting from 0 at the top left", col, row)
	}
	centre := grid.ToWorld(col, float64(grid.Height-1)-row)
	return planner.Pose{X: centre[0], Y: centre[1]}, nil
}

// SaveStarts writes the pixels on which the robots start, as LoadStarts reads them.
func SaveStarts(path string, grid *planner.Grid, robots []planner.Robot) error {
	var text []byte
	for _, robot := range robots {
		col, row := grid.ToPixel(orb.Point{robot.Start.X, robot.Start.Y})
		text = fmt.Appendf(text, "%d %d\n", int(math.Round(col)), grid.Height-1-int(math.Round(row)))
	}
	return atomicfile.WriteBytes(path, text)
}
