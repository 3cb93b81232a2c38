// Package atomicfile replaces files so that a reader, or a crash, finds the old content or the new, never a part.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/google/renameio/v2"
)

// Write replaces the file at path with what fill writes. If fill fails, the old file stays.
// A replaced file keeps its permissions, a link keeps pointing to it, and a device or pipe is written in place.
func Write(path string, fill func(io.Writer) error) error {
	return explain(path, write(path, fill))
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Check says whether Write could replace path, so that long work need not be done in vain. It changes nothing.
// It refuses a path that is, by any name, one of the inputs.
func Check(path string, inputs ...string) error {
	if slices.ContainsFunc(inputs, func(input string) bool { return isSameFile(path, input) }) {
		return fmt.Errorf("%s is one of the inputs, and would be overwritten; choose another name for the output", path)
	}
	target, isStream, err := resolve(path)
	if err != nil || isStream {
		return explain(path, err)
	}
	pending, err := newPending(target)
	if err != nil {
		return explain(path, err)
	}
	return explain(path, pending.Cleanup())
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}

func write(path string, fill func(io.Writer) error) error {
	target, isStream, err := resolve(path)
	if err != nil {
		return err
	}
	if isStream {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer stream.Close()
		return fillBuffered(stream, fill)
	}
	pending, err := newPending(target)
	if err != nil {
		return err
	}
	defer func() { _ = pending.Cleanup() }()
	if err := fillBuffered(pending, fill); err != nil {
		return err
	}
	return pending.CloseAtomicallyReplace()
}

// resolve follows links to the file that is to be replaced.
func resolve(path string) (target string, isStream bool, err error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return path, false, nil
	case err != nil:
		return "", false, err
	case info.IsDir():
		return "", false, errors.New("it is a folder; name a file")
	case !info.Mode().IsRegular():
		return path, true, nil
	}
	target, err = filepath.EvalSymlinks(path)
	return target, false, err
}

func newPending(target string) (*renameio.PendingFile, error) {
	return renameio.NewPendingFile(target,
		renameio.WithTempDir(filepath.Dir(target)), renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
}

func fillBuffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 64<<10)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// explain names the user's path in place of the temporary file's.
func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
		if errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot write %s: there is no folder %s; create it first", path, filepath.Dir(path))
		}
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
