package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func wantFolder(t *testing.T, path, content string, entries int) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != content {
		t.Errorf("content is %q (%v), want %q", got, err, content)
	}
	if got, _ := os.ReadDir(filepath.Dir(path)); len(got) != entries {
		t.Errorf("the folder holds %v, want %d entries", got, entries)
	}
}

func TestFailedWriteAndCheckLeaveTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.json")
	if err := errors.Join(WriteBytes(path, []byte("old")), Check(path)); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("out of ink")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return failure
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	wantFolder(t, path, "old", 1)
}

func TestWriteKeepsLinkAndPermissions(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "plan.json"), filepath.Join(dir, "latest")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link), WriteBytes(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	wantFolder(t, path, "new", 2)
	if Check(link, "", path) == nil || Check(link, "", dir) != nil {
		t.Error("Check does not tell which output is an input")
	}
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("mode is %v", info.Mode())
	}
}

func TestPipeIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	pipe, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	if err := WriteBytes(path, []byte("new")); err != nil {
		t.Fatal(err)
	}
	if got, _ := io.ReadAll(pipe); string(got) != "new" {
		t.Errorf("the pipe gave %q", got)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "it is a folder", filepath.Join(dir, "no", "plan.json"): "there is no folder"} {
		for _, err := range []error{Check(path), WriteBytes(path, nil)} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %s", path, err, want)
			}
		}
	}
}
