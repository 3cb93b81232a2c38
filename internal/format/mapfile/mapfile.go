// Package mapfile reads and writes maps: Nav2's YAML with its image, and MovingAI grids with their starts.
package mapfile

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/fleetcover/fleetcover/planner"
)

// MaxPixels is the size of the largest map.
const MaxPixels = planner.MaxPixels

// The values of a grid's pixels.
const (
	free     int8 = 0
	occupied int8 = 100
	unknown  int8 = -1
)

// Map is a loaded map file.
type Map struct {
	*planner.Grid
	// Image is the path of a Nav2 map's image.
	Image string
	// Cells says that the file is a MovingAI grid, to be planned with planner.CellOptions.
	Cells bool
	// GreyAsFree counts the pixels that a map saver wrote for unknown space, and that loaded as free.
	// Grey is their shade: 205, unless lossy saving has shifted it.
	GreyAsFree, Grey int
	// MidGrey counts the pixels of a trinary map that are darker than that, and still loaded as unknown.
	MidGrey int
	// Warnings are one-line notes for the user.
	Warnings []string
}

// Options change how a map is read. The zero value reads it as Nav2 does.
type Options struct {
	// GreyUnknown keeps grey 205, and what lossy saving has made of it, unknown in a trinary map whose free_thresh would make it free.
	GreyUnknown bool
}

// Load reads a MovingAI grid if path ends in .map, and otherwise a Nav2 map's YAML file.
func Load(path string, options Options) (*Map, error) {
	switch extension(path) {
	case ".map":
		return loadMovingAI(path)
	case ".pgm", ".png", ".bmp", ".ppm", ".pnm", ".jpg", ".jpeg", ".pbm", ".tif", ".tiff", ".gif":
		return nil, fmt.Errorf("%s: an image alone has no scale; name the map's .yaml file, which gives its resolution and origin", path)
	default:
		return loadNav2(path, options)
	}
}

// IsCells says whether path names a MovingAI grid.
func IsCells(path string) bool {
	return extension(path) == ".map"
}

// Save writes a MovingAI grid if path ends in .map, and a Nav2 map with a PNG beside it if it ends in .yaml.
func Save(path string, grid *planner.Grid) error {
	if err := CheckName(path); err != nil {
		return err
	}
	if IsCells(path) {
		return saveMovingAI(path, grid)
	}
	return saveNav2(path, grid)
}

// CheckName says whether Save knows the format that path ends in.
func CheckName(path string) error {
	if kind := extension(path); kind != ".yaml" && kind != ".yml" && kind != ".map" {
		return fmt.Errorf("%s: a map's name must end in .yaml or .map", path)
	}
	return nil
}

// CheckSize refuses a map with no pixels, or more than MaxPixels.
func CheckSize(width, height int) error {
	if width <= 0 || height <= 0 {
		return fmt.Errorf("the size is %d x %d; both must be at least 1", width, height)
	}
	if width > MaxPixels/height {
		return fmt.Errorf("%d x %d is past the limit of %d million pixels; crop the map or use a coarser resolution",
			width, height, MaxPixels/1_000_000)
	}
	return nil
}

func newGrid(width, height int) *planner.Grid {
	return &planner.Grid{Width: width, Height: height, Resolution: 1, Data: make([]int8, width*height)}
}

// imageRow returns the pixels of row y as files count rows, from the top.
func imageRow(grid *planner.Grid, y int) []int8 {
	return grid.Data[(grid.Height-1-y)*grid.Width:][:grid.Width]
}

func extension(path string) string {
	return strings.ToLower(filepath.Ext(path))
}
