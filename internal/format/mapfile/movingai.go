package mapfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/planner"
)

// maxGridFile has room for MaxPixels characters and their line ends.
const maxGridFile = 128 * textfile.MiB

func loadMovingAI(path string) (*Map, error) {
	grid, err := textfile.Parse(path, maxGridFile, "crop the map", parseMovingAI)
	if err != nil {
		return nil, err
	}
	return &Map{Grid: grid, Cells: true}, nil
}

// lines walks the lines of a text that are not blank.
type lines struct {
	rest   []byte
	number int
}

func (l *lines) next() ([]byte, bool) {
	for len(l.rest) > 0 {
		var line []byte
		line, l.rest, _ = bytes.Cut(l.rest, []byte("\n"))
		l.number++
		if line = bytes.TrimSpace(line); len(line) > 0 {
			return line, true
		}
	}
	return nil, false
}

func parseMovingAI(text []byte) (*planner.Grid, error) {
	input := &lines{rest: text}
	width, height, err := readGridHeader(input)
	if err != nil {
		return nil, err
	}
	// The rows are checked first, so that a short file cannot claim a large grid's memory.
	check, rows := *input, 0
	for line, ok := check.next(); ok; line, ok = check.next() {
		if at := slices.IndexFunc(line, func(symbol byte) bool { return cellValues[symbol] == noCell }); at >= 0 {
			symbol, _ := utf8.DecodeRune(line[at:])
			return nil, fmt.Errorf("line %d: %q is no kind of cell; use . for free and @ for blocked", check.number, symbol)
		}
		if rows++; len(line) != width {
			return nil, fmt.Errorf("line %d: the row has %d cells but the width is %d; make them agree", check.number, len(line), width)
		}
	}
	if rows != height {
		return nil, fmt.Errorf("there are %d rows but the height is %d; make them agree", rows, height)
	}
	grid := newGrid(width, height)
	for y := range height {
		line, _ := input.next()
		row := imageRow(grid, y)
		for x, symbol := range line {
			row[x] = cellValues[symbol]
		}
	}
	return grid, nil
}

const noCell = -1

// cellValues holds each symbol's value. Ground and swamp can be crossed; the outside, trees and water cannot.
var cellValues = func() (values [256]int8) {
	for symbol := range values {
		values[symbol] = noCell
	}
	for _, symbol := range ".GSgs" {
		values[symbol] = free
	}
	for _, symbol := range "@OTWotw" {
		values[symbol] = occupied
	}
	return values
}()

func readGridHeader(input *lines) (width, height int, err error) {
	for line, ok := input.next(); ok; line, ok = input.next() {
		words := strings.Fields(strings.ToLower(string(line[:min(len(line), 200)])))
		switch key := words[0]; key {
		case "type":
		case "width", "height":
			size, err := strconv.Atoi(strings.Join(words[1:], " "))
			if err != nil {
				return 0, 0, fmt.Errorf("line %d: %s must be followed by a whole number", input.number, key)
			}
			if key == "width" {
				width = size
			} else {
				height = size
			}
		case "map":
			return width, height, CheckSize(width, height)
		default:
			return 0, 0, fmt.Errorf("line %d: %.20q does not belong in a MovingAI header; %s",
				input.number, key, spelling.Hint(key, []string{"type", "height", "width", "map"}))
		}
	}
	return 0, 0, errors.New("there are no cells; after the header, add a line \"map\" and the rows")
}

func saveMovingAI(path string, grid *planner.Grid) error {
	return atomicfile.Write(path, func(w io.Writer) error { return WriteMovingAI(w, grid) })
}

// WriteMovingAI writes grid with one character a pixel. Whatever is not free is blocked.
func WriteMovingAI(w io.Writer, grid *planner.Grid) error {
	_, err := fmt.Fprintf(w, "type octile\nheight %d\nwidth %d\nmap\n", grid.Height, grid.Width)
	line := append(make([]byte, grid.Width), '\n')
	for y := 0; y < grid.Height && err == nil; y++ {
		for x, value := range imageRow(grid, y) {
			if line[x] = '@'; value == free {
				line[x] = '.'
			}
		}
		_, err = w.Write(line)
	}
	return err
}
