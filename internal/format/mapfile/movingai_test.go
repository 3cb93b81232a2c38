package mapfile

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

const plainCells = "type octile\nheight 2\nwidth 3\nmap\n.@T\nGS@\n"

func TestMovingAIAsPeopleSaveIt(t *testing.T) {
	for _, text := range []string{
		plainCells, "\ufeff" + strings.ReplaceAll(plainCells, "\n", " \r\n"), strings.ToUpper(plainCells), strings.ToLower(plainCells),
		"width\t3\n\nheight  2\nmap\n.WO\n..@",
	} {
		got := mustLoad(t, writeFile(t, t.TempDir(), "a.map", text), Options{})
		if got.Width != 3 || got.Resolution != 1 || !slices.Equal(got.Data, []int8{0, 0, 100, 0, 100, 100}) {
			t.Errorf("%q: got %+v", text, got.Grid)
		}
	}
}

func TestBadMovingAI(t *testing.T) {
	for edit, want := range map[[2]string]string{
		{"height 2", "height 3"}:         "there are 2 rows but the height is 3",
		{"height 2", "height 1"}:         "there are 2 rows but the height is 1",
		{"GS@", "GS"}:                    "line 6: the row has 2 cells but the width is 3",
		{".@T", ".#T"}:                   "line 5: '#' is no kind of cell",
		{"height", "heigt"}:              `did you mean "height"?`,
		{"width 3", "width three"}:       "line 3: width must be followed by a whole number",
		{"width 3\n", ""}:                "at least 1",
		{"height 2", "height 999999999"}: "limit of 100 million pixels",
		{"map\n.@T\nGS@\n", ""}:          "there are no cells",
	} {
		_, err := parseMovingAI([]byte(strings.Replace(plainCells, edit[0], edit[1], 1)))
		wantError(t, err, want)
	}
}

func FuzzMovingAI(f *testing.F) {
	f.Add([]byte(plainCells))
	f.Fuzz(func(t *testing.T, text []byte) {
		grid, err := parseMovingAI(text)
		if err != nil {
			return
		}
		checkGrid(t, grid)
		var written bytes.Buffer
		if err := WriteMovingAI(&written, grid); err != nil {
			t.Fatal(err)
		}
		if again, err := parseMovingAI(written.Bytes()); err != nil || !slices.Equal(again.Data, grid.Data) {
			t.Errorf("does not survive writing: %v", err)
		}
	})
}
