package mapfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fleetcover/fleetcover/planner"
)

var byteOrderMark = []byte("\ufeff")

// isNetpbm recognises PBM (P1, P4), PGM (P2, P5) and PPM (P3, P6).
func isNetpbm(lead []byte) bool {
	lead = bytes.TrimPrefix(lead, byteOrderMark)
	return len(lead) >= 2 && lead[0] == 'P' && strings.IndexByte("123456", lead[1]) >= 0
}

// netpbm reads the samples of an image one at a time, so that only the grid is ever in memory.
type netpbm struct {
	input         *bufio.Reader
	width, height int
	largest       int
	channels      int
	isText        bool
	// isBitmap says that a sample is one bit, set for black. In binary, packed holds those left of the last byte.
	isBitmap bool
	packed   byte
}

func decodeNetpbm(input *bufio.Reader, fileSize int64, reading *reading) (*planner.Grid, error) {
	image := netpbm{input: input, channels: 1}
	if err := image.readHeader(); err != nil {
		return nil, err
	}
	samples := int64(image.width) * int64(image.height) * int64(image.channels)
	if image.isBitmap && !image.isText {
		samples /= 8
	}
	if samples > fileSize {
		return nil, image.cut()
	}
	grid := newGrid(image.width, image.height)
	for y := range grid.Height {
		row := imageRow(grid, y)
		for x := image.readPlain(row, reading); x < len(row); x += 1 + image.readPlain(row[x+1:], reading) {
			grey, err := image.readGrey(x)
			if errors.Is(err, io.EOF) {
				return nil, image.cut()
			} else if err != nil {
				return nil, fmt.Errorf("pixel (%d, %d) %w; save the image again", x, y, err)
			}
			row[x] = reading.pixel(grey, opaque)
		}
	}
	return grid, image.checkEnd()
}

// readPlain reads, all at once, the start of a row of 8-bit greys as far as it is in the buffer and plainly right.
func (n *netpbm) readPlain(row []int8, reading *reading) (pixels int) {
	if n.channels != 1 || n.largest != 255 {
		return 0
	}
	buffered, _ := n.input.Peek(n.input.Buffered())
	used := 0
	if !n.isText {
		pixels = min(len(row), len(buffered))
		reading.greyRow(row[:pixels], buffered)
		used = pixels
	}
	for at, grey, digits := 0, 0, 0; n.isText && at < len(buffered) && pixels < len(row); at++ {
		if next := buffered[at]; next >= '0' && next <= '9' && digits < 3 {
			grey, digits = 10*grey+int(next-'0'), digits+1
		} else if !isBlank(next) || grey > 255 {
			break
		} else if digits > 0 {
			row[pixels] = reading.pixel(uint8(grey), opaque)
			pixels, used, grey, digits = pixels+1, at, 0, 0
		}
	}
	_, _ = n.input.Discard(used)
	return pixels
}

func (n *netpbm) cut() error {
	return fmt.Errorf("its header promises %d x %d pixels, but %w", n.width, n.height, errCut)
}

func (n *netpbm) readHeader() error {
	if _, err := n.input.ReadBytes('P'); err != nil {
		return err
	}
	kind, err := n.input.ReadByte()
	if err != nil {
		return err
	}
	if n.isText = kind <= '3'; kind == '3' || kind == '6' {
		n.channels = 3
	}
	n.isBitmap, n.largest = kind == '1' || kind == '4', 1
	lineEnd, _ := n.input.Peek(2)
	usesCRLF := string(lineEnd) == "\r\n"
	for _, field := range []struct {
		name  string
		value *int
	}{{"width", &n.width}, {"height", &n.height}, {"largest value", &n.largest}} {
		if n.isBitmap && field.value == &n.largest {
			break
		}
		if *field.value, err = n.readNumber(); errors.Is(err, io.EOF) {
			return errCut
		} else if err != nil {
			return fmt.Errorf("the header's %s %w; save the image again", field.name, err)
		}
	}
	if n.largest < 1 || n.largest > 0xffff {
		return fmt.Errorf("the header's largest value is %d, not 1 to 65535; save the image again", n.largest)
	}
	// One blank ends the header, but a program that writes CRLF ends it with both.
	if next, _ := n.input.Peek(2); usesCRLF && string(next) == "\r\n" {
		_, _ = n.input.Discard(1)
	}
	if !n.isText {
		_, _ = n.input.Discard(1)
	}
	return CheckSize(n.width, n.height)
}

// checkEnd refuses surplus pixels: they mean a wrong size in the header, and so a sheared map.
// The format allows a second image to follow.
func (n *netpbm) checkEnd() error {
	if errors.Is(n.skipBlanks(), io.EOF) {
		return nil
	}
	if rest, _ := n.input.Peek(n.input.Size()); isNetpbm(rest) || len(bytes.Trim(rest, "\x00\x1a")) == 0 {
		return nil
	}
	return fmt.Errorf("the image holds more than the %d x %d pixels that its header promises; save it again", n.width, n.height)
}

// readBit takes digits that need no blanks between them, or bits from rows that each begin a byte.
func (n *netpbm) readBit(column int) (isSet bool, err error) {
	if !n.isText {
		if n.packed <<= 1; column%8 == 0 {
			n.packed, err = n.input.ReadByte()
		}
		return n.packed&0x80 != 0, err
	}
	if err := n.skipBlanks(); err != nil {
		return false, err
	}
	digit, err := n.input.ReadByte()
	if err == nil && digit != '0' && digit != '1' {
		err = errors.New("is not 0 or 1")
	}
	return digit == '1', err
}

func (n *netpbm) readGrey(column int) (uint8, error) {
	if n.isBitmap {
		if isBlack, err := n.readBit(column); isBlack || err != nil {
			return 0, err
		}
		return 255, nil
	}
	var shades [3]uint8
	for i := range n.channels {
		sample, err := n.readSample()
		switch {
		case err != nil:
			return 0, err
		case sample > n.largest:
			return 0, fmt.Errorf("is %d, above the header's largest value of %d", sample, n.largest)
		case n.largest == 255:
			shades[i] = uint8(sample)
		default:
			shades[i] = toByte(sample, n.largest)
		}
	}
	if n.channels == 1 {
		return shades[0], nil
	}
	return luma(shades[0], shades[1], shades[2]), nil
}

func (n *netpbm) readSample() (int, error) {
	if n.isText {
		return n.readNumber()
	}
	first, err := n.input.ReadByte()
	if err != nil || n.largest <= 255 {
		return int(first), err
	}
	second, err := n.input.ReadByte()
	return int(first)<<8 | int(second), err
}

// readNumber leaves the byte after the number unread.
func (n *netpbm) readNumber() (int, error) {
	if err := n.skipBlanks(); err != nil {
		return 0, err
	}
	for number, digits := 0, 0; ; digits++ {
		next, err := n.input.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return number, nil
		case err != nil:
			return 0, err
		case isBlank(next) || next == '#' || next == 0x1a && digits > 0:
			return number, n.input.UnreadByte()
		case next < '0' || next > '9':
			return 0, errors.New("is not a whole number")
		case digits == 18:
			return 0, errors.New("has too many digits")
		}
		number = number*10 + int(next-'0')
	}
}

// skipBlanks passes over white space and comments.
func (n *netpbm) skipBlanks() error {
	for inComment := false; ; {
		next, err := n.input.ReadByte()
		if err != nil {
			return err
		}
		if inComment = next == '#' || inComment && next != '\n' && next != '\r'; !inComment && !isBlank(next) {
			return n.input.UnreadByte()
		}
	}
}

func isBlank(b byte) bool {
	return b == ' ' || b >= '\t' && b <= '\r'
}
