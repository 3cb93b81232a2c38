package bag

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"modernc.org/sqlite"
	sqlitelib "modernc.org/sqlite/lib"
)

const sqliteMagic = "SQLite format 3\x00"

// readSQLite reads a .db3 part. Unpacked is its content if the file itself is compressed, else nil.
func (c *collector) readSQLite(path string, unpacked io.Reader) error {
	log, err := os.Stat(path + "-wal")
	if unpacked == nil && (err != nil || log.Size() == 0) {
		return c.readDatabase(path)
	}
	scratch, err := os.MkdirTemp("", "fleetcover-")
	if err != nil {
		return scratchError(err)
	}
	defer os.RemoveAll(scratch)
	private := filepath.Join(scratch, "part.db3")
	if unpacked != nil {
		// A cut in the compressed file shows again as a cut in the database.
		if err := c.save(private, unpacked); err != nil && !errors.Is(err, errCut) {
			return err
		}
		return c.readDatabase(private)
	}
	// The last messages are still in the write-ahead log, and SQLite cannot read that without writing.
	for _, suffix := range []string{"", "-wal"} {
		if err := c.copyFile(private+suffix, path+suffix); err != nil {
			return err
		}
	}
	c.warn("%s was not closed, as after a crash; using its -wal file too", c.file)
	return c.query(private, "mode=rw")
}

func (c *collector) copyFile(to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	return c.save(to, in)
}

// save writes a temporary file, and stops early if the read is cancelled.
func (c *collector) save(path string, content io.Reader) error {
	out, err := os.Create(path)
	if err != nil {
		return scratchError(err)
	}
	defer out.Close()
	var saved, n int64
	for ; err == nil; saved += n {
		n, err = io.CopyN(out, content, 16<<20)
		err = cmp.Or(err, c.ctx.Err())
	}
	if failed, ok := errors.AsType[*os.PathError](err); ok && failed.Path == path {
		return scratchError(err)
	} else if !errors.Is(err, io.EOF) {
		return fmt.Errorf("unpacked byte %d: %w", saved, err)
	}
	return nil
}

func (c *collector) readDatabase(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	pages, err := newPageFile(file)
	if err != nil {
		return err
	}
	if pages.cut {
		c.warnCut(pages.fileSize)
		return c.salvage(pages)
	}
	// An immutable database needs no lock or side files, so its folder stays untouched.
	return c.query(path, "mode=ro&immutable=1")
}

func (c *collector) query(path, options string) error {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(absolute), RawQuery: options}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return err
	}
	defer db.Close()
	channels, err := c.queryTopics(db)
	if err != nil {
		return fmt.Errorf("table topics: %w", explainSQLite(err))
	}
	if row, err := c.queryMessages(db, channels); err != nil {
		return fmt.Errorf("table messages, row %d: %w", row, explainSQLite(err))
	}
	return nil
}

func explainSQLite(err error) error {
	failure, ok := errors.AsType[*sqlite.Error](err)
	switch {
	case ok && failure.Code() == sqlitelib.SQLITE_ERROR:
		return fmt.Errorf("%w; this database is not a rosbag2 recording", err)
	case ok && (failure.Code() == sqlitelib.SQLITE_CORRUPT || failure.Code() == sqlitelib.SQLITE_NOTADB):
		return fmt.Errorf("%w; copy the file again, or mend it with sqlite3's .recover", err)
	}
	return err
}

func (c *collector) queryTopics(db *sql.DB) (map[int64]*channel, error) {
	rows, err := db.QueryContext(c.ctx, "SELECT id, name, type, serialization_format FROM topics ORDER BY id")
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	channels := map[int64]*channel{}
	for rows.Next() {
		var id int64
		var name, typeName, encoding sql.NullString
		if err := rows.Scan(&id, &name, &typeName, &encoding); err != nil {
			return nil, err
		}
		channels[id] = c.declare(name.String, typeName.String, encoding.String)
	}
	return channels, rows.Err()
}

// queryMessages reads the messages table, and returns the number of the row that it reached.
func (c *collector) queryMessages(db *sql.DB, channels map[int64]*channel) (int, error) {
	var kept []string
	for id, to := range channels {
		if to.kept {
			kept = append(kept, strconv.FormatInt(id, 10))
		}
	}
	// SQLite reads a large payload's pages only if the CASE asks for it; its length is in the row's header.
	rows, err := db.QueryContext(c.ctx, fmt.Sprintf(`SELECT topic_id, timestamp, ifnull(length(data), 0),
		CASE WHEN topic_id IN (%s) AND length(data) <= %d THEN data END FROM messages`, strings.Join(kept, ","), maxRecord))
	if err != nil {
		return 1, err
	}
	defer rows.Close()
	var topic, nanoseconds, size int64
	var payload sql.RawBytes
	row, orphans := 1, 0
	for ; rows.Next(); row++ {
		if err := rows.Scan(&topic, &nanoseconds, &size, &payload); err != nil {
			return row, err
		}
		if err := checkSize(uint64(size)); err != nil {
			return row, err
		}
		if to := channels[topic]; to == nil {
			orphans++
		} else if err := c.add(to, nanoseconds, payload); err != nil {
			return row, err
		}
	}
	c.warnOrphans(orphans)
	return row, rows.Err()
}

func (c *collector) warnOrphans(count int) {
	if count > 0 {
		c.warn("%s: skipping %d messages whose topics it does not list", c.file, count)
	}
}
