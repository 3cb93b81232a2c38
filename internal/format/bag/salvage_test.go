package bag

import (
	"os"
	"slices"
	"testing"
)

func TestSalvageFindsWhatSQLiteDoes(t *testing.T) {
	file := database(t, 400, 3000)
	want := transcript(t, mustRead(t, fileOf(t, file)))
	file[28] = 1 // the header now promises pages that are not there
	wantRead(t, fileOf(t, file), want, "cut short")
}

func TestSalvageKeepsTheRowsBeforeACut(t *testing.T) {
	file := database(t, 400, 1000)
	whole := transcript(t, mustRead(t, fileOf(t, file)))
	for percent := 10; percent < 100; percent += 10 {
		recording := mustRead(t, fileOf(t, file[:len(file)*percent/100+7]))
		got := transcript(t, recording)
		if least := len(whole) * (percent - 5) / 100; len(got) < least || len(recording.Warnings) != 1 {
			t.Errorf("%d %% of the file gave %d messages and warnings %q, want %d or more and one",
				percent, len(got), recording.Warnings, least)
		}
		if slices.ContainsFunc(got, func(message string) bool { return !slices.Contains(whole, message) }) {
			t.Errorf("%d %% of the file gave a message that the whole does not hold", percent)
		}
	}
	wantRead(t, fileOf(t, file[:50]), nil, "cut short at byte 50")
}

func FuzzSalvage(f *testing.F) {
	f.Add(database(f, 30, 700))
	f.Fuzz(func(t *testing.T, content []byte) {
		file := must(os.Open(fileOf(t, content)))
		defer file.Close()
		if pages, err := newPageFile(file); err == nil {
			checkParsed(t, func(c *collector) error { return c.salvage(pages) })
		}
	})
}
