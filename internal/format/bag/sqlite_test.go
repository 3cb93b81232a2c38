package bag

import (
	"bytes"
	"database/sql"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"testing"
)

const bagTables = `
	CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
	CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
	CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type TEXT, encoding TEXT, definition TEXT);
	CREATE INDEX timestamp_idx ON messages (timestamp ASC);
	INSERT INTO topics VALUES (1, '/a', 'std_msgs/msg/String', 'cdr');
	INSERT INTO message_definitions VALUES (1, 'std_msgs/msg/String', 'ros2msg', 'string data');`

// openDatabase makes a database with small pages, so that few rows make a deep tree.
func openDatabase(t testing.TB, script string) (path string) {
	path = filepath.Join(t.TempDir(), "bag_0.db3")
	db := must(sql.Open("sqlite", path))
	t.Cleanup(func() { db.Close() })
	must(db.Exec("PRAGMA page_size=512; PRAGMA synchronous=OFF;" + script))
	return path
}

// database is a bag of count messages on /a, whose sizes vary up to size.
func database(t testing.TB, count, size int) []byte {
	return must(os.ReadFile(openDatabase(t, bagTables+fmt.Sprintf(`
		WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i+1 FROM n WHERE i+1 < %d)
		INSERT INTO messages SELECT i+1, 1, i*i*i*i*i, CAST(printf('%%0*d', i*37 %% %d, i) AS BLOB) FROM n`, count, size))))
}

func TestSQLiteSortsAndSkipsOrphans(t *testing.T) {
	file := must(os.ReadFile(openDatabase(t, bagTables+
		"INSERT INTO messages VALUES (1, 1, 2, 'two'), (2, 9, 1, 'lost'), (3, 1, 1, 'one'), (4, 1, 3, NULL)")))
	const awkward = "50% of a?b#c.db3"
	path := filepath.Join(folderOf(t, map[string][]byte{awkward: file}), awkward)
	wantRead(t, path, []string{"/a@1=one", "/a@2=two", "/a@3="}, "skipping 1 messages")
}

func TestSQLiteReadsTheLogOfACrashedRecorder(t *testing.T) {
	live := openDatabase(t, "PRAGMA journal_mode=WAL;"+bagTables+"INSERT INTO messages VALUES (1, 1, 1, 'one')")
	folder := folderOf(t, map[string][]byte{"b.db3": must(os.ReadFile(live)), "b.db3-wal": must(os.ReadFile(live + "-wal"))})
	before := snapshot(folder)
	wantRead(t, folder, sampleMessages[:1], "was not closed")
	if !maps.Equal(before, snapshot(folder)) {
		t.Error("reading changed the bag's folder")
	}
}

func TestSQLiteDamageIsNamedWithItsPlace(t *testing.T) {
	wantRefused(t, openDatabase(t, "CREATE TABLE photos(name TEXT)"), "table topics", "not a rosbag2 recording")

	file := database(t, 100, 100)
	spoiled := bytes.Clone(file)
	page := bytes.Index(file, []byte("0000000050")) / 512 * 512
	clear(spoiled[page : page+512])
	wantRefused(t, fileOf(t, spoiled), "table messages, row ", ".recover")

	packed := pack("zstd", file)
	packed[len(packed)-1] ^= 1
	wantRefused(t, fileOf(t, packed), "wrong checksum", "byte ")

	wantRefused(t, openDatabase(t, bagTables+"INSERT INTO messages VALUES (1, 1, 1, x'28b52ffdc0000000000001000000010000')"),
		"row 1", `"/a"`, "past the limit")
}
