package mapfile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/fleetcover/fleetcover/planner"
)

func decode(content string) (*planner.Grid, error) {
	return decodeImage(strings.NewReader(content), rule{modeTrinary, false, 0.196, 0.65}.newReading(Options{}))
}

func encode(t testing.TB, write func(io.Writer, image.Image) error, picture draw.Image, pixels ...color.Color) string {
	t.Helper()
	for i, c := range pixels {
		picture.Set(i%3, i/3, c)
	}
	var file bytes.Buffer
	if err := write(&file, picture); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func writeTIFF(compression tiff.CompressionType) func(io.Writer, image.Image) error {
	return func(w io.Writer, picture image.Image) error {
		return tiff.Encode(w, picture, &tiff.Options{Compression: compression})
	}
}

func TestBitmaps(t *testing.T) {
	want := []int8{0, 0, 0, 0, 0, 0, 0, 0, 0, 100, 100, 0, 100, 0, 0, 0, 0, 0, 100, 0}
	for _, content := range []string{"P1\n# by hand\n10 2\n1010000010\n0 0 0 0 0 0 0 0 0 1\n", "P4 10 2\n\xa0\xbf\x00\x40"} {
		if got, err := decode(content); err != nil || !slices.Equal(got.Data, want) {
			t.Errorf("%q: got %+v, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{"P1 2 1 0 2": "is not 0 or 1", "P4 10 2\n\xa0\x80\x00": "cut short", "P4 9000 9000\n\x00": "cut short"} {
		if _, err := decode(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

// plainImages returns the picture of plainPGM in every format.
func plainImages(t testing.TB) map[string]string {
	size := image.Rect(0, 0, 3, 2)
	white, black, grey := color.Gray{254}, color.Gray{0}, color.Gray{205}
	greys := []color.Color{white, black, grey, white, white, black}
	// Yellow is light and blue is dark only if the channels are weighted.
	yellow, blue, clear := color.NRGBA{255, 255, 0, 255}, color.NRGBA{0, 60, 255, 255}, color.NRGBA{255, 255, 255, 128}
	colours := []color.Color{yellow, blue, grey, white, white, black}
	withAlpha := []color.Color{yellow, blue, clear, white, white, black}
	return map[string]string{
		"P5":               plainPGM,
		"P5 with comments": "P5 # by hand\n3\t#wide\n2\n#\n255\n\xfe\x00\xcd\xfe\xfe\x00\n",
		"P5 with CRLF":     "P5\r\n3 2\r\n255\r\n\xfe\x00\xcd\xfe\xfe\x00",
		"P5 of 16 bits":    "P5 3 2 65535 \xff\x00\x00\xff\xcd\xcd\xff\xff\xfe\x00\x01\x00",
		"P5 from a blank":  "P5 3 2 32 \x20\x00\x10\x20\x20\x0a",
		"P2":               "\ufeffP2\r\n3 2 255\r\n254 0 205 # top\r\n254 254 0",
		"P2 of 1000":       "P2 3 2 1000 1000 0 500 990 900 10\n",
		"P6":               "P6 3 2 255 \xff\xff\x00\x00\x3c\xff\xcd\xcd\xcd\xff\xff\xff\xff\xff\xff\x00\x00\x00",
		"grey PNG":         encode(t, png.Encode, image.NewGray(size), greys...),
		"16-bit PNG":       encode(t, png.Encode, image.NewGray16(size), greys...),
		"RGB PNG":          encode(t, png.Encode, image.NewRGBA(size), colours...),
		"RGBA PNG":         encode(t, png.Encode, image.NewNRGBA(size), withAlpha...),
		"16-bit RGBA PNG":  encode(t, png.Encode, image.NewNRGBA64(size), withAlpha...),
		"palette PNG":      encode(t, png.Encode, image.NewPaletted(size, withAlpha), withAlpha...),
		"grey TIFF":        encode(t, writeTIFF(tiff.Uncompressed), image.NewGray(size), greys...),
		"16-bit TIFF":      encode(t, writeTIFF(tiff.Deflate), image.NewGray16(size), greys...),
		"RGBA TIFF":        encode(t, writeTIFF(tiff.Deflate), image.NewNRGBA(size), withAlpha...),
		"GIF":              encode(t, func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) }, image.NewPaletted(size, greys), greys...),
		"grey BMP":         encode(t, bmp.Encode, image.NewGray(size), greys...),
		"RGB BMP":          encode(t, bmp.Encode, image.NewRGBA(size), colours...),
	}
}

func TestEveryFormatGivesTheSameGrid(t *testing.T) {
	for name, content := range plainImages(t) {
		if got, err := decode(content); err != nil || got.Width != 3 || !slices.Equal(got.Data, plainGrid().Data) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestACutImageIsRefusedWhereverItIsCut(t *testing.T) {
	images := plainImages(t)
	for _, name := range []string{"P5", "P5 of 16 bits", "P6", "RGBA PNG", "RGB BMP"} {
		for length := range len(images[name]) {
			if _, err := decode(images[name][:length]); err == nil || length > 10 && !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%s cut to %d bytes: got %v", name, length, err)
			}
		}
	}
}

func TestBadImages(t *testing.T) {
	for content, want := range map[string]string{
		"":                                     "empty",
		"<html>Not found</html>":               "not a PGM",
		lfsPointer + ".github.com/spec":        "git lfs pull",
		"P5 0 2 255 ":                          "both must be at least 1",
		"P5 -3 2 255 ":                         "width is not a whole number",
		"P5 1 1 0 \x00":                        "not 1 to 65535",
		"P5 99999999999999999999 1 255 ":       "too many digits",
		"P5 4294967296 4294967296 255 ":        "limit of 100 million pixels",
		"P2 2 1 100 0 101":                     "pixel (1, 0) is 101, above",
		"P2 2 1 255 0 1.5":                     "pixel (1, 0) is not a whole number",
		"P2 2 1 255 0 1 2":                     "more than the 2 x 1 pixels",
		strings.Replace(plainPGM, "3", "2", 1): "more than the 2 x 2 pixels",
	} {
		_, err := decode(content)
		wantError(t, err, want)
	}
}

func TestDeclaredSizesAreCheckedBeforeAllocating(t *testing.T) {
	huge := []byte(plainImages(t)["grey PNG"])
	binary.BigEndian.PutUint32(huge[16:], 10_001)
	binary.BigEndian.PutUint32(huge[20:], 10_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := decode(string(huge))
	wantError(t, err, "10001 x 10000 is past the limit")
	_, err = decode("P5 10000 10000 255 \x00")
	wantError(t, err, "cut short")
	_, err = parseMovingAI([]byte("height 10000\nwidth 10000\nmap\n"))
	wantError(t, err, "0 rows")
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 10<<20 {
		t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func checkGrid(t *testing.T, grid *planner.Grid) {
	t.Helper()
	if len(grid.Data) == 0 || len(grid.Data) != grid.Width*grid.Height || slices.Min(grid.Data) < unknown || slices.Max(grid.Data) > occupied {
		t.Errorf("accepted %d x %d with %d values", grid.Width, grid.Height, len(grid.Data))
	}
}

func FuzzImage(f *testing.F) {
	for _, content := range plainImages(f) {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if config, _, err := image.DecodeConfig(strings.NewReader(content)); err == nil && config.Width*config.Height > 1<<20 {
			return // allowed, but too slow to fuzz
		}
		if grid, err := decode(content); err == nil {
			checkGrid(t, grid)
		}
	})
}

func TestFaxCompressionKeepsWallsBlack(t *testing.T) {
	const size = "0900000103000100000003000000010103000100000002000000020103000100000001000000"
	// Both are as Pillow saves them.
	for name, text := range map[string]string{
		"zero is black": "49492a000e0000000412dc004004" + size + "0301030001000000040000000601030001000000010000001101040001000000080000001601030001000000020000001701040001000000060000001c010300010000000100000000000000",
		"zero is white": "49492a000e000000095c00400400" + size + "0301030001000000040000000601030001000000000000001101040001000000080000001601030001000000020000001701040001000000050000001c010300010000000100000000000000",
	} {
		content, _ := hex.DecodeString(text)
		if got, err := decode(string(content)); err != nil || !slices.Equal(got.Data, []int8{0, 0, 100, 0, 100, 0}) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}
