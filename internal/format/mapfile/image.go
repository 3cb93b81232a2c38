package mapfile

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"image/color"
	_ "image/gif"  // registers the decoder
	_ "image/jpeg" // likewise
	"io"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/fleetcover/fleetcover/planner"
)

var (
	errCut    = errors.New("the image is cut short; copy or save it again")
	errFormat = errors.New("not a PGM, PPM, PBM, PNG, BMP, TIFF, GIF or JPEG image; save it as PNG or PGM")
)

// decodeImage tells the format by the content, since people rename images.
func decodeImage(file io.ReadSeeker, reading *reading) (*planner.Grid, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	if size == 0 {
		return nil, errors.New("the image is empty; copy or save it again")
	}
	input := bufio.NewReaderSize(nil, 64<<10)
	rewind := func() error {
		_, err := file.Seek(0, io.SeekStart)
		input.Reset(file)
		return err
	}
	if err := rewind(); err != nil {
		return nil, err
	}
	switch lead, _ := input.Peek(len(lfsPointer)); {
	case string(lead) == lfsPointer:
		return nil, errors.New("this is a Git LFS pointer, not the image; run \"git lfs pull\"")
	case isNetpbm(lead):
		return decodeNetpbm(input, size, reading)
	}
	config, _, err := image.DecodeConfig(input)
	if err != nil {
		return nil, explainDecoding(err)
	}
	if err := CheckSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	if err := rewind(); err != nil {
		return nil, err
	}
	picture, format, err := image.Decode(input)
	if err != nil {
		return nil, explainDecoding(err)
	}
	if format == "tiff" {
		mendFax(picture, file)
	}
	return toGrid(picture, reading), nil
}

const lfsPointer = "version https://git-lfs"

func explainDecoding(err error) error {
	if kind, ok := errors.AsType[tiff.UnsupportedError](err); ok {
		return fmt.Errorf("this kind of TIFF (%s) is not supported; save it as PNG or PGM", string(kind))
	}
	switch {
	case errors.Is(err, image.ErrFormat):
		return errFormat
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return errCut
	case errors.Is(err, bmp.ErrUnsupported):
		return errors.New("this kind of BMP (compressed, or 16 bits a pixel) is not supported; save it as PNG or PGM")
	default:
		return fmt.Errorf("the image is damaged or cut short (%w); copy or save it again", err)
	}
}

func toGrid(picture image.Image, reading *reading) *planner.Grid {
	bounds := picture.Bounds()
	grid := newGrid(bounds.Dx(), bounds.Dy())
	shadeAt := shades(picture)
	for y := range grid.Height {
		switch row := imageRow(grid, y); picture := picture.(type) {
		case *image.Gray:
			reading.greyRow(row, picture.Pix[y*picture.Stride:])
		case *image.NRGBA:
			reading.colourRow(row, picture.Pix[y*picture.Stride:])
		case *image.RGBA: // its colours are true where it is opaque
			reading.colourRow(row, picture.Pix[y*picture.Stride:])
		default:
			for x := range row {
				row[x] = reading.pixel(shadeAt(bounds.Min.X+x, bounds.Min.Y+y))
			}
		}
	}
	return grid
}

// shades returns a reader of grey and alpha that, for an image with a palette, does not allocate a colour a pixel.
func shades(picture image.Image) func(x, y int) (grey, alpha uint8) {
	switch picture := picture.(type) {
	case *image.Paletted:
		var greys, alphas [256]uint8 // an index past the palette stays transparent, and so unknown
		for i, c := range picture.Palette {
			greys[i], alphas[i] = shadeOf(c)
		}
		return func(x, y int) (uint8, uint8) {
			i := picture.ColorIndexAt(x, y)
			return greys[i], alphas[i]
		}
	default:
		return func(x, y int) (uint8, uint8) { return shadeOf(picture.At(x, y)) }
	}
}

func shadeOf(c color.Color) (grey, alpha uint8) {
	if plain, ok := c.(color.NRGBA); ok { // converting would lose the colour under a clear pixel
		return luma(plain.R, plain.G, plain.B), plain.A
	}
	deep := color.NRGBA64Model.Convert(c).(color.NRGBA64)
	narrow := func(sample uint16) uint8 { return toByte(int(sample), 0xffff) }
	return luma(narrow(deep.R), narrow(deep.G), narrow(deep.B)), narrow(deep.A)
}
