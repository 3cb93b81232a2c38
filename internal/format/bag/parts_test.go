package bag

import (
	"path/filepath"
	"strings"
	"testing"
)

// part is a file of one message at time 1, so that the order of messages shows the order of parts.
func part(payload string) []byte {
	return mcapFile(mcapChannel(1, "/a"), mcapMessage(1, 1, payload))
}

func TestFolderWithoutMetadata(t *testing.T) {
	wantRead(t, folderOf(t, map[string][]byte{
		"run_10.mcap":     part("ten"),
		"run_2.mcap.zstd": pack("zstd", part("two")),
		"run_9.mcap":      part("nine"),
		"run_9.mcap.zstd": pack("zstd", part("unfinished copy")),
		"run_11.mcap":     nil,
		"._run_2.mcap":    []byte("left by macOS"),
		"notes.txt":       []byte("not a part"),
	}), []string{"/a@1=two", "/a@1=nine", "/a@1=ten"}, "run_11.mcap: the file is empty")

	wantRead(t, folderOf(t, map[string][]byte{
		"run_2020-01-01-10-00-00_0.bag":        sampleROS1("none"),
		"run_2020-01-01-10-05-00_1.bag.active": ros1Start(0, 0),
	}), sampleMessages)
}

func TestWhatIsNoRecordingIsRefused(t *testing.T) {
	wantRefused(t, filepath.Join(t.TempDir(), "absent"), "no such file")
	wantRefused(t, t.TempDir(), "holds no .mcap")
	wantRefused(t, folderOf(t, map[string][]byte{"a.mcap": part(""), "b.mcap": part("")}), "a.mcap, b.mcap", "give one")
	for content, want := range map[string]string{
		"":                           "is empty",
		"\x1f\x8b\x08 gzip":          "unknown compression",
		"#ROSRECORD V1.2\n":          "rosbag fix",
		"version https://git-lfs...": "git lfs pull",
	} {
		wantRefused(t, fileOf(t, []byte(content)), want)
	}
}

func TestDamageToACompressedPart(t *testing.T) {
	packed := pack("zstd", mcapFile(mcapChannel(1, "/a"), mcapMessage(1, 1, strings.Repeat("x", 3*bufferSize))))
	wantRead(t, fileOf(t, packed[:20]), nil, "cut short")
	for _, file := range [][]byte{packed, pack("zstd", part("small"))} {
		file[len(file)-1] ^= 1
		wantRefused(t, fileOf(t, file), "wrong checksum")
	}
}
