package bag

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

func keepAll(Topic) bool { return true }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// folderOf makes a folder of the given files.
func folderOf(t *testing.T, files map[string][]byte) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func fileOf(t *testing.T, content []byte) string {
	t.Helper()
	return filepath.Join(folderOf(t, map[string][]byte{"part": content}), "part")
}

func mustRead(t *testing.T, path string) *Recording {
	t.Helper()
	recording, err := Read(t.Context(), path, keepAll)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { recording.Close() })
	return recording
}

// transcript lists a recording's messages as "topic@nanoseconds=payload".
func transcript(t *testing.T, r *Recording) (lines []string) {
	t.Helper()
	for message, err := range r.Messages() {
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, fmt.Sprintf("%s@%d=%s", message.Topic.Name, message.Time.UnixNano(), message.Data))
	}
	return lines
}

// wantRead checks a bag's messages, and that it has one warning for each phrase.
func wantRead(t *testing.T, path string, want []string, warnings ...string) {
	t.Helper()
	recording := mustRead(t, path)
	if got := transcript(t, recording); !slices.Equal(got, want) {
		t.Errorf("messages = %.80q, want %.80q", got, want)
	}
	if !slices.EqualFunc(recording.Warnings, warnings, strings.Contains) {
		t.Errorf("warnings = %q, want %q", recording.Warnings, warnings)
	}
}

// wantRefused checks that reading fails with one line that names the path and holds each phrase.
func wantRefused(t *testing.T, path string, phrases ...string) {
	t.Helper()
	_, err := Read(t.Context(), path, keepAll)
	for _, phrase := range append(phrases, path) {
		if err == nil || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "\n") {
			t.Errorf("error = %v, want one line with %q", err, phrase)
		}
	}
}

// wantEveryCutRead checks that each prefix of a file gives a prefix of its messages and a warning,
// and returns how many different prefixes of the messages it saw.
func wantEveryCutRead(t *testing.T, file []byte, step int) int {
	t.Helper()
	path := fileOf(t, file)
	whole, seen := transcript(t, mustRead(t, path)), map[int]bool{}
	for size := len(file) - 1; size >= len(sqliteMagic); size -= step {
		if err := os.Truncate(path, int64(size)); err != nil {
			t.Fatal(err)
		}
		recording := mustRead(t, path)
		got := transcript(t, recording)
		if !slices.Equal(got, whole[:len(got)]) || len(recording.Warnings) == 0 {
			t.Fatalf("cut at %d: messages %.40q, warnings %q", size, got, recording.Warnings)
		}
		seen[len(got)] = true
	}
	return len(seen)
}

func pack(compression string, plain []byte) []byte {
	switch compression {
	case "zstd":
		return must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))).EncodeAll(plain, nil)
	case "lz4":
		var packed bytes.Buffer
		w := lz4.NewWriter(&packed)
		if err := w.Apply(lz4.BlockSizeOption(lz4.Block64Kb)); err != nil {
			panic(err)
		}
		must(w.Write(plain))
		must(0, w.Close())
		return packed.Bytes()
	}
	return plain
}

// snapshot maps each file of a folder to its content.
func snapshot(folder string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(folder)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(folder, entry.Name()))))
	}
	return files
}

func TestRealBagsHaveTheirPublishedCounts(t *testing.T) {
	sources := string(must(os.ReadFile(shareddata.Path(t, "data", "bags", "SOURCES.md"))))
	rows := regexp.MustCompile(`(?m)^\| ((?:ros1|sqlite|mcap)_\w+) \|(?:[^|]*\|){5}([^|]*)\|`).FindAllStringSubmatch(sources, -1)
	if len(rows) < 18 {
		t.Fatalf("found %d bags in SOURCES.md, want 18 or more", len(rows))
	}
	for _, row := range rows {
		folder := shareddata.Path(t, "data", "bags", row[1])
		paths := []string{folder}
		if !isFile(filepath.Join(folder, metadataFile)) {
			paths = must(filepath.Glob(filepath.Join(folder, "*.[bm]*[gp]")))
		}
		if len(paths) == 0 {
			t.Errorf("%s holds no bag", folder)
		}
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) {
				var want []string
				if row[1] != "mcap_conformance" || strings.Contains(path, "OneMessage") {
					want = regexp.MustCompile("`\\S+` \\S+ \\d+").FindAllString(row[2], -1)
				}
				slices.Sort(want)
				wantCounts(t, path, want)
			})
		}
	}
}

func wantCounts(t *testing.T, path string, want []string) {
	recording := mustRead(t, path)
	var got []string
	total := 0
	for _, topic := range recording.Topics {
		got = append(got, fmt.Sprintf("`%s` %s %d", topic.Name, topic.Type, topic.Count))
		total += topic.Count
	}
	if slices.Sort(got); !slices.Equal(got, want) || len(recording.Warnings) > 0 {
		t.Errorf("topics = %q with warnings %q, want %q and none", got, recording.Warnings, want)
	}
	last := recording.Start
	for message, err := range recording.Messages() {
		if err != nil || message.Time.Before(last) || isZstd(message.Data) {
			t.Fatalf("message at %v after one at %v, starting %.4x: error %v", message.Time, last, message.Data, err)
		}
		last = message.Time
		total--
	}
	if total != 0 || !last.Equal(recording.End) {
		t.Errorf("%d messages not yielded; the last is at %v, want %v", total, last, recording.End)
	}
}

func TestReadCountsAllAndKeepsOnlyWhatIsAsked(t *testing.T) {
	path := fileOf(t, mcapFile(mcapChannel(1, "/a"), mcapChannel(2, "/b"), mcapMessage(1, 5, "x"), mcapMessage(2, 9, "y")))
	recording := must(Read(t.Context(), path, func(topic Topic) bool { return topic.Name == "/a" }))
	defer recording.Close()
	if got := transcript(t, recording); !slices.Equal(got, []string{"/a@5=x"}) {
		t.Errorf("messages = %q, want only that on /a", got)
	}
	if count, end := recording.Topics[1].Count, recording.End.UnixNano(); count != 1 || end != 9 {
		t.Errorf("/b has %d messages and the bag ends at %d, want 1 and 9", count, end)
	}
}

func TestReadStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, file := range map[string][]byte{"mcap": sampleMCAP(""), "ros1": sampleROS1("none"), "sqlite": database(t, 3, 9)} {
		if _, err := Read(ctx, fileOf(t, file), nil); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: error = %v, want cancellation", name, err)
		}
	}
}

func TestReadLeavesNoTrace(t *testing.T) {
	folder := folderOf(t, map[string][]byte{"a_0.db3": database(t, 3, 9), "a_1.db3.zstd": pack("zstd", database(t, 3, 9))})
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	before := snapshot(folder)
	mustRead(t, folder)
	if !maps.Equal(before, snapshot(folder)) || len(must(os.ReadDir(scratch))) > 0 {
		t.Error("reading changed the bag's folder or left a temporary file")
	}
}

func TestCanonicalType(t *testing.T) {
	for spelled, want := range map[string]string{
		"nav_msgs/Path": "nav_msgs/msg/Path", "nav_msgs/msg/Path": "nav_msgs/msg/Path", "nav_msgs::msg::Path": "nav_msgs/msg/Path",
		"tf/tfMessage": "tf2_msgs/msg/TFMessage", "Example": "Example",
	} {
		if got := (Topic{Type: spelled}).CanonicalType(); got != want {
			t.Errorf("%s = %s, want %s", spelled, got, want)
		}
	}
}
