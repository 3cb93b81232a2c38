package bag

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/pattern"
)

// partName splits a file name into the recording's name, the part's number and the storage extension.
// A ROS 1 recorder also puts the time of each split before the number.
var partName = pattern.Lazy(
	`(?i)^(.*?)(?:(?:_?\d{4}(?:-\d\d){5})?_(\d+))?\.(db3|sqlite3?|mcap|bag)(?:\.active)?(?:\.zstd?)?$`)

var zstdSuffix = pattern.Lazy(`(?i)\.zstd?$`)

// errEmpty marks a part that ends before its format shows.
var errEmpty = errors.New("the file is empty; its recorder died before it wrote anything")

func (c *collector) readParts(path string) error {
	parts, err := c.findParts(path)
	if err != nil {
		return err
	}
	empty := 0
	for _, c.file = range parts {
		err := c.readPart()
		if errors.Is(err, errEmpty) {
			if empty++; empty < len(parts) {
				c.warn("%s: %v", c.file, err)
				continue
			}
		}
		if err != nil {
			return cmp.Or(c.ctx.Err(), fmt.Errorf("%s: %w", c.file, err))
		}
	}
	return nil
}

// readPart goes by a file's first bytes, since names and metadata can be wrong.
func (c *collector) readPart() error {
	file, err := os.Open(c.file)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer file.Close()
	in := bufio.NewReader(file)
	if head, _ := in.Peek(len(sqliteMagic)); !isZstd(head) {
		return c.readStream(in, nil)
	}
	decoder, err := newZstdReader(in)
	if err != nil {
		return err
	}
	defer decoder.Close()
	in = bufio.NewReader(unpacking{decoder, "zstd"})
	if err := c.readStream(in, in); err != nil {
		return err
	}
	// The frame's checksum comes after the last record.
	if _, err := io.Copy(io.Discard, in); err != nil && !errors.Is(err, errCut) {
		return fmt.Errorf("at its end: %w", err)
	}
	return nil
}

// readStream reads a part's plain bytes. Unpacked is the same stream if the file is compressed, else nil.
func (c *collector) readStream(in *bufio.Reader, unpacked io.Reader) error {
	head, err := in.Peek(len(sqliteMagic))
	switch {
	case bytes.HasPrefix(head, []byte(mcapMagic)):
		return c.readMCAP(in)
	case bytes.HasPrefix(head, []byte(ros1Magic)):
		return c.readROS1(in)
	case bytes.HasPrefix(head, []byte(sqliteMagic)):
		return c.readSQLite(c.file, unpacked)
	case errors.Is(err, errCut):
		c.warnCut(int64(len(head)))
		return nil
	case err != nil && !errors.Is(err, io.EOF):
		return fmt.Errorf("byte 0: %w", err)
	case len(bytes.Trim(head, "\x00")) == 0:
		return errEmpty
	case bytes.HasPrefix(head, []byte("#ROS")):
		return errors.New("a ROS 1 bag older than format 2.0; convert it with `rosbag fix`")
	case bytes.HasPrefix(head, []byte("version https:")):
		return errors.New("a Git LFS pointer, not the bag itself; fetch it with `git lfs pull`")
	}
	return errors.New("byte 0: not a bag, or in an unknown compression; " +
		"give a rosbag2 folder, or an MCAP, SQLite or ROS 1 file that is plain or zstd")
}

// findParts lists the files of the recording at path, in order.
func (c *collector) findParts(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if filepath.Base(path) == metadataFile {
		path = filepath.Dir(path)
	} else if !info.IsDir() {
		return []string{path}, nil
	}
	present, err := partsIn(path)
	if err != nil {
		return nil, err
	}
	names, err := c.listedParts(path)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		if len(present) == 0 {
			return nil, fmt.Errorf("%s holds no .mcap, .db3 or .bag file; give the folder that the recorder made", path)
		}
		if slices.ContainsFunc(present, func(name string) bool { return series(name) != series(present[0]) }) {
			return nil, fmt.Errorf("%s holds separate recordings (%s); give one of them", path, strings.Join(present, ", "))
		}
		names = present
	}
	names = c.addUnlisted(path, names, present)
	for i, name := range names {
		names[i] = filepath.Join(path, name)
	}
	return names, nil
}

// addUnlisted adds the parts that continue the listed ones. Any other file may be a converted copy.
func (c *collector) addUnlisted(folder string, listed, present []string) []string {
	for _, name := range present {
		switch {
		case slices.ContainsFunc(listed, func(other string) bool { return samePart(name, other) }):
		case series(name) == series(listed[0]):
			c.warn("%s does not list %s; reading it too", filepath.Join(folder, metadataFile), name)
			listed = append(listed, name)
		default:
			c.warn("%s does not list %s; leaving it out", filepath.Join(folder, metadataFile), name)
		}
	}
	return listed
}

// partsIn lists the storage files of a folder by number. Of a part that is there both plain and compressed it
// takes the plain one: a recorder that dies while compressing leaves the other unfinished.
func partsIn(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if partName().MatchString(name) && !strings.HasPrefix(name, "._") && isFile(filepath.Join(folder, name)) {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int {
		first, second := partName().FindStringSubmatch(a)[2], partName().FindStringSubmatch(b)[2]
		return cmp.Or(cmp.Compare(series(a), series(b)), cmp.Compare(len(first), len(second)), cmp.Compare(first, second))
	})
	return slices.CompactFunc(names, samePart), nil
}

// series is what the names of one recording's parts have in common.
func series(name string) string {
	if match := partName().FindStringSubmatch(name); match != nil {
		return match[1] + "." + match[3]
	}
	return name
}

func samePart(a, b string) bool {
	return zstdSuffix().ReplaceAllString(a, "") == zstdSuffix().ReplaceAllString(b, "")
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// Files lists what must not be overwritten for the recording at path to stay whole, as far as that can be told.
func Files(path string) []string {
	parts, _ := newCollector(context.Background(), nil).findParts(path)
	return append(parts, path, filepath.Join(path, metadataFile), filepath.Join(filepath.Dir(path), metadataFile))
}
