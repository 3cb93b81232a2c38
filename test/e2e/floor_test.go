//go:build cyclone && fastdds

package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"
)

type point = [2]float64

func distance(a, b point) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

func length(path []point) (metres float64) {
	for i := 1; i < len(path); i++ {
		metres += distance(path[i-1], path[i])
	}
	return metres
}

// along yields points of the path at most step apart.
func along(path []point, step float64) func(func(point) bool) {
	return func(yield func(point) bool) {
		for i, to := range path {
			from := path[max(i-1, 0)]
			pieces := max(1, math.Ceil(distance(from, to)/step))
			for piece := 1.0; piece <= pieces; piece++ {
				share := piece / pieces
				if !yield(point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}) {
					return
				}
			}
		}
	}
}

// A box is a rectangle in world metres.
type box struct{ left, bottom, right, top float64 }

func (b box) distanceTo(p point) float64 {
	return math.Hypot(max(b.left-p[0], 0, p[0]-b.right), max(b.bottom-p[1], 0, p[1]-b.top))
}

// A floor is a walled rectangle with boxes on it. Paths are checked against the boxes, not against pixels.
type floor struct {
	bounds     box
	resolution float64
	walls      []box
}

func newFloor(bounds box, resolution float64, inner ...box) floor {
	const thickness = 0.2
	l, b, r, t := bounds.left, bounds.bottom, bounds.right, bounds.top
	outer := []box{{l, b, r, b + thickness}, {l, t - thickness, r, t}, {l, b, l + thickness, t}, {r - thickness, b, r, t}}
	return floor{bounds, resolution, slices.Concat(outer, inner)}
}

func (f floor) with(wall box) floor {
	f.walls = append(slices.Clone(f.walls), wall)
	return f
}

func (f floor) size() (width, height int) {
	return int(math.Round((f.bounds.right - f.bounds.left) / f.resolution)),
		int(math.Round((f.bounds.top - f.bounds.bottom) / f.resolution))
}

func (f floor) clearance(p point) float64 {
	nearest := math.Inf(1)
	for _, wall := range f.walls {
		nearest = min(nearest, wall.distanceTo(p))
	}
	return nearest
}

// raster gives one byte a pixel, bottom row first.
func (f floor) raster(free, occupied byte) []byte {
	width, height := f.size()
	pixels := slices.Repeat([]byte{free}, width*height)
	pixel := func(metres float64) int { return int(math.Round(metres / f.resolution)) }
	for _, wall := range f.walls {
		for row := pixel(wall.bottom - f.bounds.bottom); row < pixel(wall.top-f.bounds.bottom); row++ {
			for column := pixel(wall.left - f.bounds.left); column < pixel(wall.right-f.bounds.left); column++ {
				pixels[row*width+column] = occupied
			}
		}
	}
	return pixels
}

// save writes the floor as Nav2's map saver would and returns the YAML file's path.
func (f floor) save(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	width, height := f.size()
	rows := slices.Collect(slices.Chunk(f.raster(254, 0), width))
	slices.Reverse(rows)
	header := fmt.Appendf(nil, "P5\n%d %d\n255\n", width, height)
	writeFile(t, filepath.Join(dir, "floor.pgm"), append(header, slices.Concat(rows...)...))
	return writeFile(t, filepath.Join(dir, "floor.yaml"), fmt.Appendf(nil,
		"image: floor.pgm\nresolution: %g\norigin: [%g, %g, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
		f.resolution, f.bounds.left, f.bounds.bottom))
}

// checkClearance fails if a body on the path would touch a wall.
// Clearance is promised to the centres of wall pixels, hence the allowance of one pixel.
func (f floor) checkClearance(t *testing.T, name string, path []point, radius float64) {
	t.Helper()
	for p := range along(path, f.resolution) {
		if clearance := f.clearance(p); clearance < radius-f.resolution {
			t.Errorf("%s passes %.3f m from a wall at %.2f, with a radius of %g m", name, clearance, p, radius)
			return
		}
	}
}

// checkSwept fails unless the given share of the free floor lies under a tool on one of the paths.
func (f floor) checkSwept(t *testing.T, paths [][]point, toolWidth, want float64) {
	t.Helper()
	spacing, reach := toolWidth/7, toolWidth/2+f.resolution/2
	probe := func(column, row int) point {
		return point{f.bounds.left + (float64(column)+0.5)*spacing, f.bounds.bottom + (float64(row)+0.5)*spacing}
	}
	columns, rows := int((f.bounds.right-f.bounds.left)/spacing), int((f.bounds.top-f.bounds.bottom)/spacing)
	swept := make([]bool, columns*rows)
	span := int(reach/spacing) + 1
	for _, path := range paths {
		for p := range along(path, spacing/2) {
			nearColumn, nearRow := int((p[0]-f.bounds.left)/spacing), int((p[1]-f.bounds.bottom)/spacing)
			for row := max(nearRow-span, 0); row <= min(nearRow+span, rows-1); row++ {
				for column := max(nearColumn-span, 0); column <= min(nearColumn+span, columns-1); column++ {
					if distance(p, probe(column, row)) <= reach {
						swept[row*columns+column] = true
					}
				}
			}
		}
	}
	var free, done float64
	for i, isSwept := range swept {
		if f.clearance(probe(i%columns, i/columns)) > 0 {
			free++
			if isSwept {
				done++
			}
		}
	}
	t.Logf("%.1f %% of the free floor is swept", 100*done/free)
	if done/free < want {
		t.Errorf("want at least %g %% swept", 100*want)
	}
}

// freeArea is in square metres.
func (f floor) freeArea() float64 {
	var pixels float64
	for _, isFree := range f.raster(1, 0) {
		pixels += float64(isFree)
	}
	return pixels * f.resolution * f.resolution
}
