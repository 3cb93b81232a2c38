package textfile

import (
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ExpandHome replaces a leading ~/, which shells leave alone in --flag=~/file.
func ExpandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

// Locate finds the file that another in dir refers to by name. A name written on Windows or macOS may
// differ in its separators, letter case or composition of accents; if just one file fits, that is the one.
// When none does, it returns the path that was meant, and false.
func Locate(dir, name string) (string, bool) {
	from := func(name string) string {
		if name = ExpandHome(name); filepath.IsAbs(name) {
			return name
		}
		// filepath.Join would cancel ".." against a folder that may be a link.
		return strings.TrimPrefix(ExpandHome(dir)+"/"+name, "./")
	}
	if exists(from(name)) {
		return from(name), true
	}
	meant := from(strings.ReplaceAll(name, `\`, "/"))
	if path, ok := locateLoosely(meant); ok {
		return path, true
	}
	return meant, false
}

func locateLoosely(path string) (string, bool) {
	if path == "" || exists(path) {
		return path, true
	}
	dir, base := filepath.Split(strings.TrimRight(path, "/"))
	dir, ok := locateLoosely(dir)
	if !ok {
		return "", false
	}
	entries, _ := os.ReadDir(filepath.Join(dir, "."))
	var fits []string
	for _, entry := range entries {
		if strings.EqualFold(norm.NFC.String(entry.Name()), norm.NFC.String(base)) {
			fits = append(fits, entry.Name())
		}
	}
	if len(fits) != 1 {
		return "", false
	}
	return filepath.Join(dir, fits[0]), true
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
