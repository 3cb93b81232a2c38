package bag

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func listingOf(keys string) string {
	return "rosbag2_bagfile_information: {storage_identifier: sqlite3, message_count: 99, " + keys + "}"
}

func TestWrongMetadataIsWorkedAround(t *testing.T) {
	for name, test := range map[string]struct {
		metadata string
		warnings []string
	}{
		"right":          {listingOf("relative_file_paths: [b_0.mcap, b_1.mcap.zstd]"), nil},
		"former folder":  {listingOf(`relative_file_paths: [old/b_0.mcap, 'C:\bags\b_1.mcap.zstd']`), nil},
		"wrong suffixes": {listingOf("relative_file_paths: [b_0.mcap.zstd, b_1.mcap]"), nil},
		"listed twice":   {listingOf("relative_file_paths: [b_0.mcap, ./b_0.mcap, b_1.mcap]"), nil},
		"wrong mode":     {listingOf("relative_file_paths: [b_0.mcap, b_1.mcap], compression_mode: MESSAGE"), nil},
		"part unlisted":  {listingOf("relative_file_paths: [b_0.mcap]"), []string{"reading it too"}},
		"parts renamed":  {listingOf("relative_file_paths: [c_0.db3]"), []string{"which is missing"}},
		"empty":          {"", []string{"is empty"}},
		"no list":        {"{}", []string{"lists no files"}},
		"not YAML":       {"{[", []string{"without it"}},
		"wrong shape":    {listingOf("relative_file_paths: 7"), []string{"without it"}},
		"too large":      {strings.Repeat("#", 1<<20+1), []string{"1 MiB"}},
	} {
		t.Run(name, func(t *testing.T) {
			folder := folderOf(t, map[string][]byte{
				metadataFile: []byte(test.metadata), "b_0.mcap": part("0"), "b_1.mcap.zstd": pack("zstd", part("1")),
			})
			wantRead(t, folder, []string{"/a@1=0", "/a@1=1"}, test.warnings...)
			wantRead(t, filepath.Join(folder, metadataFile), []string{"/a@1=0", "/a@1=1"}, test.warnings...)
		})
	}
}

func TestMetadataDecidesAmongRecordings(t *testing.T) {
	outside := fileOf(t, part("outside"))
	folder := folderOf(t, map[string][]byte{"b_0.mcap": part("0"), "converted.mcap": part("copy")})
	listed := listingOf("relative_file_paths: [b_0.mcap, " + must(filepath.Rel(folder, outside)) + "]")
	must(0, os.WriteFile(filepath.Join(folder, metadataFile), []byte(listed), 0o600))
	wantRead(t, folder, []string{"/a@1=0"}, "which is missing", "converted.mcap; leaving it out")
}

func TestUnknownCompressionInMetadata(t *testing.T) {
	wantRefused(t, folderOf(t, map[string][]byte{
		metadataFile: []byte(listingOf("relative_file_paths: [b.mcap], compression_mode: message, compression_format: xz")),
		"b.mcap":     part(""),
	}), "metadata.yaml: compression_format", `"xz"`)
}
