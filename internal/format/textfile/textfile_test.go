package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func TestDecodeGivesTheCleanText(t *testing.T) {
	const clean = "name: Zoë\nspeed: 1\n"
	saved := []string{
		clean, "\ufeff" + clean, clean + "\x1a", clean + "\x00\x00",
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.ReplaceAll(clean, "\n", "\r\r\n"),
		strings.ReplaceAll(clean, " ", "\u00a0"), strings.ReplaceAll(clean, "1", "1\u200b"),
	}
	for _, wide := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		content, err := wide.NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		saved = append(saved, content)
	}
	for _, content := range saved {
		if got, err := Decode([]byte(content)); err != nil || string(got) != clean {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for content, want := range map[string]string{"```yaml\na: 1\n```": "Markdown fence", "": "empty", "\ufeff \r\n": "empty", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR": "not a text file"} {
		_, err := Decode([]byte(content))
		wantError(t, err, want)
	}
}

func TestParseKeepsToItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "full")
	count := func(text []byte) (int, error) { return len(text), nil }
	if err := os.WriteFile(path, []byte(strings.Repeat("x", MiB+1)), 0o644); err != nil {
		t.Fatal(err)
	}
	if size, err := Parse(path, MiB+1, "trim it", count); size != MiB+1 || err != nil {
		t.Errorf("at the limit: %d, %v", size, err)
	}
	for _, tooLong := range []string{path, "/dev/zero"} {
		_, err := Parse(tooLong, MiB, "trim it", count)
		wantError(t, err, tooLong+": the file is larger than the limit of 1 MiB; trim it")
	}
}
