package render

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	scaling "golang.org/x/image/draw"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
)

// How long frames show, in hundredths of a second.
const (
	frameDelay = 8
	finalDelay = 300
)

// Film is an animated GIF. The zero value is an empty one. It keeps only what changes from frame to frame.
type Film struct {
	frames []*image.Paletted
	last   *image.RGBA
}

// IsFilm says whether path names a GIF.
func IsFilm(path string) bool {
	return strings.EqualFold(filepath.Ext(path), ".gif")
}

// Add draws the next frame at once, so the scene may change afterwards.
func (f *Film) Add(scene Scene) {
	picture := newPicture(scene, filmSide)
	if f.last == nil {
		picture.height += rowHeight // room for keys that later frames add
	} else if float64(f.last.Rect.Dx()) == picture.width {
		picture.height = max(picture.height, float64(f.last.Rect.Dy()))
	}
	frame := picture.rasterise(1)
	if f.last != nil && frame.Rect != f.last.Rect {
		frame = shrinkInto(f.last.Rect, frame)
	}
	f.frames = append(f.frames, changes(f.last, frame))
	f.last = frame
}

// Save writes the film, which loops after a pause on its last frame. It replaces the file atomically.
func (f *Film) Save(path string) error {
	if len(f.frames) == 0 {
		return errors.New("the film has no frames")
	}
	film := &gif.GIF{
		Image: f.frames, Delay: append(slices.Repeat([]int{frameDelay}, len(f.frames)-1), finalDelay),
		Disposal: slices.Repeat([]byte{gif.DisposalNone}, len(f.frames)),
	}
	return atomicfile.Write(path, func(w io.Writer) error { return gif.EncodeAll(w, film) })
}

// shrinkInto fits a frame of another shape, as when the map has grown, to the film's.
func shrinkInto(size image.Rectangle, frame *image.RGBA) *image.RGBA {
	scale := min(float64(size.Dx())/float64(frame.Rect.Dx()), float64(size.Dy())/float64(frame.Rect.Dy()))
	fitted := image.NewRGBA(size)
	draw.Draw(fitted, size, image.NewUniform(paper), image.Point{}, draw.Src)
	target := image.Rect(0, 0, int(scale*float64(frame.Rect.Dx())), int(scale*float64(frame.Rect.Dy())))
	scaling.BiLinear.Scale(fitted, target, frame, frame.Rect, draw.Src, nil)
	return fitted
}

// changes returns the pixels of frame that differ from before, with the rest transparent.
func changes(before, frame *image.RGBA) *image.Paletted {
	var changed []image.Point
	area, counts := image.Rectangle{}, map[color.RGBA]int{}
	for y := range frame.Rect.Dy() {
		for x := range frame.Rect.Dx() {
			if c := frame.RGBAAt(x, y); before == nil || c != before.RGBAAt(x, y) {
				changed, area = append(changed, image.Pt(x, y)), area.Union(image.Rect(x, y, x+1, y+1))
				counts[c]++
			}
		}
	}
	if area.Empty() {
		area = image.Rect(0, 0, 1, 1)
	}
	palette := choosePalette(counts)
	result := image.NewPaletted(area, append(color.Palette{color.Transparent}, palette...))
	indexOf := make(map[color.RGBA]uint8, len(counts))
	for c := range counts {
		indexOf[c] = uint8(1 + palette.Index(c))
	}
	for _, at := range changed {
		result.SetColorIndex(at.X, at.Y, indexOf[frame.RGBAAt(at.X, at.Y)])
	}
	return result
}

// choosePalette takes the commonest colours, but only one of each close family while others wait,
// so that the many shades of soft edges cannot crowd out a small mark's colour.
func choosePalette(counts map[color.RGBA]int) color.Palette {
	const size = 255
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	var firsts, others color.Palette
	families := map[[3]uint8]bool{}
	for _, c := range colours {
		if family := [3]uint8{c.R >> 4, c.G >> 4, c.B >> 4}; families[family] {
			others = append(others, c)
		} else {
			firsts, families[family] = append(firsts, c), true
		}
	}
	return slices.Concat(firsts, others)[:min(size, len(colours))]
}
