// Package textfile reads the files that people type, however their editor saved them,
// and words what is wrong with one so that its author can mend it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MiB is the unit of the size limits.
const MiB = 1 << 20

// Open opens a file that a user named. Its error says what to do.
func Open(path string) (*os.File, error) {
	file, err := os.Open(ExpandHome(path))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; check the name and the folder", path, fs.ErrNotExist)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w", path, cause.Err)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, fmt.Errorf("%s: it is a folder; name a file in it", path)
	}
	return file, err
}

// Parse hands the file's text to parse, as Decode gives it, and puts the path before any error.
// A file of more than limit bytes is refused, with cure as the way round.
func Parse[T any](path string, limit int64, cure string, parse func(text []byte) (T, error)) (result T, err error) {
	file, err := Open(path)
	if err != nil {
		return result, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s: the file is larger than the limit of %d MiB; %s", path, limit/MiB, cure)
	var content bytes.Buffer
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return result, tooLarge
	} else if err == nil {
		content.Grow(int(info.Size()) + bytes.MinRead)
	}
	size, err := content.ReadFrom(io.LimitReader(file, limit+1)) // a pipe has no size to check first
	if err != nil {
		return result, err
	}
	if size > limit {
		return result, tooLarge
	}
	text, err := Decode(content.Bytes())
	if err == nil {
		result, err = parse(text)
	}
	if err != nil {
		return result, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

// Decode returns content as UTF-8 with plain line feeds and spaces, and no byte-order mark.
// Bytes of an unknown code page become U+FFFD, which is harmless in a comment and refused in a value.
func Decode(content []byte) ([]byte, error) {
	if wide := wideEncoding(content); wide != nil {
		var err error
		if content, err = wide.NewDecoder().Bytes(content); err != nil {
			return nil, fmt.Errorf("the text is damaged (%w); save it again as UTF-8", err)
		}
	}
	content = bytes.TrimRight(content, "\x00\x1a") // padding, and the DOS end-of-file mark
	if bytes.IndexByte(content, 0) >= 0 {
		return nil, errors.New("this is not a text file; check the name")
	}
	if !utf8.Valid(content) {
		content = bytes.ToValidUTF8(content, []byte(string(utf8.RuneError)))
	}
	for _, swap := range [][2]string{{"\ufeff", ""}, {"\u200b", ""}, {"\u00a0", " "}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		if bytes.Contains(content, []byte(swap[0])) {
			content = bytes.ReplaceAll(content, []byte(swap[0]), []byte(swap[1]))
		}
	}
	if len(bytes.TrimSpace(content)) == 0 {
		return nil, errors.New("the file is empty; check that it was saved")
	}
	if bytes.HasPrefix(bytes.TrimSpace(content), []byte("```")) {
		return nil, errors.New("the text was pasted with its Markdown fence; remove the ``` lines")
	}
	return content, nil
}

// LineAt is the number, from 1, of the line that holds a byte of text.
func LineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:offset], []byte("\n"))
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, or by the zeros of a first letter that is ASCII.
func wideEncoding(content []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	switch {
	case len(content) < 4:
		return nil
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), content[0] != 0 && content[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), content[0] == 0 && content[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
